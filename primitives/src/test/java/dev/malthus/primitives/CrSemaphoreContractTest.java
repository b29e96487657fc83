package dev.malthus.primitives;

import dev.malthus.testkit.SemaphoreContract;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

@ParameterizedClass
@EnumSource(PolicyUnderTest.class)
class CrSemaphoreContractTest extends SemaphoreContract {
  @Parameter PolicyUnderTest under;

  @Override
  protected Permits newSemaphore(int permits) {
    return new Adapter(new CrSemaphore(permits, under.policy));
  }

  private record Adapter(CrSemaphore semaphore) implements Permits {
    @Override
    public void acquire(int permits) throws InterruptedException {
      semaphore.acquire(permits);
    }

    @Override
    public void acquireUninterruptibly(int permits) {
      semaphore.acquireUninterruptibly(permits);
    }

    @Override
    public boolean tryAcquire(int permits) {
      return semaphore.tryAcquire(permits);
    }

    @Override
    public boolean tryAcquire(int permits, long timeout, TimeUnit unit)
        throws InterruptedException {
      return semaphore.tryAcquire(permits, timeout, unit);
    }

    @Override
    public void release(int permits) {
      semaphore.release(permits);
    }

    @Override
    public void reducePermits(int reduction) {
      semaphore.reducePermits(reduction);
    }

    @Override
    public int drainPermits() {
      return semaphore.drainPermits();
    }

    @Override
    public int availablePermits() {
      return semaphore.availablePermits();
    }

    @Override
    public int getQueueLength() {
      return semaphore.getQueueLength();
    }

    @Override
    public boolean hasQueuedThreads() {
      return semaphore.hasQueuedThreads();
    }
  }
}

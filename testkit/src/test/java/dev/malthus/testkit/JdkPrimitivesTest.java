package dev.malthus.testkit;

import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.junit.jupiter.api.Nested;

/** Shows that the suites ask nothing that the JDK's classes do not give. */
class JdkPrimitivesTest {
  @Nested
  class DefaultLock extends LockContract {
    @Override
    protected Lock newLock() {
      return new ReentrantLock();
    }
  }

  @Nested
  class FairLock extends LockContract {
    @Override
    protected Lock newLock() {
      return new ReentrantLock(true);
    }
  }

  @Nested
  class Conditions extends ConditionContract {
    @Override
    protected Lock newLock() {
      return new ReentrantLock();
    }
  }

  @Nested
  class LinkedQueue extends BlockingQueueContract {
    @Override
    protected <E> BlockingQueue<E> newQueue(int capacity) {
      return new LinkedBlockingQueue<>(capacity);
    }
  }

  @Nested
  class Semaphores extends SemaphoreContract {
    @Override
    protected Permits newSemaphore(int permits) {
      return new JdkPermits(permits);
    }
  }

  @SuppressWarnings("serial")
  private static final class JdkPermits extends Semaphore implements SemaphoreContract.Permits {
    JdkPermits(int permits) {
      super(permits);
    }

    @Override
    public void reducePermits(int reduction) {
      super.reducePermits(reduction);
    }
  }
}

package dev.malthus.benchmarks.workloads;

import dev.malthus.benchmarks.contenders.Blocking;
import dev.malthus.benchmarks.harness.Workload;
import dev.malthus.primitives.CrBlockingQueue;
import dev.malthus.primitives.CrSemaphore;
import dev.malthus.primitives.McscrLock;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.IntSupplier;

/** Many threads wait on one primitive. A step serves one of them, which then waits again. */
public final class Crowd implements Workload {
  /** The waiters call nothing deep, and there are thousands. */
  private static final long STACK_BYTES = 256 * 1024;

  private final Runnable serveOne;
  private final Semaphore served = new Semaphore(0);
  private final List<Thread> waiters = new ArrayList<>();

  /** Returns a crowd waiting for permits. */
  public static Workload onSemaphore(int size) throws InterruptedException {
    CrSemaphore semaphore = new CrSemaphore(0);
    return new Crowd(size, semaphore::acquire, semaphore::release, semaphore::getQueueLength);
  }

  /**
   * Returns a crowd on the JDK's semaphore, which shows what so many threads cost any primitive.
   */
  public static Workload onJdkSemaphore(int size) throws InterruptedException {
    Semaphore semaphore = new Semaphore(0);
    return new Crowd(size, semaphore::acquire, semaphore::release, semaphore::getQueueLength);
  }

  /** Returns a crowd waiting for elements. */
  public static Workload onQueue(int size) throws InterruptedException {
    CrBlockingQueue<Boolean> queue = new CrBlockingQueue<>();
    return new Crowd(
        size, queue::take, () -> queue.add(true), () -> queue.stats().consumers().waiting());
  }

  /** Returns a crowd waiting for a mutex, whose owner keeps it until the next step. */
  public static Workload onMutex(int size) throws InterruptedException {
    McscrLock lock = new McscrLock();
    Semaphore turn = new Semaphore(0);
    Blocking await =
        () -> {
          lock.lockInterruptibly();
          try {
            turn.acquire();
          } finally {
            lock.unlock();
          }
        };
    return new Crowd(size, await, turn::release, () -> lock.getQueueLength() + 1);
  }

  private Crowd(int size, Blocking await, Runnable serveOne, IntSupplier waiting)
      throws InterruptedException {
    this.serveOne = serveOne;
    for (int index = 0; index < size; index++) {
      Thread waiter = new Thread(null, () -> waitInTurn(await), "waiter-" + index, STACK_BYTES);
      waiter.setDaemon(true);
      waiters.add(waiter);
      waiter.start();
    }
    while (waiting.getAsInt() < size) {
      TimeUnit.MILLISECONDS.sleep(1);
    }
  }

  private void waitInTurn(Blocking await) {
    try {
      while (true) {
        await.run();
        served.release();
      }
    } catch (InterruptedException finished) {
      // An interrupt is how the run ends.
    }
  }

  @Override
  public Actor newActor() {
    return probe -> {
      probe.arrive();
      serveOne.run();
      served.acquire();
      probe.admit();
    };
  }

  @Override
  public void finish(Totals totals) throws InterruptedException {
    waiters.forEach(Thread::interrupt);
    for (Thread waiter : waiters) {
      waiter.join();
    }
    Workload.expect("waiters served without a grant", 0, served.availablePermits());
  }
}

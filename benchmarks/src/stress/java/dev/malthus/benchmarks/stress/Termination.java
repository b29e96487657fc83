package dev.malthus.benchmarks.stress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import dev.malthus.primitives.CrBlockingQueue;
import dev.malthus.primitives.CrSemaphore;
import dev.malthus.primitives.McscrLock;
import java.util.concurrent.locks.Condition;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.JCStressMeta;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Mode;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.Signal;

/** jcstress tests that a blocked thread ends once the one thing that it waits for has happened. */
@Outcome(id = "TERMINATED", expect = ACCEPTABLE, desc = "The waiter woke")
@Outcome(expect = FORBIDDEN, desc = "The waiter slept on, or failed")
public final class Termination {
  private Termination() {}

  /** Permits that arrive one by one for a larger request. */
  @JCStressTest(Mode.Termination)
  @JCStressMeta(Termination.class)
  public static class Releases {
    private final CrSemaphore semaphore = new CrSemaphore(0);

    @Actor
    public void block() throws InterruptedException {
      semaphore.acquire(2);
    }

    @Signal
    public void wake() {
      semaphore.release();
      semaphore.release();
    }
  }

  /** Closing, against a wait that not even an interrupt ends. */
  @JCStressTest(Mode.Termination)
  @JCStressMeta(Termination.class)
  public static class Closing {
    private final CrSemaphore semaphore = new CrSemaphore(0);

    @Actor
    public void block() {
      try {
        semaphore.acquireUninterruptibly();
      } catch (IllegalStateException closed) {
        return;
      }
      throw new AssertionError("there was no permit to get");
    }

    @Signal
    public void wake() {
      semaphore.close();
    }
  }

  /** Room made by removing an element from the middle of a queue. */
  @JCStressTest(Mode.Termination)
  @JCStressMeta(Termination.class)
  public static class Removal {
    private final CrBlockingQueue<String> queue = new CrBlockingQueue<>(2);

    public Removal() {
      queue.add("first");
      queue.add("second");
    }

    @Actor
    public void block() throws InterruptedException {
      queue.put("third");
    }

    @Signal
    public void wake() {
      queue.remove("second");
    }
  }

  /** A signal to all, which moves the waiter to the lock without waking it. */
  @JCStressTest(Mode.Termination)
  @JCStressMeta(Termination.class)
  public static class Broadcast {
    private final McscrLock lock = new McscrLock();
    private final Condition changed = lock.newCondition();
    private boolean ready;

    @Actor
    public void block() throws InterruptedException {
      lock.lock();
      try {
        while (!ready) {
          changed.await();
        }
      } finally {
        lock.unlock();
      }
    }

    @Signal
    public void wake() {
      lock.lock();
      try {
        ready = true;
        changed.signalAll();
      } finally {
        lock.unlock();
      }
    }
  }
}

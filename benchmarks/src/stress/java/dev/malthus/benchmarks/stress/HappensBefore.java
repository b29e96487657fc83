package dev.malthus.benchmarks.stress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import dev.malthus.pools.CrResourcePool;
import dev.malthus.pools.Lease;
import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.CrBlockingQueue;
import dev.malthus.primitives.CrSemaphore;
import dev.malthus.primitives.McscrLock;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.JCStressMeta;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.II_Result;
import org.openjdk.jcstress.infra.results.I_Result;

/**
 * jcstress tests that plain writes before a release are seen after the matching acquisition. Each
 * sample is also a handshake on a fresh primitive, so a lost wake-up hangs the test.
 */
public final class HappensBefore {
  private HappensBefore() {}

  /** The outcomes of two increments that exclude each other. */
  @Outcome(
      id = {"1, 2", "2, 1"},
      expect = ACCEPTABLE,
      desc = "One after the other")
  @Outcome(expect = FORBIDDEN, desc = "An increment was not seen")
  static class Counter {
    int count;

    final int incrementUnder(Lock lock) {
      lock.lock();
      try {
        return ++count;
      } finally {
        lock.unlock();
      }
    }
  }

  /** The outcomes of passing a message. */
  @Outcome(id = "1", expect = ACCEPTABLE, desc = "The write was seen")
  @Outcome(expect = FORBIDDEN, desc = "The write was not seen")
  static class Message {
    int content;
  }

  /** Unlock to lock, where the second thread takes the lock itself. */
  @JCStressTest
  @State
  public static class Mutex extends Counter {
    private final Lock lock = new McscrLock();

    @Actor
    public void first(II_Result result) {
      result.r1 = incrementUnder(lock);
    }

    @Actor
    public void second(II_Result result) {
      result.r2 = incrementUnder(lock);
    }
  }

  /** Unlock to lock, where the lock is taken on the second thread's behalf. */
  @JCStressTest
  @State
  public static class MutexHandedOver extends Counter {
    private final Lock lock = new McscrLock(AdmissionPolicy.fifo());

    @Actor
    public void first(II_Result result) {
      result.r1 = incrementUnder(lock);
    }

    @Actor
    public void second(II_Result result) {
      result.r2 = incrementUnder(lock);
    }
  }

  /** Closing a lease to the next loan of its resource. */
  @JCStressTest
  @JCStressMeta(Counter.class)
  @State
  public static class Loan {
    private final CrResourcePool<Counter> pool =
        CrResourcePool.builder(Counter::new).maxSize(1).build();

    @Actor
    public void first(II_Result result) {
      result.r1 = increment();
    }

    @Actor
    public void second(II_Result result) {
      result.r2 = increment();
    }

    private int increment() {
      try (Lease<Counter> lease = pool.acquire()) {
        return ++lease.get().count;
      } catch (InterruptedException e) {
        return -1;
      }
    }
  }

  /** A signaller's unlock to the return from await. */
  @JCStressTest
  @State
  public static class Signal extends Message {
    private final Lock lock = new McscrLock();
    private final Condition sent = lock.newCondition();

    @Actor
    public void send() {
      lock.lock();
      try {
        sent.signal();
        content = 1;
      } finally {
        lock.unlock();
      }
    }

    @Actor
    @SuppressWarnings("WaitNotInLoop") // A loop would hide a stale read.
    public void receive(I_Result result) {
      lock.lock();
      try {
        if (content == 0) {
          sent.awaitUninterruptibly();
        }
        result.r1 = content;
      } finally {
        lock.unlock();
      }
    }
  }

  /** Release to acquire. */
  @JCStressTest
  @State
  public static class Permit extends Message {
    private final CrSemaphore semaphore = new CrSemaphore(0);

    @Actor
    public void send() {
      content = 1;
      semaphore.release();
    }

    @Actor
    public void receive(I_Result result) {
      semaphore.acquireUninterruptibly();
      result.r1 = content;
    }
  }

  /** Insertion to removal. */
  @JCStressTest
  @JCStressMeta(Message.class)
  @State
  public static class Element {
    private final CrBlockingQueue<Message> queue = new CrBlockingQueue<>(1);

    @Actor
    public void send() {
      Message message = new Message();
      message.content = 1;
      queue.add(message);
    }

    @Actor
    public void receive(I_Result result) {
      try {
        result.r1 = queue.take().content;
      } catch (InterruptedException e) {
        result.r1 = -1;
      }
    }
  }

  /** Insertion to removal, where the consumer inserts the element on the producer's behalf. */
  @JCStressTest
  @JCStressMeta(Message.class)
  @State
  public static class ElementHandedOver {
    private final CrBlockingQueue<Message> queue = new CrBlockingQueue<>(1, AdmissionPolicy.fifo());

    public ElementHandedOver() {
      queue.add(new Message());
    }

    @Actor
    public void send() {
      Message message = new Message();
      message.content = 1;
      try {
        queue.put(message);
      } catch (InterruptedException e) {
        throw new IllegalStateException("nothing interrupts the actors", e);
      }
    }

    @Actor
    public void receive(I_Result result) {
      try {
        queue.take();
        result.r1 = queue.take().content;
      } catch (InterruptedException e) {
        result.r1 = -1;
      }
    }
  }
}

package dev.malthus.primitives.internal.queue;

import dev.malthus.primitives.internal.waiting.Gate;
import dev.malthus.primitives.internal.waiting.Outcome;
import dev.malthus.primitives.internal.waiting.Rules;
import dev.malthus.primitives.internal.waiting.Wait;
import dev.malthus.primitives.internal.waiting.WaitSite;
import java.util.Collection;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Takes elements in batches. A batch waits here until the queue holds some number of elements, and
 * then drains them, so nothing leaves before its target has accepted it. A grant takes nothing.
 *
 * @param <E> the type of the elements
 */
public final class Batches<E> extends Gate {
  /** Nothing is reserved for a batch, which would keep elements from others while it lingers. */
  private static final Rules RULES = new Rules(0, false, 0, 0, true, 0, Rules.NO_TOLERANCE);

  private static final long RESERVED_PAUSE_NANOS = 100_000;

  private final Producers producers;
  private final HeadLock<E> headLock;

  /** Makes the gate, which must be signalled after each insertion, resizing and completion. */
  public Batches(Producers producers, HeadLock<E> headLock) {
    super(RULES);
    this.producers = producers;
    this.headLock = headLock;
  }

  /** Returns how many elements it has moved, which is zero only if the queue is completed. */
  public int take(Collection<? super E> target, int most, long lingerNanos)
      throws InterruptedException {
    long start = System.nanoTime();
    int moved = headLock.drainTo(target, most);
    while (moved == 0) {
      if (headLock.consumers.isAtEnd()) {
        return 0;
      }
      Wait.throwIfInterrupted();
      await(1, null);
      start = System.nanoTime();
      moved = drain(target, most);
    }
    try {
      Object outcome = Outcome.GRANTED;
      while (moved < most && outcome == Outcome.GRANTED) {
        long left = lingerNanos - (System.nanoTime() - start);
        outcome = isClosed() ? Outcome.CLOSED : await(most - moved, null, left);
        moved += drain(target, most - moved);
      }
    } catch (InterruptedException lingering) {
      Thread.currentThread().interrupt(); // The caller has elements, and has to hear of them.
    }
    return moved;
  }

  /** What is left may be reserved for a virtual thread, which may need this one's carrier. */
  private int drain(Collection<? super E> target, int most) {
    int moved = headLock.drainTo(target, most);
    if (moved == 0 && headLock.consumers.waiting() > 0 && !headLock.consumers.isEmpty()) {
      LockSupport.parkNanos(RESERVED_PAUSE_NANOS);
    }
    return moved;
  }

  @Override
  protected WaitSite newSite() {
    return new WaitSite(producers.queue, WaitSite.Kind.QUEUE_TAKE, null);
  }

  /** A queue that is full or has ended will hold no more, so it satisfies every request. */
  @Override
  public int available() {
    int size = headLock.consumers.size();
    return size >= producers.capacity() || isClosed() ? Integer.MAX_VALUE : size;
  }

  @Override
  public int grants() {
    return 0;
  }

  @Override
  public boolean isClosed() {
    return producers.isComplete();
  }

  @Override
  public Object tryAcquire(int amount, @Nullable Object item, int limit) {
    return available() >= amount ? Outcome.GRANTED : SHORT;
  }
}

package dev.malthus.primitives.internal.queue;

import dev.malthus.primitives.internal.waiting.Headroom;
import dev.malthus.primitives.internal.waiting.Outcome;
import dev.malthus.primitives.internal.waiting.Rules;
import dev.malthus.primitives.internal.waiting.Supply;
import dev.malthus.primitives.internal.waiting.WaitSite;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The end at which elements enter: a supply of room. A request's item is the element to insert.
 *
 * @param <E> the type of the elements
 */
public final class Producers<E> extends QueueEnd {
  final ElementStore<E> store = new ElementStore<>();
  final Object queue;
  private volatile boolean closed;

  /** Makes the entrance of an empty queue, which is the object that waiters park on. */
  public Producers(Rules rules, Object queue, int capacity) {
    super(rules, new Tally(), new Tally(), capacity);
    this.queue = queue;
  }

  @Override
  protected WaitSite newSite() {
    return new WaitSite(queue, WaitSite.Kind.QUEUE_PUT, null);
  }

  /** Stops producers from waiting, but not from using the room that there is. */
  public void close() {
    Headroom.requireStackTwice();
    closed = true;
    dismissWaiters();
  }

  @Override
  public boolean isClosed() {
    return closed;
  }

  @Override
  @SuppressWarnings({"unchecked", "NonAtomicVolatileUpdate"}) // The guard is held.
  public Object take(int amount, @Nullable Object item, long checkpoint) {
    if (!hasSupply()) {
      return SHORT;
    }
    if (!Supply.isBefore(grants(), checkpoint)) {
      return AT_CHECKPOINT;
    }
    store.add((E) Objects.requireNonNull(item));
    own.count++;
    return Outcome.GRANTED;
  }
}

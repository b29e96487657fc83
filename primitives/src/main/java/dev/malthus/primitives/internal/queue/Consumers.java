package dev.malthus.primitives.internal.queue;

import dev.malthus.primitives.internal.waiting.Headroom;
import dev.malthus.primitives.internal.waiting.LockGate;
import dev.malthus.primitives.internal.waiting.Outcome;
import dev.malthus.primitives.internal.waiting.Rules;
import dev.malthus.primitives.internal.waiting.Supply;
import dev.malthus.primitives.internal.waiting.WaitSite;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The end at which elements leave: a supply of elements. Methods that take one return it, or {@link
 * #SHORT}, and leave it to their caller to signal the producers.
 *
 * @param <E> the type of the elements
 */
@SuppressWarnings("NonAtomicVolatileUpdate") // Only the thread that has the end to itself counts.
public final class Consumers<E> extends QueueEnd {
  /*
   * A drain calls user code between looking at an element and removing it, so it cannot hold the
   * guard. It names itself the drainer instead. The supply then counts as empty, which puts blocking
   * consumers in the ordinary line. Calls that may neither fail nor join that line wait for the
   * drain lock, which the drainer holds throughout.
   */

  /** The item of a request to become the drainer. */
  private static final Object DRAIN = new Object();

  /** Turns at the drain lock are bounded, whatever the queue's policy is. */
  private static final Rules DRAIN_RULES = new Rules(1, true, 0, 4, true, 0, Rules.NO_TOLERANCE);

  private final Producers<E> producers;
  private final ElementStore<E> store;
  private final LockGate drainLock;

  /** Set under the guard, and cleared by the drainer. */
  private volatile @Nullable Thread drainer;

  /** Where the drainer must stop, because a waiting consumer may be due. */
  private long drainCheckpoint;

  /** Makes the exit of the queue that has the given entrance. */
  public Consumers(Rules rules, Producers<E> producers) {
    super(rules, producers.other, producers.own, 0);
    this.producers = producers;
    this.store = producers.store;
    this.drainLock = new LockGate(DRAIN_RULES, producers.queue);
  }

  @Override
  protected WaitSite newSite() {
    return new WaitSite(producers.queue, WaitSite.Kind.QUEUE_TAKE, null);
  }

  @Override
  public boolean isClosed() {
    return false;
  }

  @Override
  public int available() {
    return drainer == null ? super.available() : 0;
  }

  @Override
  public Object take(int amount, @Nullable Object item, long checkpoint) {
    if (drainer != null || !hasSupply()) {
      return SHORT;
    }
    if (!Supply.isBefore(grants(), checkpoint)) {
      return AT_CHECKPOINT;
    }
    if (item == DRAIN) {
      drainCheckpoint = checkpoint;
      drainer = Thread.currentThread();
      return Outcome.GRANTED;
    }
    E element = store.removeFirst();
    own.count++;
    return element;
  }

  /** Waits for an element. */
  public Object takeFirst() throws InterruptedException {
    refuseDrainTarget();
    return acquire(1, null);
  }

  /** Takes an element if there is one, and waits only for a drain. */
  public Object poll() {
    long drains = drainLock.word;
    Object result = tryAcquire(1, null);
    if (result != SHORT || !hasBeenHeldSince(drains)) {
      return result;
    }
    refuseDrainTarget();
    drainLock.acquireUninterruptibly(1, null);
    return pollAndUnlock();
  }

  /** Waits for an element for a limited time, and beyond it only for a drain. */
  public Object poll(long nanos) throws InterruptedException {
    refuseDrainTarget();
    long drains = drainLock.word;
    Object result = acquire(1, null, nanos);
    if (result != Outcome.TIMED_OUT) {
      return result;
    }
    if (!hasBeenHeldSince(drains)) {
      return SHORT;
    }
    drainLock.acquire(1, null);
    return pollAndUnlock();
  }

  /** Whether a drain could have hidden elements since the drain lock's word was as given. */
  private boolean hasBeenHeldSince(long word) {
    return (drainLock.available() == 0 || drainLock.word != word) && !isExhausted();
  }

  private Object pollAndUnlock() {
    try {
      return tryAcquire(1, null);
    } finally {
      unlockDrain();
    }
  }

  /** Moves elements to a target, but none that came after the drain began. */
  public int drainTo(Collection<? super E> target, int most) {
    refuseDrainTarget();
    Headroom.requireStack();
    int goal = Math.min(most, size());
    int moved = 0;
    boolean more = true;
    while (more && moved < goal) {
      drainLock.acquireUninterruptibly(1, null);
      try {
        more = tryAcquire(1, DRAIN) != SHORT;
        while (more && moved < goal && hasSupply() && Supply.isBefore(grants(), drainCheckpoint)) {
          target.add(store.first());
          store.removeFirst();
          own.count++;
          moved++;
        }
      } finally {
        drainer = null;
        signal(); // For the consumers that came meanwhile, and for what the target added.
        unlockDrain();
        producers.signal();
      }
    }
    return moved;
  }

  /** Returns a number of elements that the queue held at some instant of the call. */
  public int size() {
    long added = other.count;
    while (true) {
      long removed = own.count;
      long addedNow = other.count;
      if (addedNow == added || own.count == removed) { // One count stood still around the other.
        return (int) (addedNow - removed);
      }
      added = addedNow;
    }
  }

  /** Returns the first element, if there is one. */
  public @Nullable E peek() {
    if (isExhausted()) {
      return null;
    }
    enter();
    try {
      return hasSupply() ? store.first() : null;
    } finally {
      guard.held = 0;
    }
  }

  /** Returns the elements, in order. */
  public List<E> snapshot() {
    enter();
    try {
      return store.copy(size());
    } finally {
      guard.held = 0;
    }
  }

  @Nullable E next(ElementStore.Cursor cursor) {
    enter();
    try {
      return store.next(cursor, size());
    } finally {
      guard.held = 0;
    }
  }

  /** Removes every element. It allocates nothing, because it may be called to free memory. */
  public void clear() {
    enterToRemove();
    try {
      int size = size();
      for (int i = 0; i < size; i++) {
        store.removeFirst();
      }
      own.count += size;
    } finally {
      guard.held = 0;
    }
    producers.signal();
  }

  /** Removes the element with this ticket, and tells whether it was still there. */
  boolean removeByTicket(long ticket) {
    enterToRemove();
    try {
      if (!store.remove(ticket)) {
        return false;
      }
      own.count++;
    } finally {
      guard.held = 0;
    }
    producers.signal();
    return true;
  }

  private void enterToRemove() {
    refuseDrainTarget();
    Headroom.requireStack();
    enter();
  }

  /** Takes the guard at a moment when no other thread is draining. */
  private void enter() {
    Thread current = Thread.currentThread();
    guard.lock();
    for (Thread draining = drainer; draining != null && draining != current; draining = drainer) {
      guard.held = 0;
      drainLock.acquireUninterruptibly(1, null);
      unlockDrain();
      guard.lock();
    }
  }

  private void unlockDrain() {
    drainLock.word++;
    drainLock.signal();
  }

  private void refuseDrainTarget() {
    if (drainer == Thread.currentThread()) {
      throw new IllegalStateException("the target of drainTo must not remove from the queue");
    }
  }
}

package dev.malthus.pools.internal.lending;

import static java.util.Objects.requireNonNull;

import dev.malthus.pools.internal.Log;
import java.time.Duration;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * The half of the upkeep that creates resources in the background: for {@code minIdle}, and with
 * {@code createInBackground} for the borrowers who wait.
 */
final class Refill<T> {
  /** The pause after the first failure, which doubles with each further one. */
  private static final long FIRST_PAUSE_NANOS = 10_000_000;

  /** While somebody is asking, a server that has come back should be noticed promptly. */
  private static final long LONGEST_PAUSE_IN_DEMAND_NANOS = 100_000_000;

  /** While nobody is asking, an outage should cost the server and the network next to nothing. */
  private static final long LONGEST_PAUSE_NANOS = 2_000_000_000;

  /** A creation that has taken this long has probably hung, so another may start beside it. */
  private static final long OVERDUE_NANOS = 1_000_000_000;

  /** A failed creation, and the pause that the run of failures up to it has earned. */
  record Failure(Throwable cause, long time, long pause) {}

  private final Settings<T> settings;
  private final Inventory<T> inventory;
  private final Lifecycle<T> lifecycle;
  private final Background background;
  private final String failureMessage;

  /** The borrowers who are waiting for a resource to be created or returned. */
  private final AtomicInteger waiting = new AtomicInteger();

  /** Those of them who have no deadline. */
  private final AtomicInteger waitingUntimed = new AtomicInteger();

  /** Whether the factory has ever succeeded. */
  private volatile boolean proven;

  /** Whether a borrower has left empty-handed, perhaps before any round could see it wait. */
  private volatile boolean missed;

  /** The creations under way. Only rounds add to them. */
  private final Set<Creation> running = ConcurrentHashMap.newKeySet();

  /** Failures on their way to waiting borrowers. Each has a permit, as a resource would. */
  private final Queue<Failure> undelivered = new ConcurrentLinkedQueue<>();

  /** The last creation's failure, or null if it succeeded. */
  private final AtomicReference<@Nullable Failure> lastFailure = new AtomicReference<>();

  private volatile long lastStart;

  Refill(
      Settings<T> settings, Inventory<T> inventory, Lifecycle<T> lifecycle, Background background) {
    this.settings = settings;
    this.inventory = inventory;
    this.lifecycle = lifecycle;
    this.background = background;
    this.failureMessage = "The factory of " + settings.title() + " failed in the background";
  }

  /** Counts the calling borrower as waiting, until it calls {@link #endWait}. */
  void beginWait(boolean timed) {
    waitingUntimed.addAndGet(timed ? 0 : 1);
    waiting.incrementAndGet();
  }

  /** Comes before the permit is redeemed, so that no round sees a waiter but not its resource. */
  void endWait(boolean timed, boolean served) {
    waiting.decrementAndGet();
    waitingUntimed.addAndGet(timed ? 0 : -1);
    if (!served && expected() == 0 && (inventory.isDestroying() || inventory.hasRoom())) {
      missed = true;
      wakeIfShort();
    }
  }

  /** Stops counting on the creations under way, because a borrower has waited for them in vain. */
  void markOverdue() {
    for (Creation creation : running) {
      creation.overdue = true;
    }
    wakeIfShort();
  }

  /** Asks for a round if it would start a creation. Call it after taking or asking for supply. */
  void wakeIfShort() {
    if (isShort()) {
      background.wakeAt(nextStart());
    }
  }

  /** Redeems the caller's permit for a failure, if there is one. */
  @Nullable Failure takeFailure() {
    return undelivered.poll();
  }

  /** Tells whether a failure is news to a borrower, and not left over from waiters now gone. */
  boolean concerns(Failure failure, long borrowerStart) {
    return failure.time() >= borrowerStart || (waiting.get() > 0 && lastFailure.get() != null);
  }

  /** Ends a run of failures. A borrower who has created a resource itself calls this too. */
  void noteSuccess() {
    proven = true;
    lastFailure.set(null);
    missed = false;
  }

  @Nullable Failure lastFailure() {
    return lastFailure.get();
  }

  /** Starts the creations that are needed and allowed, or sets the alarm for the next. */
  void round() {
    long now = background.now();
    for (Creation creation : running) {
      if (now >= creation.overdueAt) {
        creation.overdue = true;
      }
      if (now >= creation.deadline) {
        creation.abandon();
      }
    }
    while (isShort()) {
      long allowed = nextStart();
      if (now < allowed) {
        background.wakeAt(allowed);
        break;
      }
      lastStart = now;
      missed = false;
      new Creation(now).start();
    }
    for (Creation creation : running) {
      background.wakeAt(creation.overdue ? Background.NEVER : creation.overdueAt);
      background.wakeAt(creation.deadline);
    }
  }

  private boolean isShort() {
    if (wanted() == 0
        || !inventory.hasRoom()
        || running.size() >= Math.max(1, settings.creators())) {
      return false;
    }
    // A new resource is idle before its creation ends, and its borrower stops waiting before it
    // takes it. Reading in this order therefore never finds a need that has already been met.
    int coming = expected();
    long enough = wanted() - coming;
    int idle = inventory.shelf.countIdle(enough);
    return idle < enough && idle < wanted() - coming;
  }

  /**
   * Counts the creations that are expected to end soon. One that hangs must not keep others off.
   */
  private int expected() {
    if (running.isEmpty()) {
      return 0; // The usual case allocates no iterator.
    }
    int count = 0;
    for (Creation creation : running) {
      count += creation.overdue ? 0 : 1;
    }
    return count;
  }

  private long wanted() {
    return Math.max((long) waiting.get() + settings.minIdle(), missed ? 1 : 0);
  }

  /** While creations fail, they start one at a time, with a pause before each. */
  private long nextStart() {
    Failure failure = lastFailure.get();
    if (failure == null) {
      return 0;
    }
    long longest = missed || waiting.get() > 0 ? LONGEST_PAUSE_IN_DEMAND_NANOS : failure.pause();
    return Math.max(failure.time(), lastStart) + Math.min(failure.pause(), longest);
  }

  /** Interrupts the calls of the factory, so that their threads end. */
  void close() {
    running.forEach(creation -> creation.factoryCall.cancel(true));
  }

  /** One call of the factory, on a thread of its own. */
  private final class Creation {
    /** A task, because it is interrupted only while it runs, and never in the destroyer after. */
    private final FutureTask<?> factoryCall = new FutureTask<>(this::callFactory, null);

    private final long overdueAt;
    private final long deadline;
    private volatile boolean overdue;
    private volatile boolean succeeded;
    private @Nullable Cell<T> cell;
    private @Nullable T resource;
    private @Nullable Throwable cause;

    Creation(long now) {
      this.overdueAt = now + OVERDUE_NANOS;
      this.deadline = Background.after(now, settings.createTimeout());
    }

    /** Counts it as failed. It keeps its room until its thread ends, which bounds such threads. */
    void abandon() {
      running.remove(this);
      if (factoryCall.cancel(true) && !inventory.permits.isClosed()) {
        Duration timeout = Duration.ofNanos(settings.createTimeout());
        report(
            new TimeoutException("The factory took longer than the createTimeout of " + timeout));
        if (succeeded) {
          noteSuccess(); // Its own note may have come before that report.
        }
      }
    }

    void start() {
      Runnable chore = this::run;
      try {
        running.add(this);
        cell = inventory.reserve();
      } finally {
        if (cell == null) {
          running.remove(this);
        }
      }
      if (cell != null) {
        background.execute("creator", chore);
      }
    }

    private void callFactory() {
      try {
        resource = lifecycle.create();
      } catch (Throwable failure) {
        cause = failure;
      }
    }

    private void run() {
      try {
        // Closing sets this flag before it cancels, so one of the two sees the other.
        if (!inventory.permits.isClosed()) {
          factoryCall.run();
        }
        Thread.interrupted();
        if (cause != null && !factoryCall.isCancelled() && !inventory.permits.isClosed()) {
          report(cause);
        }
      } finally {
        finish(requireNonNull(cell));
      }
    }

    private void finish(Cell<T> reserved) {
      try {
        if (resource != null) {
          succeeded = true;
          noteSuccess();
          inventory.fill(reserved, resource);
          reserved.fresh = true;
          reserved.idleSince = background.now();
        }
        inventory.letGo(reserved);
      } finally {
        running.remove(this);
        // The round starts the next creation, and sets the alarm for this resource's expiry.
        background.wakeAt(0);
      }
    }
  }

  private void report(Throwable cause) {
    Failure before = lastFailure.get();
    long pause =
        before == null ? FIRST_PAUSE_NANOS : Math.min(2 * before.pause(), LONGEST_PAUSE_NANOS);
    Failure failure = new Failure(cause, background.now(), pause);
    boolean first = lastFailure.getAndSet(failure) == null;
    // A factory that has worked before will probably work again, so a borrower with a deadline
    // waits for the retries. One that never has is probably set up wrongly, and should say so now.
    AtomicInteger toTell = proven && cause instanceof Exception ? waitingUntimed : waiting;
    if (toTell.get() > undelivered.size()) {
      undelivered.add(failure);
      inventory.permits.release();
    }
    if (first) {
      Log.warn(failureMessage, cause);
    }
  }
}

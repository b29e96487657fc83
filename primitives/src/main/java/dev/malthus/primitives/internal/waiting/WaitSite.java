package dev.malthus.primitives.internal.waiting;

import java.util.concurrent.atomic.AtomicLongFieldUpdater;
import org.jspecify.annotations.Nullable;

/**
 * A place where threads wait, as tools see it: the blocker in thread dumps, the counts behind
 * {@code stats()}, and the flight recorder's event. It is made when a thread first has to wait.
 */
public final class WaitSite {
  /** What threads wait for at a site. The flight recorder shows these names. */
  public enum Kind {
    LOCK,
    CONDITION,
    SEMAPHORE,
    QUEUE_PUT,
    QUEUE_TAKE
  }

  private static final AtomicLongFieldUpdater<WaitSite> PARKS = updater("parks");
  private static final AtomicLongFieldUpdater<WaitSite> TIMEOUTS = updater("timeouts");
  private static final AtomicLongFieldUpdater<WaitSite> LONGEST_NANOS = updater("longestNanos");

  /** A trimmed runtime image may lack the flight recorder. */
  private static final boolean HAS_RECORDER = ModuleLayer.boot().findModule("jdk.jfr").isPresent();

  private final Object blocker;
  private final Kind kind;
  private final @Nullable String name;

  private volatile long promotions;
  private volatile long parks;
  private volatile long timeouts;
  private volatile long longestNanos;

  /** Takes the object that waiters park on, and the name that the user gave it, if any. */
  public WaitSite(Object blocker, Kind kind, @Nullable String name) {
    this.blocker = blocker;
    this.kind = kind;
    this.name = name;
  }

  /** Returns how often a thread went to sleep here. */
  public long parks() {
    return parks;
  }

  /** Returns how many grants went to an eldest waiter because it was due. */
  public long promotions() {
    return promotions;
  }

  /** Returns how many waits ran out of time. */
  public long timeouts() {
    return timeouts;
  }

  /** Returns the length of the longest wait that has ended. */
  public long longestNanos() {
    return longestNanos;
  }

  Object blocker() {
    return blocker;
  }

  /** Whether untimed waits here tell a fork-join pool, as those of the JDK's counterpart do. */
  boolean compensatesForkJoin() {
    return kind != Kind.LOCK && kind != Kind.SEMAPHORE;
  }

  /** Whether a timeout here refuses a caller. A consumer's only says that nothing came. */
  boolean timeoutIsFailure() {
    return kind != Kind.CONDITION && kind != Kind.QUEUE_TAKE;
  }

  /** Starts the clock of a flight recorder event, if a recording could want one. */
  @Nullable LongWaitEvent beginEvent() {
    try {
      return HAS_RECORDER && jdk.jfr.FlightRecorder.isInitialized() ? LongWaitEvent.start() : null;
    } catch (VirtualMachineError | LinkageError unrecorded) {
      return null; // A LinkageError follows if the event's class once failed to initialize.
    }
  }

  void recordWait(long nanos, @Nullable LongWaitEvent event, Outcome outcome) {
    if (outcome == Outcome.TIMED_OUT) {
      TIMEOUTS.incrementAndGet(this);
    }
    long longest = longestNanos;
    while (nanos > longest && !LONGEST_NANOS.compareAndSet(this, longest, nanos)) {
      longest = longestNanos;
    }
    try {
      if (event != null) {
        event.finish(blocker, kind.name(), name, outcome == Outcome.GRANTED);
      }
    } catch (VirtualMachineError | LinkageError unrecorded) {
      // The caller may hold a grant by now, and must get to know.
    }
  }

  void countPark() {
    PARKS.incrementAndGet(this);
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // Only the owner of the wait list promotes.
  void countPromotion() {
    promotions++;
  }

  private static AtomicLongFieldUpdater<WaitSite> updater(String field) {
    return AtomicLongFieldUpdater.newUpdater(WaitSite.class, field);
  }
}

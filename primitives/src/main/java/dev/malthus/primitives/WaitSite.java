package dev.malthus.primitives;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * A place where threads wait, as tools see it: the blocker in thread dumps, the counts behind
 * {@code stats()}, and the flight recorder's event. Only threads that join a line touch it.
 */
final class WaitSite {
  enum Kind {
    LOCK,
    CONDITION,
    SEMAPHORE,
    QUEUE_PUT,
    QUEUE_TAKE
  }

  private static final VarHandle PARKS = handle("parks");
  private static final VarHandle TIMEOUTS = handle("timeouts");
  private static final VarHandle LONGEST_NANOS = handle("longestNanos");

  /** A trimmed runtime image may lack the flight recorder. */
  private static final boolean HAS_RECORDER = ModuleLayer.boot().findModule("jdk.jfr").isPresent();

  private final Object blocker;
  private final Kind kind;

  private volatile long parks;
  private volatile long promotions;
  private volatile long timeouts;
  private volatile long longestNanos;

  WaitSite(Object blocker, Kind kind) {
    this.blocker = blocker;
    this.kind = kind;
  }

  Object blocker() {
    return blocker;
  }

  /** Whether untimed waits here tell a fork-join pool, as those of the JDK's counterpart do. */
  boolean compensatesForkJoin() {
    return kind != Kind.LOCK && kind != Kind.SEMAPHORE;
  }

  /** Starts the clock of a flight recorder event, if a recording could want one. */
  @Nullable LongWaitEvent beginEvent() {
    return HAS_RECORDER && jdk.jfr.FlightRecorder.isInitialized() ? LongWaitEvent.start() : null;
  }

  void recordWait(long nanos, @Nullable LongWaitEvent event, boolean granted) {
    long longest = longestNanos;
    while (nanos > longest && !LONGEST_NANOS.compareAndSet(this, longest, nanos)) {
      longest = longestNanos;
    }
    if (event != null) {
      event.finish(blocker, kind.name(), granted);
    }
  }

  void countPark() {
    PARKS.getAndAdd(this, 1L);
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // Only the owner of the wait list promotes.
  void countPromotion() {
    promotions++;
  }

  void countTimeout() {
    TIMEOUTS.getAndAdd(this, 1L);
  }

  WaitStats stats(int waiting) {
    return new WaitStats(waiting, parks, promotions, timeouts, Duration.ofNanos(longestNanos));
  }

  private static VarHandle handle(String field) {
    return Handles.find(MethodHandles.lookup(), field, long.class);
  }
}

package dev.malthus.pools.internal.restriction;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The CPU time that tasks take: the mean of each kind, and the spread over those under the limit. A
 * kind is a hash code, so the table keeps no class alive. It is bounded, and a kind that has been
 * evicted is learned again.
 */
public final class Costs {
  /** A power of two, and far more than the kinds that a service runs at one time. */
  private static final int PLACES = 256;

  /** So many neighbouring places are tried before a kind evicts another. */
  private static final int WAYS = 4;

  /** So many tasks of a new kind may pass, in order to be measured. */
  static final int TRIAL_PASSES = 2;

  /** A kind is cheap if what it passes costs this many times as much. */
  private static final int CHEAP_RATIO = 8;

  /** The spread fades over the CPU time of this many costly tasks, so it outlasts a brief lull. */
  static final int MEMORY_TASKS = 32;

  /** A larger spread would hold back no less, but would take longer to forget. */
  private static final double MOST_SPREAD = 100;

  /** A CPU clock takes a system call to read, so one task is measured this often at most. */
  static final long MEASURE_EVERY_NANOS = 500_000;

  /** Unused measurements are saved up, or cheap tasks, which start in bursts, would be missed. */
  static final int SAVED_MEASURES = 64;

  private static final long UNKNOWN = -1;

  private static final class Kind {
    final int hash;
    final AtomicInteger trialPasses = new AtomicInteger(TRIAL_PASSES);
    volatile long meanNanos = UNKNOWN;

    /** Whether it has been measured more than once. Racy. */
    boolean recurs;

    Kind(int hash) {
      this.hash = hash;
    }
  }

  private final AtomicReferenceArray<@Nullable Kind> kinds = new AtomicReferenceArray<>(PLACES);

  /** The cost of the costliest kind that runs under the limit. The sampler sets it. */
  volatile long costliestNanos;

  /** That kind. Its cost may be a guess, against which it must not count as cheap itself. */
  volatile int costliestKind;

  private volatile long measuredAt = System.nanoTime() - MEASURE_EVERY_NANOS;

  // Fading sums of 1, the cost and its square. Guarded by the monitor.
  private double count;
  private double sum;
  private double squares;

  /**
   * Tells whether a task of this kind should start ahead of those that are held back.
   *
   * @param hasRoom asked only if the kind's cost would let it
   */
  public boolean mayPass(int hash, BooleanSupplier hasRoom) {
    Kind kind = kindOf(hash);
    if (kind.meanNanos != UNKNOWN) {
      return isCheap(kind) && hasRoom.getAsBoolean();
    }
    return kind.trialPasses.get() > 0
        && hasRoom.getAsBoolean()
        && kind.trialPasses.getAndDecrement() > 0;
  }

  /** Does the same where anybody can make a kind up, so that one not yet measured gets no trial. */
  public boolean isCheap(int hash) {
    return costliestNanos > 0 && isCheap(find(hash));
  }

  private boolean isCheap(@Nullable Kind kind) {
    if (kind == null) {
      return false;
    }
    long mean = kind.meanNanos;
    return mean != UNKNOWN && mean * CHEAP_RATIO < costliestNanos && kind.hash != costliestKind;
  }

  /** Tells whether to measure the task that is starting. A race measures one more. */
  boolean isMeasureDue(long now) {
    long saved = now - measuredAt - MEASURE_EVERY_NANOS;
    if (saved >= 0) {
      measuredAt = now - Math.min(saved, SAVED_MEASURES * MEASURE_EVERY_NANOS);
    }
    return saved >= 0;
  }

  /** Does the same for a task that has passed, whose kind may have had no other chance. */
  boolean wantsMeasure(int hash) {
    return kindOf(hash).meanNanos == UNKNOWN || isMeasureDue(System.nanoTime());
  }

  /** Returns a kind's mean cost, or the given guess if none of its tasks has been measured. */
  long meanOr(int hash, long guessNanos) {
    Kind kind = find(hash);
    long mean = kind == null ? UNKNOWN : kind.meanNanos;
    return mean == UNKNOWN ? guessNanos : mean;
  }

  synchronized void record(int hash, long nanos, boolean passed) {
    Kind kind = kindOf(hash);
    long mean = kind.meanNanos;
    kind.recurs = mean != UNKNOWN;
    kind.meanNanos = mean == UNKNOWN ? nanos : mean + (nanos - mean) / 4;
    if (!passed) {
      double cost = (double) Math.max(1, nanos);
      double costly = (squares + cost * cost) / (sum + cost);
      double kept = Math.exp(-cost / (MEMORY_TASKS * costly));
      sum = kept * sum + cost;
      squares = kept * squares + cost * cost;
      count = Math.min(kept * count + 1, (1 + MOST_SPREAD) * sum * sum / squares);
    }
  }

  /** Returns the squared coefficient of variation of the recent costs: zero if all are alike. */
  synchronized double spread() {
    return sum == 0 ? 0 : Math.max(0, count * squares / (sum * sum) - 1);
  }

  private @Nullable Kind find(int hash) {
    for (int way = 0; way < WAYS; way++) {
      Kind kind = kinds.get((hash + way) & (PLACES - 1));
      if (kind == null || kind.hash == hash) {
        return kind;
      }
    }
    return null;
  }

  private Kind kindOf(int hash) {
    Kind kind = find(hash);
    return kind != null ? kind : add(hash);
  }

  /**
   * A new kind takes a free place, or else that of one which came only once, if it can. Callers
   * that race must share one entry, or each would get trial passes of its own.
   */
  private synchronized Kind add(int hash) {
    Kind kind = find(hash);
    if (kind == null) {
      int place = hash & (PLACES - 1);
      for (int way = 0; way < WAYS; way++) {
        int next = (hash + way) & (PLACES - 1);
        Kind other = kinds.get(next);
        place = other == null || !other.recurs ? next : place;
        if (other == null) {
          break;
        }
      }
      kind = new Kind(hash);
      kinds.set(place, kind);
    }
    return kind;
  }
}

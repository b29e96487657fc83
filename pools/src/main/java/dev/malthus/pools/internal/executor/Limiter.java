package dev.malthus.pools.internal.executor;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

/**
 * Decides from samples how many tasks may run at once. It reads no clock and touches no thread.
 *
 * <p>The limit is the largest of three, each of which keeps one promise:
 *
 * <ul>
 *   <li>The <i>steady</i> limit leaves a few tasks runnable for each processor, on average, beside
 *       those that are blocked.
 *   <li>The <i>idle</i> limit lets tasks in at once when too few are runnable to fill the
 *       processors.
 *   <li>The <i>stall</i> limit lets ever more in while no task ends, whatever the samples say.
 * </ul>
 */
final class Limiter {
  /** Lets short tasks pass a few long ones, and is still far from where throughput collapses. */
  private static final int BASE_PER_PROCESSOR = 4;

  /** A backlog that lasts this long is no burst: the queue then sets the latency of every task. */
  private static final long STANDING_NANOS = MILLISECONDS.toNanos(250);

  /** After a gap this long, the earlier load says nothing about the present one. */
  private static final long FORGET_NANOS = SECONDS.toNanos(1);

  /** Lets in hundreds of spinning tasks in three seconds, yet spares most that merely are slow. */
  private static final long STALL_NANOS = MILLISECONDS.toNanos(400);

  /** Longer than a request takes in a healthy service. */
  private static final long LASTING_NANOS = SECONDS.toNanos(1);

  /** Among tasks of like length, hardly any sees the others replaced this many times. */
  private static final int LASTING_TURNOVERS = 4;

  /** While the limit rises, it can double this often. */
  private static final long SHORTEST_PAUSE_NANOS = MILLISECONDS.toNanos(1);

  /** The longest that a processor idles unnoticed; sampling then takes about 2% of one. */
  private static final long LONGEST_PAUSE_NANOS = MILLISECONDS.toNanos(4);

  private Sample last = new Sample(0, 1, 0, 0, 0, 0, 0, 0);
  private boolean hasSampled;
  private long pause = SHORTEST_PAUSE_NANOS;

  private Habits habits = new Habits();

  // When a sample last showed the opposite of each.
  private long backlogSince;
  private long idleSince;
  private long stalledSince;

  private double usualBlockNanos;
  private long stallStep;
  private long stallLimit;
  private long stallLimitSetAt;

  /** The limit of a pool that has not been sampled. */
  static int baseLimit(int processors) {
    return BASE_PER_PROCESSOR * processors;
  }

  /**
   * Whether a task has outlasted so many others that it should not count against them.
   *
   * @param outlived how many tasks have ended since it began
   */
  static boolean isLasting(long ageNanos, long outlived, int running) {
    return ageNanos >= LASTING_NANOS && outlived >= (long) LASTING_TURNOVERS * running;
  }

  /** Returns the limit that holds until the next sample. */
  int next(Sample sample) {
    if (!hasSampled || sample.nanos() - last.nanos() > FORGET_NANOS) {
      forget(sample);
    }
    remember(sample);
    long limit = Math.max(steadyLimit(sample), idleLimit(sample));
    limit = Math.max(limit, stallLimit(sample, limit));
    boolean rising = sample.heldBack() > 0 && limit - sample.running() >= sample.processors();
    pause = rising ? SHORTEST_PAUSE_NANOS : Math.min(2 * pause, LONGEST_PAUSE_NANOS);
    last = sample;
    return (int) Math.min(limit, Turns.UNLIMITED - 1);
  }

  /** How long to wait for the next sample. */
  long pauseNanos() {
    return pause;
  }

  /** Whether the last sample raised the limit because no task had ended. */
  boolean hasJustStalled() {
    return stallLimit > 0 && stallLimitSetAt == last.nanos();
  }

  private void forget(Sample sample) {
    habits = new Habits();
    usualBlockNanos = 0;
    if (!hasSampled || last.heldBack() == 0) {
      idleSince = sample.nanos();
      long before = sample.nanos() - SHORTEST_PAUSE_NANOS;
      last = new Sample(before, sample.processors(), sample.completed(), 0, 0, 0, 0, 0);
    }
    hasSampled = true;
  }

  private void remember(Sample sample) {
    long now = sample.nanos();
    backlogSince = sample.heldBack() > 0 && last.heldBack() > 0 ? backlogSince : now;
    if (!isIdle(sample) || !isIdle(last)) {
      idleSince = now;
      usualBlockNanos = habits.blockedNanosPerTask();
    }
    int surprising = 2 * baseLimit(sample.processors());
    if (isOverdue(sample) && sample.blocked() > 2 * habits.blockedWhenFilled() + surprising) {
      habits = new Habits(); // The tasks have turned to blocking, and old habits would slow them.
    }
    habits.add(last, sample, Math.min(1, sample.runnable() / wantedRunnable(sample)));
  }

  /**
   * Under a standing backlog, tasks that only compute run fastest with one for each processor. The
   * number of blocked tasks varies by about its square root, so that many more are kept runnable to
   * step in.
   *
   * <p>Tasks that compute only briefly between calls to a backend are different. Each is done
   * within one turn on a processor, so they do not get in each other's way, and a short line of
   * them runs dry between two samples. Enough are kept runnable to last that long. Tasks that block
   * inside the JVM do not count here, because they may be waiting for each other.
   */
  private double wantedRunnable(Sample sample) {
    int base = baseLimit(sample.processors());
    boolean standing = sample.nanos() - backlogSince >= STANDING_NANOS;
    double few =
        standing ? Math.min(base, sample.processors() + Math.sqrt(habits.meanBlocked())) : base;
    return Math.max(few, Math.min(habits.meanBlockedOnIo(), habits.endedIn(LONGEST_PAUSE_NANOS)));
  }

  private long steadyLimit(Sample sample) {
    double wanted = wantedRunnable(sample);
    double willBlock = Math.min(habits.blockedWhenFilled(), 2 * habits.peakBlocked());
    // Habits lag when tasks turn from blocking to computing. So while enough tasks are runnable,
    // the limit rises only as far as others do block, and while far too many are, none starts.
    int runnable = Math.min(sample.runnable(), last.runnable());
    if (runnable > 2 * Math.max(wanted, baseLimit(sample.processors()))) {
      willBlock = Math.min(willBlock, sample.blocked());
    } else if (sample.runnable() >= wanted) {
      willBlock = Math.min(willBlock, 2.0 * sample.blocked() + sample.runnable() - wanted);
    }
    return sample.excused() + (long) (wanted + willBlock);
  }

  private static boolean isIdle(Sample sample) {
    return sample.runnable() < sample.processors();
  }

  /** Whether processors have idled for so long that the blocked tasks should have come back. */
  private boolean isOverdue(Sample sample) {
    return isIdle(sample) && sample.nanos() - idleSince >= 2 * usualBlockNanos;
  }

  /**
   * Tasks that are blocked now may compute soon, all at once, so at first this adds only one task
   * for every eight idle processors. It doubles the limit once they are overdue.
   */
  private long idleLimit(Sample sample) {
    if (!isIdle(sample)) {
      return 0;
    }
    long unused = (long) sample.processors() - sample.runnable();
    return sample.running() + (isOverdue(sample) ? unused + sample.blocked() : (unused + 7) / 8);
  }

  private long stallLimit(Sample sample, long ordinary) {
    long now = sample.nanos();
    if (sample.completed() != last.completed() || backlogSince == now) {
      stalledSince = now;
      // While more tasks run than usual, the ones that caused the stall may still be waiting.
      stallStep = sample.running() > ordinary ? stallStep : 0;
    } else if (now - stalledSince >= STALL_NANOS) {
      stallStep = Math.min(Math.max(sample.processors(), 2 * stallStep), Turns.UNLIMITED);
      stallLimit = Math.max(ordinary, Math.max(stallLimit, sample.running())) + stallStep;
      stallLimitSetAt = now;
      stalledSince = now;
    }
    stallLimit = now - stallLimitSetAt < STALL_NANOS ? stallLimit : 0;
    return stallLimit;
  }
}

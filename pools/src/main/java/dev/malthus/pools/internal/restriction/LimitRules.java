package dev.malthus.pools.internal.restriction;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

/**
 * The rules that keep the processors busy with few tasks.
 *
 * <p>The limit is the largest of three, each of which keeps one promise:
 *
 * <ul>
 *   <li>The <i>steady</i> limit leaves a few tasks runnable for each processor, on average, beside
 *       those that are blocked.
 *   <li>The <i>idle</i> limit lets tasks in at once when too few are runnable to fill the
 *       processors.
 *   <li>The {@link Stall} limit lets ever more in while no task ends.
 * </ul>
 */
final class LimitRules implements Rules {
  /** Lets short tasks pass a few long ones, and is still far from where throughput collapses. */
  private static final int BASE_PER_PROCESSOR = 4;

  /** A backlog that lasts this long is no burst: the queue then sets the latency of every task. */
  private static final long STANDING_NANOS = MILLISECONDS.toNanos(250);

  /** After a gap this long, the earlier load says nothing about the present one. */
  static final long FORGET_NANOS = SECONDS.toNanos(1);

  /** Longer than a short task waits for a processor. */
  private static final long LASTING_NANOS = MILLISECONDS.toNanos(100);

  /** Among tasks of like length, hardly any sees the others replaced this many times. */
  private static final int LASTING_TURNOVERS = 4;

  /** While the limit rises, it can double this often. */
  private static final long SHORTEST_PAUSE_NANOS = MILLISECONDS.toNanos(1);

  /** The longest that a processor idles unnoticed; sampling then takes about 2% of one. */
  static final long LONGEST_PAUSE_NANOS = MILLISECONDS.toNanos(4);

  private final int leastPerProcessor;

  private Sample last = Sample.empty(0, 1, 0);
  private boolean hasSampled;
  private long pause = SHORTEST_PAUSE_NANOS;

  private BlockingStats stats = new BlockingStats();

  // When a sample last showed the opposite of each.
  private long backlogSince;
  private long idleSince;

  private double usualBlockNanos;
  private final ObtainedCpu obtained = new ObtainedCpu();
  private final HillClimb climb = new HillClimb();
  private final Stall stall = new Stall();

  /** The processors that count, and the tasks that should be runnable, at the present sample. */
  private int processors;

  private double wanted;

  /** Makes the rules for workers that go from one task straight to the next. */
  LimitRules() {
    this(1);
  }

  /** Makes rules that keep at least so many platform threads runnable for each processor. */
  LimitRules(int leastPerProcessor) {
    this.leastPerProcessor = leastPerProcessor;
  }

  /** The limit of a pool that has not been sampled. */
  static int baseLimit(int processors) {
    return BASE_PER_PROCESSOR * processors;
  }

  /**
   * Whether a task has outlasted so many others that it should not count against them.
   *
   * @param outlived how many tasks have ended since it began
   * @param running the running tasks that have not done so
   */
  static boolean isLasting(long ageNanos, long outlived, int running) {
    return ageNanos >= LASTING_NANOS && outlived >= (long) LASTING_TURNOVERS * running;
  }

  @Override
  public int next(Sample sample) {
    if (!hasSampled || sample.nanos() - last.nanos() > FORGET_NANOS) {
      forget(sample);
    }
    obtained.add(last, sample);
    processors = obtained.processors(sample);
    remember(sample);
    long limit = Math.max(steadyLimit(sample), idleLimit(sample));
    limit =
        Math.max(
            limit,
            stall.limit(sample, processors, obtained.areAsleep(), backlogSince == sample.nanos()));
    boolean rising = sample.heldBack() > 0 && limit - sample.running() >= Math.max(2, processors);
    pause = rising ? SHORTEST_PAUSE_NANOS : Math.min(2 * pause, LONGEST_PAUSE_NANOS);
    last = sample;
    return (int) Math.min(limit, ConcurrencyLimit.UNLIMITED - 1);
  }

  @Override
  public long pauseNanos() {
    return pause;
  }

  private void forget(Sample sample) {
    stats = new BlockingStats();
    usualBlockNanos = 0;
    if (!hasSampled || last.heldBack() == 0) {
      idleSince = sample.nanos();
      long before = sample.nanos() - SHORTEST_PAUSE_NANOS;
      last = Sample.empty(before, sample.processors(), sample.completed());
    }
    hasSampled = true;
  }

  private void remember(Sample sample) {
    long now = sample.nanos();
    backlogSince = sample.heldBack() > 0 && last.heldBack() > 0 ? backlogSince : now;
    if (!isIdle(sample) || !isIdle(last)) {
      idleSince = now;
      usualBlockNanos = stats.blockedNanosPerTask();
    }
    int surprising = 2 * baseLimit(processors);
    if (isOverdue(sample) && sample.blocked() > 2 * stats.blockedWhenFilled() + surprising) {
      // The tasks have turned to blocking, and the old stats would slow them.
      stats = new BlockingStats();
    }
    wanted = climb.wanted(sample, wantedRunnable(sample), now - backlogSince < STANDING_NANOS);
    stats.add(last, sample, Math.min(1, sample.runnable() / wanted));
  }

  /**
   * Under a standing backlog, tasks that only compute run fastest with one for each processor. The
   * number of blocked tasks varies by about its square root, so that many more are kept runnable to
   * step in. Virtual threads get that few under any backlog: further ones would only queue for a
   * carrier, and keep it from the calls that are arriving.
   *
   * <p>Tasks that compute only briefly between calls to a backend are different. Each is done
   * within one turn on a processor, so they do not get in each other's way, and a short line of
   * them runs dry between two samples. Enough are kept runnable to last that long. Tasks that block
   * inside the JVM do not count here, because they may be waiting for each other.
   *
   * <p>The more the costs of the tasks differ, the more must share the processors, or cheap ones
   * would wait behind costly ones. And the system shares processors among threads, so each runnable
   * task outside the limit is matched by one under it.
   */
  private double wantedRunnable(Sample sample) {
    int base = baseLimit(processors);
    boolean standing =
        (sample.virtual() && sample.heldBack() > 0)
            || sample.nanos() - backlogSince >= STANDING_NANOS;
    int least = sample.virtual() ? processors : leastPerProcessor * processors;
    double few = standing ? Math.min(base, least + Math.sqrt(stats.meanBlocked())) : base;
    double brief = Math.min(stats.meanBlockedOnIo(), stats.endedIn(LONGEST_PAUSE_NANOS));
    return Math.max(Math.max(few, brief), processors * sample.spread()) + sample.passing();
  }

  private long steadyLimit(Sample sample) {
    double willBlock = Math.min(stats.blockedWhenFilled(), 2 * stats.peakBlocked());
    // The stats lag when tasks turn from blocking to computing. So while enough tasks are runnable,
    // the limit rises only as far as others do block, and while far too many are, none starts.
    int runnable = Math.min(sample.runnable(), last.runnable());
    if (runnable > 2 * Math.max(wanted, baseLimit(processors))) {
      willBlock = Math.min(willBlock, sample.blocked());
    } else if (sample.runnable() >= wanted) {
      willBlock = Math.min(willBlock, 2.0 * sample.blocked() + sample.runnable() - wanted);
    }
    return sample.excused() + (long) (wanted + willBlock);
  }

  private boolean isIdle(Sample sample) {
    return sample.runnable() < processors;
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
    long unused = (long) processors - sample.runnable();
    return sample.running() + (isOverdue(sample) ? unused + sample.blocked() : (unused + 7) / 8);
  }
}

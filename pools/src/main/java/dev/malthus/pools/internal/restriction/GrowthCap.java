package dev.malthus.pools.internal.restriction;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import org.jspecify.annotations.Nullable;

/**
 * Stops a limit from growing where more calls would only queue at a backend. Their holders look
 * blocked and the processors idle, so only the rate of calls can tell.
 *
 * <p>It has no cap until calls take several times as long as they did with fewer holders. It then
 * tries half the holders, and keeps that if as many calls end. While the cap keeps callers waiting,
 * it also tries twice as many now and then, and keeps that if more end. So a backend that has
 * merely slowed down costs one trial, and shrinks nothing.
 */
final class GrowthCap {
  private static final int NONE = ConcurrencyLimit.UNLIMITED;

  /** A window has at least this length, and this many calls; twice as many under a cap. */
  private static final long WINDOW_NANOS = MILLISECONDS.toNanos(50);

  private static final int WINDOW_CALLS = 16;

  /** Fewer holders than this make no queue that is worth a trial. */
  private static final int CROWD = 8;

  /** If calls take this many times their best, half the holders still fill the backend. */
  private static final double INFLATION = 3;

  /** They must do so for this many windows, in which the rate does not rise by that factor. */
  private static final int INFLATED_WINDOWS = 3;

  private static final double RECOVERY = 1.4;

  /** Half the holders stay if they keep this share of the rate, and go if they miss the second. */
  private static final double KEPT = 0.92;

  private static final double NEARLY_KEPT = 0.75;

  /** The gain that twice the holders must bring. */
  private static final double GAIN = 1.2;

  /** The windows at the cap from one trial of twice the holders to the next. */
  private static final int RISE_EVERY = 6;

  /** The same for half of them, after such a trial has failed and so has cost calls. */
  private static final int FALL_EVERY = 100;

  /** The cap doubles if no call ends for this long, since others may not need that backend. */
  private static final long STALL_NANOS = MILLISECONDS.toNanos(400);

  private enum Trial {
    NONE,
    RISE,
    FALL
  }

  /** The means of a window: the holders, the calls that end in a nanosecond, and two shares. */
  private record Window(double holders, double rate, double waitingShare, double boundShare) {
    double latency() {
      return holders / rate;
    }
  }

  private Sample last = Sample.empty(0, 1, 0);
  private boolean hasSampled;
  private int cap = NONE;
  private boolean binds;
  private long boundAt;
  private long endedAt;

  private double bestLatency = Double.POSITIVE_INFINITY;

  /** The first sample, while a call that it counted has yet to end. */
  private @Nullable Sample first;

  private int inflatedWindows;
  private double rateWhenInflated;
  private int riseIn;
  private int fallIn;

  private Trial trial = Trial.NONE;
  private int capBefore;
  private Window before = new Window(0, 0, 0, 0);

  // The sums of the present window. The first after a change only lets the holders be replaced.
  private boolean settling;
  private int holdersAtStart;
  private double nanos;
  private double holderNanos;
  private double waitingNanos;
  private double boundNanos;
  private long ended;

  /** Returns the limit, given the one that the processors would allow. */
  int apply(Sample sample, int wanted) {
    long now = sample.nanos();
    if (!hasSampled || now - last.nanos() > LimitRules.FORGET_NANOS) {
      hasSampled = true;
      last = sample;
      endedAt = now;
      bestLatency = Double.POSITIVE_INFINITY;
      first = sample.running() > 0 ? sample : null;
      lift();
    }
    timeFirstCalls(sample);
    int holders = sample.running() - sample.lasting();
    binds = sample.heldBack() > 0 && wanted - sample.lasting() > cap;
    boundAt = binds ? now : boundAt;
    endedAt = sample.completed() != last.completed() || !binds ? now : endedAt;
    add(sample, holders);
    if (now - endedAt >= STALL_NANOS + 2 * before.holders() / Math.max(before.rate(), 1e-9)) {
      endedAt = now;
      begin(Trial.NONE, doubled());
    } else if (cap != NONE && now - boundAt > LimitRules.FORGET_NANOS) {
      lift();
    } else if (settling && ended >= holdersAtStart) {
      startWindow(false);
    } else if (!settling && isWindowFull()) {
      Window window =
          new Window(
              holderNanos / nanos,
              ended / nanos,
              waitingNanos / Math.max(1, holderNanos),
              boundNanos / nanos);
      startWindow(false);
      decide(window, now);
    }
    last = sample;
    return (int) Math.min(wanted, (long) cap + sample.lasting());
  }

  /** Whether the cap kept callers waiting at the last sample. */
  boolean binds() {
    return binds;
  }

  /**
   * After a burst even the first window is crowded. But the calls of the first sample were let in
   * ahead of the crowd, so the time until the last of them ends shows what a call takes without it.
   */
  private void timeFirstCalls(Sample sample) {
    if (first != null
        && sample.completed() - first.completed() >= first.running()
        && sample.oldestNanos() < sample.nanos() - first.nanos()) {
      bestLatency = Math.min(bestLatency, (double) (sample.nanos() - first.nanos()));
      first = null;
    }
  }

  /** A window outlasts a call, or a burst would look like a queue until its first calls ended. */
  private boolean isWindowFull() {
    return nanos >= WINDOW_NANOS
        && ended >= (cap == NONE ? WINDOW_CALLS : 2 * WINDOW_CALLS)
        && (ended >= holdersAtStart || nanos >= bestLatency);
  }

  private void add(Sample sample, int holders) {
    double span = (double) (sample.nanos() - last.nanos());
    nanos += span;
    holderNanos += span * holders;
    waitingNanos += span * (holders - sample.runnable());
    boundNanos += binds ? span : 0;
    ended += sample.completed() - last.completed();
  }

  private void decide(Window window, long now) {
    if (window.holders() >= 1) {
      bestLatency = Math.min(bestLatency, window.latency());
    }
    if (trial != Trial.NONE && !judge(window)) {
      return;
    }
    boolean queues = window.holders() >= CROWD && window.waitingShare() >= 0.5;
    boolean inflated = queues && window.latency() >= INFLATION * bestLatency;
    if (inflatedWindows == 0 || window.rate() > RECOVERY * rateWhenInflated) {
      inflatedWindows = 0; // Calls that have merely slowed down begin to end at their old rate.
      rateWhenInflated = window.rate();
    }
    inflatedWindows = inflated ? inflatedWindows + 1 : 0;
    boolean bound = window.boundShare() >= 0.9;
    before = window;
    if (inflatedWindows >= INFLATED_WINDOWS || (bound && queues && --fallIn <= 0)) {
      boundAt = now;
      begin(Trial.FALL, (int) Math.ceil(Math.min(cap, window.holders()) / 2));
    } else if (window.boundShare() > 0 && --riseIn <= 0) {
      begin(Trial.RISE, doubled());
    }
  }

  /** Ends a trial, and tells whether its cap stays. One that does is followed by the next. */
  private boolean judge(Window window) {
    Trial ending = trial;
    trial = Trial.NONE;
    if (ending == Trial.RISE) {
      // If calls take no longer, there was no more demand, and the higher cap makes no queue.
      boolean paid =
          window.rate() >= GAIN * before.rate() || window.latency() <= GAIN * before.latency();
      riseIn = paid ? 0 : RISE_EVERY;
      fallIn = Math.max(fallIn, RISE_EVERY);
      if (!paid) {
        begin(Trial.NONE, capBefore);
      }
      return paid;
    }
    double kept = window.rate() / before.rate();
    riseIn = 0;
    fallIn = kept >= KEPT ? 0 : kept >= NEARLY_KEPT ? RISE_EVERY : FALL_EVERY;
    if (kept < NEARLY_KEPT) {
      bestLatency = Math.max(bestLatency, before.latency() / 2);
      begin(Trial.NONE, capBefore);
    } else if (kept < KEPT || cap < CROWD) {
      // The backend is only just full, so some holders must cover the moments between two calls.
      begin(Trial.NONE, cap + cap / 2 + 1);
    }
    return kept >= KEPT && !settling;
  }

  private int doubled() {
    return (int) Math.min(2L * cap, NONE);
  }

  private void begin(Trial next, int newCap) {
    trial = next;
    capBefore = cap;
    cap = newCap;
    inflatedWindows = 0;
    startWindow(true);
  }

  private void lift() {
    begin(Trial.NONE, NONE);
    startWindow(false);
  }

  private void startWindow(boolean toSettle) {
    settling = toSettle;
    holdersAtStart = last.running() - last.lasting();
    nanos = holderNanos = waitingNanos = boundNanos = 0;
    ended = 0;
  }
}

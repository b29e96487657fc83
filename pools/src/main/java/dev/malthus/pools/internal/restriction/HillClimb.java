package dev.malthus.pools.internal.restriction;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

/**
 * Under a backlog, now and then tries twice as many runnable tasks, and keeps them if more tasks
 * end. That finds the tasks which look busy but only poll. It tries half as many in the same way.
 */
final class HillClimb {
  /** The least time over which a rate is measured. */
  private static final long WINDOW_NANOS = MILLISECONDS.toNanos(100);

  /** The least number of tasks that must end in it. */
  private static final int WINDOW_TASKS = 16;

  /** How much more must end with twice the tasks; well above the noise of one window. */
  private static final double GAIN = 1.5;

  /** The windows from a trial that failed to the next. They double, since trials cost some rate. */
  private static final int LEAST_REST = 8;

  private static final int MOST_REST = 64;

  /** The runnable tasks that have been shown to pay; zero if the other rules' number is enough. */
  private int proven;

  /** The number that is being tried, or else the proven one. */
  private int tried;

  private boolean upward = true;
  private int rest = LEAST_REST;
  private int restLeft;
  private double provenRate;

  // The present window. The first after a change only lets the running tasks be replaced.
  private boolean settling = true;
  private long startNanos;
  private long startCompleted;

  /** Returns how many tasks should be runnable, given the number that the other rules want. */
  double wanted(Sample sample, double usual, boolean backlogIsNew) {
    if (backlogIsNew && tried <= usual) {
      proven = tried = 0;
      settling = true;
      startWindow(sample);
    }
    long ended = sample.completed() - startCompleted;
    long nanos = sample.nanos() - startNanos;
    if (settling
        ? ended >= Math.max(1, sample.running())
        : nanos >= WINDOW_NANOS && ended >= Math.max(WINDOW_TASKS, 2L * sample.running())) {
      int before = tried;
      if (!settling) {
        judge((double) ended / nanos, (int) Math.ceil(usual), sample.heldBack() > 0);
      }
      settling = tried != before;
      startWindow(sample);
    }
    return Math.max(usual, tried);
  }

  private void judge(double rate, int usual, boolean backlog) {
    if (tried != proven && !(upward ? rate >= GAIN * provenRate : GAIN * rate > provenRate)) {
      tried = proven;
      upward = !upward;
      restLeft = rest;
      rest = proven == 0 ? Math.min(2 * rest, MOST_REST) : LEAST_REST;
      return;
    }
    proven = tried;
    provenRate = rate;
    if (restLeft > 0) {
      restLeft--;
      return;
    }
    upward = backlog && (upward || proven <= usual);
    int next = upward ? (int) Math.min(2L * Math.max(proven, usual), 1 << 30) : proven / 2;
    tried = next > usual ? next : 0;
  }

  private void startWindow(Sample sample) {
    startNanos = sample.nanos();
    startCompleted = sample.completed();
  }
}

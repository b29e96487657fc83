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

  /** A smaller rise in the rate, or in the runnable tasks, may be the noise of one window. */
  private static final double LEAST_GAIN = 1.25;

  /** The windows from a trial that failed to the next. They double, since trials cost some rate. */
  private static final int LEAST_REST = 8;

  private static final int MOST_REST = 64;

  /** The means of a window: the runnable tasks, and the tasks that end in a nanosecond. */
  private record Window(double runnable, double rate) {
    /** At least half of the added tasks must show in the rate, counting up to twice as many. */
    boolean paysOver(Window fewer) {
      double more = Math.min(2, runnable / fewer.runnable);
      return more >= LEAST_GAIN && rate >= Math.max(LEAST_GAIN, (1 + more) / 2) * fewer.rate;
    }
  }

  /** The runnable tasks that have been shown to pay; zero if the other rules' number is enough. */
  private int proven;

  /** The number that is being tried, or else the proven one. */
  private int tried;

  private boolean upward = true;

  /** Whether more tasks have been under way at once than before the present trial. */
  private boolean moreBegan;

  private int rest = LEAST_REST;
  private int restLeft;
  private Window atProven = new Window(0, 0);

  // The present window. The first after a change only lets the running tasks be replaced.
  private boolean settling = true;
  private long startNanos;
  private long startCompleted;
  private long samples;
  private long runnableSum;

  /**
   * Returns how many tasks should be runnable, given the number that the other rules want. In a
   * burst that number is already high, and twice as many tasks may fill the heap, so no trial
   * begins then unless an earlier one has paid.
   */
  double wanted(Sample sample, double usual, boolean isBurst) {
    if (isBurst && tried <= usual) {
      proven = tried = 0;
      settling = true;
      startWindow(sample);
    }
    if (lacksCarriers(sample, usual)) {
      failTrial();
      settling = true;
      startWindow(sample);
    }
    samples++;
    runnableSum += sample.runnable();
    long ended = sample.completed() - startCompleted;
    long nanos = sample.nanos() - startNanos;
    if (settling
        ? ended >= Math.max(1, sample.running())
        : nanos >= WINDOW_NANOS && ended >= Math.max(WINDOW_TASKS, 2L * sample.running())) {
      int before = tried;
      if (!settling) {
        Window window = new Window((double) runnableSum / samples, (double) ended / nanos);
        judge(window, (int) Math.ceil(usual), sample.heldBack() > 0);
      }
      settling = tried != before;
      startWindow(sample);
    }
    return Math.max(usual, tried);
  }

  /**
   * Virtual threads that compute keep their carriers, so the added ones only queue for those. The
   * scheduler may serve that queue for as long as it is not empty, while arriving calls wait.
   */
  private boolean lacksCarriers(Sample sample, double usual) {
    double before = Math.max(proven, usual);
    moreBegan = tried > before && (moreBegan || sample.runnable() - sample.starting() > before);
    return sample.virtual() && tried > before && !moreBegan && sample.starting() > 0;
  }

  private void failTrial() {
    tried = proven;
    upward = !upward;
    restLeft = rest;
    rest = proven == 0 ? Math.min(2 * rest, MOST_REST) : LEAST_REST;
  }

  private void judge(Window window, int usual, boolean backlog) {
    if (tried != proven && (upward ? !window.paysOver(atProven) : atProven.paysOver(window))) {
      failTrial();
      return;
    }
    proven = tried;
    moreBegan = false;
    atProven = window;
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
    samples = runnableSum = 0;
  }
}

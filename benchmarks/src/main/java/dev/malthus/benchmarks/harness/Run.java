package dev.malthus.benchmarks.harness;

import dev.malthus.benchmarks.harness.Workload.Actor;
import dev.malthus.testkit.AdmissionHistory;
import dev.malthus.testkit.AdmissionRecorder;
import dev.malthus.testkit.Attempt;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Phaser;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/** One warm-up and one measured window of a workload, with no pause between them. */
final class Run {
  /*
   * A step counts in the window in which it completes. A wait counts from the start of the
   * measured window at the earliest, and until it ends, even if that is after the window: a thread
   * that starves throughout is served as the others leave, and reports the whole window.
   *
   * The warm-up is cut into several windows so that the compiler sees windows change. Otherwise it
   * would discard the compiled loop at the very moment that measuring begins. The threads rest
   * before some of those windows, since dozens of runnable threads leave the compiler no CPU.
   */

  private static final int WARM_UP_WINDOWS = 8;

  /** Only early windows begin with a rest, so the load has settled when measuring begins. */
  private static final int RESTS = 4;

  /** Long enough for any step on a loaded machine; a thread that takes longer is stuck. */
  private static final long STUCK_SECONDS = 30;

  /** Percentiles good to 1%. */
  private static final int HISTOGRAM_DIGITS = 2;

  private enum Stage {
    WARM_UP,
    MEASURED,
    STOPPED
  }

  /** Compared by identity. Threads rest until {@code startNanos}, and waits count from it. */
  private static final class Window {
    final Stage stage;
    final long startNanos;

    Window(Stage stage, long startNanos) {
      this.stage = stage;
      this.startNanos = startNanos;
    }
  }

  private final Workload workload;
  private final int stride;
  private final @Nullable AdmissionRecorder recorder;
  private final long recorderOriginNanos = System.nanoTime();
  private final List<Driver> drivers = new ArrayList<>();
  private final Phaser start = new Phaser(1);
  private final CountDownLatch firstMeasuredStep = new CountDownLatch(1);
  private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
  private volatile Window window = new Window(Stage.WARM_UP, System.nanoTime());

  /** Prepares a run that times one step in {@code stride}. */
  Run(Workload workload, int stride, boolean recordOrder) {
    this.workload = workload;
    this.stride = stride;
    this.recorder = recordOrder ? new AdmissionRecorder() : null;
  }

  Map<Metric, Double> measure(int threads, int operationsPerStep, Schedule schedule)
      throws Exception {
    // The first snapshot loads classes, which must not happen just before the measured window.
    Usage unused = new Usage();
    workload.preheat(schedule.warmUpSeconds());
    warmUp(threads, schedule.warmUpSeconds());

    Usage before = new Usage();
    workload.workers().ifPresent(ThreadCensus::countAndReset);
    long startNanos = System.nanoTime();
    window = new Window(Stage.MEASURED, startNanos);
    TimeUnit.NANOSECONDS.sleep((long) (schedule.measuredSeconds() * 1e9));
    // On a slow machine the window lasts until there is something to divide by.
    boolean unusedProgress = firstMeasuredStep.await(STUCK_SECONDS, TimeUnit.SECONDS);
    Usage after = new Usage();
    window = new Window(Stage.STOPPED, startNanos);
    long endNanos = System.nanoTime();
    int workers = workload.workers().map(ThreadCensus::countAndReset).orElse(-1);
    finish();

    double operations =
        (double) drivers.stream().mapToLong(Driver::measuredSteps).sum() * operationsPerStep;
    long active = drivers.stream().filter(driver -> driver.measuredSteps() > 0).count();
    Map<Metric, Double> figures = new EnumMap<>(Metric.class);
    figures.put(Metric.RATE, operations * 1e9 / (endNanos - startNanos));
    figures.put(Metric.CPU, after.cpuNanosSince(before) / operations);
    figures.put(Metric.ALLOCATION, after.allocatedBytesSince(before) / operations);
    figures.put(Metric.THREADS, (double) (workers < 0 ? active : workers));
    addWaits(figures);
    addOrder(figures, startNanos, endNanos);
    figures.putAll(workload.ownFigures());
    return figures;
  }

  private void warmUp(int threads, double seconds) throws InterruptedException {
    start.bulkRegister(threads);
    for (int index = 0; index < threads; index++) {
      Driver driver = new Driver("driver-" + index);
      drivers.add(driver);
      driver.thread.start();
    }
    start.arriveAndAwaitAdvance();
    long sliceNanos = (long) (seconds * 1e9 / (WARM_UP_WINDOWS + RESTS));
    for (int index = 0; index < WARM_UP_WINDOWS; index++) {
      long restNanos = index >= 1 && index <= RESTS ? sliceNanos : 0;
      window = new Window(Stage.WARM_UP, System.nanoTime() + restNanos);
      TimeUnit.NANOSECONDS.sleep(restNanos + sliceNanos);
    }
  }

  private void finish() throws Exception {
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(STUCK_SECONDS);
    for (Driver driver : drivers) {
      TimeUnit.NANOSECONDS.timedJoin(driver.thread, deadline - System.nanoTime());
      Throwable cause = failure.get();
      if (cause != null) {
        throw new IllegalStateException("a step failed: " + cause, cause);
      }
      if (driver.thread.isAlive()) {
        throw new IllegalStateException("a step never ended:\n" + stackTraces());
      }
    }
    workload.finish(
        new Workload.Totals(
            drivers.stream().flatMapToLong(driver -> Arrays.stream(driver.steps)).sum(),
            drivers.stream().mapToLong(driver -> driver.probedSteps).sum()));
  }

  private void addWaits(Map<Metric, Double> figures) {
    Histogram waits = new Histogram(HISTOGRAM_DIGITS);
    drivers.forEach(driver -> waits.add(driver.measuredWaits));
    if (waits.getTotalCount() > 0) {
      figures.put(Metric.P99, (double) waits.getValueAtPercentile(99));
      if (stride == 1) {
        figures.put(Metric.WORST_WAIT, (double) waits.getMaxValue());
      }
    }
  }

  private void addOrder(Map<Metric, Double> figures, long startNanos, long endNanos) {
    if (recorder == null) {
      return;
    }
    long from = startNanos - recorderOriginNanos;
    long to = endNanos - recorderOriginNanos;
    // Those served only after the window stay in, so that a starved thread counts toward Gini.
    AdmissionHistory history =
        AdmissionHistory.of(
            recorder.history().attempts().stream()
                .filter(attempt -> attempt.endedNanos() >= from)
                .map(
                    attempt ->
                        attempt.endedNanos() <= to
                            ? attempt
                            : new Attempt(
                                attempt.thread(),
                                attempt.arrivedNanos(),
                                attempt.endedNanos(),
                                false))
                .toList());
    figures.put(Metric.LWSS, history.averageWorkingSetSize());
    figures.put(Metric.MTTR, history.medianTimeToReacquire());
    figures.put(Metric.GINI, history.gini());
  }

  private static String stackTraces() {
    StringBuilder text = new StringBuilder();
    Thread.getAllStackTraces()
        .forEach(
            (thread, frames) -> {
              text.append(thread.getName()).append(' ').append(thread.getState()).append('\n');
              Arrays.stream(frames).forEach(frame -> text.append("  ").append(frame).append('\n'));
            });
    return text.toString();
  }

  /** One thread's loop. It counts in local variables, so no counter shares a cache line. */
  @SuppressWarnings("EnumOrdinal") // Indexing by stage needs no branch that warm-up never takes.
  private final class Driver {
    final Thread thread;
    final long[] steps = new long[Stage.values().length];
    final Histogram measuredWaits = new Histogram(HISTOGRAM_DIGITS);
    long probedSteps;

    Driver(String name) {
      thread = new Thread(this::run, name);
      thread.setDaemon(true);
    }

    long measuredSteps() {
      return steps[Stage.MEASURED.ordinal()];
    }

    private void run() {
      try {
        Actor actor;
        try {
          actor = workload.newActor();
        } finally {
          start.arriveAndAwaitAdvance();
        }
        drive(actor, new Probe(recorder == null ? null : recorder.newLog()));
      } catch (Throwable thrown) {
        failure.compareAndSet(null, thrown);
        firstMeasuredStep.countDown();
      }
    }

    private void drive(Actor actor, Probe probe) throws Exception {
      Histogram[] waits = {new Histogram(HISTOGRAM_DIGITS), measuredWaits, measuredWaits};
      long batches = 0;
      long stepsInWindow = 0;
      // A thread that first runs during the measured window must enter it like any other.
      Window current = new Window(Stage.WARM_UP, System.nanoTime());
      while (current.stage != Stage.STOPPED) {
        stepsInWindow += runBatch(actor, probe, current);
        batches++;
        Window next = window;
        if (next != current) {
          steps[current.stage.ordinal()] += stepsInWindow - 1;
          stepsInWindow = 1;
          current = next;
          enter(next);
        }
        long waited = probe.waitSince(current.startNanos);
        if (waited >= 0) {
          waits[current.stage.ordinal()].recordValue(waited);
        }
      }
      steps[Stage.STOPPED.ordinal()] = stepsInWindow;
      probedSteps = batches;
    }

    private void enter(Window next) throws InterruptedException {
      if (next.stage == Stage.MEASURED) {
        firstMeasuredStep.countDown();
      }
      TimeUnit.NANOSECONDS.sleep(next.startNanos - System.nanoTime());
    }

    private int runBatch(Actor actor, Probe probe, Window current) throws Exception {
      actor.step(probe);
      int done = 1;
      while (done < stride && window == current) {
        actor.step(Probe.OFF);
        done++;
      }
      return done;
    }
  }
}

package dev.malthus.benchmarks.workloads;

import dev.malthus.benchmarks.contenders.ThreadPool;
import dev.malthus.benchmarks.harness.Probe;
import dev.malthus.benchmarks.harness.ThreadCensus;
import dev.malthus.benchmarks.harness.Workload;
import java.util.Optional;
import java.util.concurrent.atomic.LongAdder;

/** Submits one task every 200 microseconds. The wait is from submission until the task starts. */
public final class Trickle implements Workload {
  private static final long PERIOD_NANOS = 200_000;

  /** Ten times the real pace, and still slow enough for a worker to park between jobs. */
  private static final long PREHEAT_PERIOD_NANOS = PERIOD_NANOS / 10;

  private final ThreadPool pool;
  private final ThreadCensus workers = new ThreadCensus();
  private final LongAdder completed = new LongAdder();
  private long preheatingJobs;

  /** Creates the workload, which takes over the pool. */
  public Trickle(ThreadPool pool) {
    this.pool = pool;
  }

  private final class Job implements Runnable {
    final long submittedNanos = System.nanoTime();

    /** Negative until the job starts. */
    volatile long delayNanos = -1;

    @Override
    public void run() {
      delayNanos = System.nanoTime() - submittedNanos;
      workers.mark();
      Task.WRITES.run();
      completed.increment();
    }
  }

  /** Submits jobs as fast as the workers can wake for them, one at a time. */
  @Override
  @SuppressWarnings("ThreadPriorityCheck") // No sleep is this short.
  public void preheat(double seconds) {
    long end = System.nanoTime() + (long) (seconds * 1e9);
    while (end - System.nanoTime() > 0) {
      pool.executor().execute(new Job());
      preheatingJobs++;
      long due = System.nanoTime() + PREHEAT_PERIOD_NANOS;
      while (completed.sum() < preheatingJobs || due - System.nanoTime() > 0) {
        Thread.yield();
      }
    }
  }

  @Override
  public Actor newActor() {
    return new Actor() {
      private long dueNanos = System.nanoTime();

      @Override
      public void step(Probe probe) {
        Job job = new Job();
        pool.executor().execute(job);
        dueNanos += PERIOD_NANOS;
        // After a stall, catching up would be a burst; the pace starts afresh instead.
        if (dueNanos - job.submittedNanos < 0) {
          dueNanos = job.submittedNanos + PERIOD_NANOS;
        }
        Work.sleepUntil(dueNanos);
        // A job that has not started within its period is reported with its wait so far.
        long delay = job.delayNanos;
        probe.waited(
            job.submittedNanos, delay < 0 ? System.nanoTime() : job.submittedNanos + delay);
      }
    };
  }

  @Override
  public Optional<ThreadCensus> workers() {
    return Optional.of(workers);
  }

  @Override
  public void finish(Totals totals) throws Exception {
    pool.stopper().close();
    Workload.expect("tasks completed", preheatingJobs + totals.steps(), completed.sum());
  }
}

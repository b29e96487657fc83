package dev.malthus.benchmarks.jmh;

import static dev.malthus.benchmarks.contenders.Names.OURS;

import dev.malthus.benchmarks.contenders.ThreadPool;
import dev.malthus.benchmarks.driver.Work;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/**
 * Each thread submits a round of tasks to a pool, and awaits them. A number as the work is done by
 * each task, and by the submitter before each task. A lost task is a round that never ends.
 */
public class ExecutorBenchmark extends Caller<ExecutorBenchmark.Shared> {
  /** Which pool our side has. */
  public enum Kind {
    FIXED,
    BUILT,
    ADAPTIVE
  }

  /** The pool. */
  @SuppressWarnings("NullAway.Init") // JMH calls the set-up methods.
  public static class Shared extends Subject {
    @Param("FIXED")
    public Kind kind;

    @Param("64")
    public int workers;

    @Param("10000")
    public int tasks;

    ThreadPool pool;
    Sections sections;

    /** Creates the pool. */
    @Setup
    @Override
    public void create() throws Exception {
      pool =
          switch (side.equals(OURS) ? kind : Kind.FIXED) {
            case FIXED -> ThreadPool.named(side, workers);
            case BUILT -> ThreadPool.built(workers);
            case ADAPTIVE -> ThreadPool.adaptive(workers);
          };
      sections =
          work.equals("writes")
              ? new Sections(() -> Work.writeScratch(1000), () -> {})
              : Sections.named(work).get();
    }

    @Override
    void finish(long steps) throws Exception {
      pool.stopper().close();
    }
  }

  /** Joins the submitters. */
  @Setup
  @Override
  public void start(Shared shared) {
    join(shared);
  }

  /** Runs one round. */
  @Benchmark
  @Override
  public void step() throws InterruptedException {
    Executor executor = subject.pool.executor();
    Sections sections = subject.sections;
    CountDownLatch done = new CountDownLatch(subject.tasks);
    Runnable task =
        () -> {
          sections.inside().run();
          done.countDown();
        };
    arrive();
    for (int submitted = 0; submitted < subject.tasks; submitted++) {
      sections.outside().run();
      executor.execute(task);
    }
    done.await();
    admit();
  }
}

package dev.malthus.benchmarks.workloads;

import dev.malthus.benchmarks.contenders.ThreadPool;
import dev.malthus.benchmarks.harness.ThreadCensus;
import dev.malthus.benchmarks.harness.Workload;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;

/**
 * Each actor submits a round of tasks, awaits them, and repeats. An operation is a task, and the
 * wait is that of a whole round. A lost task shows as a round that never ends.
 */
public final class TaskRounds implements Workload {
  private final ThreadPool pool;
  private final Task task;
  private final int tasksPerRound;
  private final ThreadCensus workers = new ThreadCensus();

  /** Creates the workload, which takes over the pool. */
  public TaskRounds(ThreadPool pool, Task task, int tasksPerRound) {
    this.pool = pool;
    this.task = task;
    this.tasksPerRound = tasksPerRound;
  }

  @Override
  public Actor newActor() {
    Executor executor = pool.executor();
    return probe -> {
      CountDownLatch done = new CountDownLatch(tasksPerRound);
      Runnable job =
          () -> {
            workers.mark();
            task.run();
            done.countDown();
          };
      probe.arrive();
      for (int submitted = 0; submitted < tasksPerRound; submitted++) {
        executor.execute(job);
      }
      done.await();
      probe.admit();
    };
  }

  @Override
  public Optional<ThreadCensus> workers() {
    return Optional.of(workers);
  }

  @Override
  public void finish(Totals totals) throws Exception {
    pool.stopper().close();
  }
}

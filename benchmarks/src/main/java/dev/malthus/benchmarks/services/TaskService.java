package dev.malthus.benchmarks.services;

import dev.malthus.benchmarks.contenders.ThreadPool;
import dev.malthus.benchmarks.driver.Service;
import java.util.concurrent.FutureTask;

/** Each client submits a job to a pool and waits for it. The service takes over both. */
public record TaskService(ThreadPool pool, Job job) implements Service {
  @Override
  public Call newClient() {
    return () -> {
      Job asked = job.current();
      FutureTask<Boolean> task =
          new FutureTask<>(
              () -> {
                asked.run();
                return true;
              });
      pool.executor().execute(task);
      return task.get();
    };
  }

  @Override
  public void prepare(long nanos) throws Exception {
    job.prepare(nanos);
  }

  @Override
  public void finish(long calls) throws Exception {
    pool.stopper().close();
    job.finish();
  }
}

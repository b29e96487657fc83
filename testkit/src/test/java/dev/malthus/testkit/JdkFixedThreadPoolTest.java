package dev.malthus.testkit;

import static java.util.concurrent.TimeUnit.SECONDS;

import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;

/** Shows that the executor suites ask nothing that the JDK's fixed pool does not give. */
class JdkFixedThreadPoolTest extends ThreadPoolExecutorContract {
  @Override
  protected ThreadPoolExecutor newFixedPool(int threads, ThreadFactory factory) {
    return (ThreadPoolExecutor) Executors.newFixedThreadPool(threads, factory);
  }

  @Override
  protected ThreadPoolExecutor newHookedPool(int threads, ThreadFactory factory, Hooks hooks) {
    return new ThreadPoolExecutor(
        threads, threads, 0, SECONDS, new LinkedBlockingQueue<>(), factory) {
      @Override
      protected void beforeExecute(Thread worker, Runnable task) {
        hooks.beforeExecute(worker, task);
      }

      @Override
      protected void afterExecute(Runnable task, Throwable failure) {
        hooks.afterExecute(task, failure);
      }

      @Override
      protected void terminated() {
        hooks.terminated();
      }
    };
  }
}

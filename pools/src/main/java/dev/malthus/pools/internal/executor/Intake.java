package dev.malthus.pools.internal.executor;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.util.concurrent.Executor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.function.Consumer;

/**
 * Shows tasks to tracing agents. An agent such as OpenTelemetry's carries the submitter's context
 * to a task by rewriting the JDK's {@code ThreadPoolExecutor.execute}, where it tags or wraps the
 * task. A task that reaches a worker by any other way loses its context.
 */
public final class Intake {
  private Intake() {}

  /**
   * Returns an executor that passes each task through the JDK's {@code execute}, and then, on the
   * same thread, to the receiver. It is a JDK pool that has terminated, and so hands every task
   * straight to its rejection handler, without a lock or an allocation.
   */
  public static Executor leadingTo(Consumer<Runnable> receiver) {
    ThreadPoolExecutor passage =
        new ThreadPoolExecutor(
            0,
            1,
            0,
            NANOSECONDS,
            new SynchronousQueue<>(),
            Thread::new,
            (task, pool) -> receiver.accept(task));
    passage.shutdown();
    return passage;
  }
}

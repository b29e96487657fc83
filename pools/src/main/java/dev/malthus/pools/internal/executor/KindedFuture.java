package dev.malthus.pools.internal.executor;

import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import org.jspecify.annotations.Nullable;

/** The future that an adaptive pool makes for a task. It remembers the task's class. */
public final class KindedFuture<T extends @Nullable Object> extends FutureTask<T> {
  final int kind;

  public KindedFuture(Callable<T> task) {
    super(task);
    kind = task.getClass().hashCode();
  }

  public KindedFuture(Runnable task, T result) {
    super(task, result);
    kind = task.getClass().hashCode();
  }
}

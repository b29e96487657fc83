package dev.malthus.testkit;

import java.util.concurrent.Callable;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * One party to a concurrent test: a task on a daemon thread of its own.
 *
 * <pre>{@code
 * Actor<String> consumer = Actor.call("consumer", queue::take).awaitParked();
 * queue.put("a");
 * assertEquals("a", consumer.join());
 * }</pre>
 *
 * <p>Every wait fails with the actor's stack trace after {@link Await#DEADLINE}.
 *
 * @param <T> the type of the task's result
 */
public final class Actor<T extends @Nullable Object> {
  private final Thread thread;

  // Written by the actor's thread and read only once it has ended.
  private @Nullable T result;
  private @Nullable Throwable failure;

  private Actor(ThreadFactory threads, String name, Callable<T> task) {
    thread = threads.newThread(() -> perform(task));
    thread.setName(name);
    thread.setDaemon(true);
  }

  /**
   * Starts a task that has a result.
   *
   * @param <T> the type of the result
   * @param name the thread's name
   * @param task what the thread does
   * @return the started actor
   */
  public static <T extends @Nullable Object> Actor<T> call(String name, Callable<T> task) {
    return call(Thread::new, name, task);
  }

  /**
   * Starts a task on a special kind of thread, such as a virtual one.
   *
   * @param <T> the type of the result
   * @param threads makes the thread, without starting it
   * @param name the thread's name
   * @param task what the thread does
   * @return the started actor
   */
  public static <T extends @Nullable Object> Actor<T> call(
      ThreadFactory threads, String name, Callable<T> task) {
    Actor<T> actor = new Actor<>(threads, name, task);
    actor.thread.start();
    return actor;
  }

  /**
   * Starts a task that has no result.
   *
   * @param name the thread's name
   * @param task what the thread does
   * @return the started actor
   */
  public static Actor<@Nullable Void> run(String name, Action task) {
    return call(
        name,
        () -> {
          task.run();
          return null;
        });
  }

  private void perform(Callable<T> task) {
    try {
      result = task.call();
    } catch (Throwable thrown) {
      failure = thrown;
    }
  }

  /** {@return the thread that runs the task} */
  public Thread thread() {
    return thread;
  }

  /** {@return whether the task has returned or thrown, and its thread has ended} */
  public boolean isDone() {
    return !thread.isAlive();
  }

  /**
   * Interrupts the task.
   *
   * @return this actor
   */
  public Actor<T> interrupt() {
    thread.interrupt();
    return this;
  }

  /**
   * Waits until the task is parked, in the sense of {@link Await#parked}.
   *
   * @return this actor
   * @throws AssertionError if the task ends instead, or the deadline passes
   */
  public Actor<T> awaitParked() {
    Await.until(() -> "this thread parks: " + this, () -> isDone() || Await.isParked(thread));
    if (isDone()) {
      throw new AssertionError(thread.getName() + " should have parked, but " + outcome(), failure);
    }
    return this;
  }

  /**
   * Waits for the task to return.
   *
   * @return its result
   * @throws AssertionError if the task threw, with that as its cause, or the deadline passes
   */
  @SuppressWarnings("NullAway") // The result is null only if the task returned null as a T.
  public T join() {
    awaitEnd();
    if (failure != null) {
      throw new AssertionError(thread.getName() + " " + outcome(), failure);
    }
    return result;
  }

  /**
   * Waits for the task to throw.
   *
   * @param <X> the expected type
   * @param expected the expected type, or a supertype of it
   * @return what the task threw
   * @throws AssertionError if the task returned or threw something else, or the deadline passes
   */
  public <X extends Throwable> X joinFailure(Class<X> expected) {
    awaitEnd();
    if (!expected.isInstance(failure)) {
      throw new AssertionError(
          thread.getName() + " should have thrown " + expected.getName() + ", but " + outcome(),
          failure);
    }
    return expected.cast(failure);
  }

  private void awaitEnd() {
    long deadline = System.nanoTime() + Await.DEADLINE.toNanos();
    boolean interrupted = false;
    while (thread.isAlive() && deadline - System.nanoTime() > 0) {
      try {
        TimeUnit.NANOSECONDS.timedJoin(thread, deadline - System.nanoTime());
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
    if (thread.isAlive()) {
      throw Await.gaveUp("this thread ends: " + this);
    }
  }

  private String outcome() {
    return failure == null ? "returned " + result : "threw " + failure;
  }

  /** {@return the thread's name, state and stack trace} */
  @Override
  public String toString() {
    return Await.describe(thread);
  }
}

package dev.malthus.benchmarks.stress;

import static dev.malthus.benchmarks.stress.Checks.check;
import static dev.malthus.benchmarks.stress.Checks.checkEqual;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.malthus.pools.CrThreadPoolExecutor;
import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.CrBlockingQueue;
import dev.malthus.testkit.Await;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;

/** Every task must meet exactly one fate: run, rejected, removed or returned by shutdownNow. */
final class ExecutorSubject implements Subject {
  private static final int MOST_THREADS = 4;

  /** The elastic pool's factory fails twice in a row, once in this many calls. */
  private static final int FAILURE_PERIOD = 7;

  /** One instance, so that it can be told from every real failure. */
  @SuppressWarnings("StaticAssignmentOfThrowable")
  private static final RuntimeException PLANTED = new UnsupportedOperationException("planted");

  private final CrThreadPoolExecutor executor;
  private final int mostThreads;
  private final LongAdder unsettled = new LongAdder();
  private final LongAdder settledTwice = new LongAdder();

  private ExecutorSubject(CrThreadPoolExecutor executor, int mostThreads) {
    this.executor = executor;
    this.mostThreads = mostThreads;
  }

  static ExecutorSubject fixed(AdmissionPolicy policy, Threads kind) {
    return new ExecutorSubject(
        new CrThreadPoolExecutor(
            2,
            2,
            0,
            NANOSECONDS,
            new CrBlockingQueue<>(Integer.MAX_VALUE, policy),
            hushed(kind),
            new ThreadPoolExecutor.AbortPolicy()),
        MOST_THREADS);
  }

  static ExecutorSubject elastic(AdmissionPolicy policy, Threads kind, Dice dice) {
    return new ExecutorSubject(builder(policy, kind, dice).build(), MOST_THREADS);
  }

  /** Starts with a backlog beyond the first limit, of tasks that block, so that the limit moves. */
  static ExecutorSubject adaptive(AdmissionPolicy policy, Threads kind, Dice dice) {
    int most = 8 * Runtime.getRuntime().availableProcessors();
    ExecutorSubject subject =
        new ExecutorSubject(builder(policy, kind, dice).maxThreads(most).adaptive().build(), most);
    for (int task = 0; task < most; task++) {
      subject.submit(subject.new Task(dice.split(), 20 * dice.nanos()), dice);
    }
    return subject;
  }

  private static CrThreadPoolExecutor.Builder builder(
      AdmissionPolicy policy, Threads kind, Dice dice) {
    ThreadFactory sound = hushed(kind);
    AtomicInteger calls = new AtomicInteger();
    return CrThreadPoolExecutor.builder()
        .coreThreads(dice.below(2))
        .maxThreads(2)
        .keepAlive(Duration.ofNanos(dice.nanos()))
        .queueCapacity(dice.below(4))
        .blockWhenFull(dice.oneIn(2) ? Duration.ofDays(1) : Duration.ofNanos(dice.nanos()))
        .idlePolicy(policy)
        .submitterPolicy(policy)
        .threadFactory(
            task ->
                switch (calls.incrementAndGet() % FAILURE_PERIOD) {
                  case 2 -> null;
                  case 3 -> throw PLANTED;
                  default -> sound.newThread(task);
                });
  }

  /** Makes threads that report every failure but the planted one. */
  private static ThreadFactory hushed(Threads kind) {
    ThreadFactory factory = kind.factory();
    return task -> {
      Thread thread = Objects.requireNonNull(factory.newThread(task));
      Crew.showInReports(thread);
      thread.setUncaughtExceptionHandler(
          (dying, failure) -> {
            if (!PLANTED.equals(failure)) {
              Soak.abort("a worker failed", failure);
            }
          });
      return thread;
    };
  }

  @Override
  public void step(Dice dice) {
    Task task = new Task(dice.split(), 0);
    submit(task, dice);
    if (dice.oneIn(2)) {
      task.settled.join(); // Stalls if the task is stranded.
    }
  }

  private void submit(Task task, Dice dice) {
    try {
      executor.execute(task);
      if (dice.oneIn(16) && executor.remove(task)) {
        task.settle();
      }
    } catch (RejectedExecutionException rejected) {
      task.settle();
    }
  }

  @Override
  public void disturb(Dice dice) {
    int size = 1 + dice.below(mostThreads);
    boolean fixed = executor.getKeepAliveTime(NANOSECONDS) == 0;
    executor.setMaximumPoolSize(mostThreads);
    try {
      executor.setCorePoolSize(fixed ? size : dice.below(size + 1));
    } catch (UnsupportedOperationException failure) {
      // As in the JDK, the size has changed, and the factory's failure reaches this caller.
      check(PLANTED.equals(failure), "resizing fails only if the factory does");
    }
    executor.setMaximumPoolSize(size);
  }

  @Override
  public void shutDown(Dice dice) {
    List<Runnable> unstarted = List.of();
    if (dice.oneIn(2)) {
      executor.shutdown();
    } else {
      unstarted = executor.shutdownNow();
    }
    unstarted.forEach(task -> ((Task) task).settle());
  }

  @Override
  public void audit() throws InterruptedException {
    // Before the shutdown, whose interrupts would wake a forgotten worker.
    Await.until(() -> unsettled + " tasks have met their fate", () -> unsettled.sum() == 0);
    executor.shutdown();
    check(executor.awaitTermination(Await.DEADLINE.toNanos(), NANOSECONDS), "the pool terminates");
    checkEqual(0, settledTwice.sum(), "the tasks that met two fates");
    checkEqual(0, executor.getQueue().size(), "the tasks still queued");
  }

  private final class Task implements Runnable {
    final CompletableFuture<Boolean> settled = new CompletableFuture<>();
    private final Dice dice;
    private final long blockNanos;

    Task(Dice dice, long blockNanos) {
      this.blockNanos = blockNanos;
      this.dice = dice;
      unsettled.increment();
    }

    @Override
    public void run() {
      dice.dawdle();
      LockSupport.parkNanos(blockNanos);
      settle();
      if (dice.oneIn(64)) {
        Thread.currentThread().interrupt();
      } else if (dice.oneIn(256)) {
        throw PLANTED;
      }
    }

    void settle() {
      if (settled.complete(true)) {
        unsettled.decrement();
      } else {
        settledTwice.increment();
      }
    }
  }
}

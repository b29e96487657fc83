package dev.malthus.benchmarks.services;

import dev.malthus.benchmarks.contenders.ThreadPool;
import dev.malthus.benchmarks.driver.ClosedLoop;
import dev.malthus.benchmarks.driver.Load;
import dev.malthus.benchmarks.driver.LoadThreads;
import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.driver.Schedule;
import dev.malthus.benchmarks.driver.Service;
import dev.malthus.benchmarks.driver.Work;
import java.util.Map;
import java.util.concurrent.CompletionService;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;

/** Loads whose tasks differ, or compute for long. */
public final class MixedLoad {
  /**
   * Clients that each submit one task again and again.
   *
   * @param hidesClass whether they wrap it in a future of their own, as servers do
   */
  public record Group(int clients, Runnable task, boolean hidesClass) {}

  private MixedLoad() {}

  /** Sets up a load whose figures are those of one group, while another loads the same pool. */
  public static Load start(ThreadPool pool, Group measured, Group other) throws Exception {
    Service service =
        new Service() {
          @Override
          public Call newClient() {
            return () -> call(pool, measured);
          }

          @Override
          public void finish(long calls) throws Exception {
            pool.stopper().close();
          }
        };
    Load clients = new ClosedLoop(measured.clients(), LoadThreads::platform, 1).start(service);
    ExecutorService others = Executors.newCachedThreadPool(LoadThreads::platform);
    return new Load() {
      @Override
      public Map<Metric, Double> slice(long nanos) throws Exception {
        AtomicBoolean over = new AtomicBoolean();
        CompletionService<Long> loops = new ExecutorCompletionService<>(others);
        for (int client = 0; client < other.clients(); client++) {
          Future<Long> unused = loops.submit(() -> callUntil(over, pool, other));
        }
        try {
          return clients.slice(nanos);
        } finally {
          over.set(true);
          long unused = LoadThreads.sum(loops, other.clients(), 0);
        }
      }

      @Override
      public void warmUp(long nanos) throws Exception {
        slice(nanos);
      }

      @Override
      public void finish() throws Exception {
        others.shutdown();
        clients.finish();
      }
    };
  }

  private static long callUntil(AtomicBoolean over, ThreadPool pool, Group group) throws Exception {
    long calls = 0;
    while (!over.get() && call(pool, group)) {
      calls++;
    }
    return calls;
  }

  private static boolean call(ThreadPool pool, Group group) throws Exception {
    if (!group.hidesClass() && pool.executor() instanceof ExecutorService service) {
      return service.submit(group.task(), true).get();
    }
    FutureTask<Boolean> task = new FutureTask<>(group.task(), true);
    pool.executor().execute(task);
    return task.get();
  }

  /** Submits 100 tasks that each compute for so long, and counts the most that run at once. */
  public static Map<Metric, Double> mostAtOnce(ThreadPool pool, int millis, Schedule schedule)
      throws Exception {
    int turns = Work.turnsFor(1_000);
    AtomicBoolean over = new AtomicBoolean();
    AtomicInteger running = new AtomicInteger();
    AtomicInteger most = new AtomicInteger();
    for (int task = 0; task < 100; task++) {
      pool.executor()
          .execute(
              () -> {
                most.accumulateAndGet(running.incrementAndGet(), Math::max);
                for (int done = 0; done < millis && !over.get(); done++) {
                  Work.delay(turns);
                }
                running.decrementAndGet();
              });
    }
    Work.sleepUntil(System.nanoTime() + schedule.measuredNanos());
    double seen = most.get();
    over.set(true);
    pool.stopper().close();
    return Map.of(Metric.THREADS, seen);
  }
}

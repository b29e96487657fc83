package dev.malthus.benchmarks.services;

import dev.malthus.benchmarks.contenders.ThreadPool;
import dev.malthus.benchmarks.driver.ClosedLoop;
import dev.malthus.benchmarks.driver.LoadThreads;
import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.driver.Schedule;
import dev.malthus.benchmarks.driver.Service;
import dev.malthus.benchmarks.driver.Work;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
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

  /** Returns the figures of one group, while another loads the same pool. */
  public static Map<Metric, Double> measure(
      ThreadPool pool, Group measured, Group other, Schedule schedule) throws Exception {
    AtomicBoolean over = new AtomicBoolean();
    ExecutorService others = Executors.newCachedThreadPool(LoadThreads::platform);
    List<Future<?>> loops = new ArrayList<>();
    for (int client = 0; client < other.clients(); client++) {
      loops.add(
          others.submit(
              () -> {
                while (!over.get()) {
                  call(pool, other);
                }
                return true;
              }));
    }
    Service service =
        new Service() {
          @Override
          public Call newClient() {
            return () -> call(pool, measured);
          }

          @Override
          public void finish(long calls) throws Exception {
            over.set(true);
            for (Future<?> loop : loops) {
              loop.get();
            }
            pool.stopper().close();
          }
        };
    try {
      return new ClosedLoop(measured.clients(), LoadThreads::platform, 1)
          .measure(service, schedule);
    } finally {
      over.set(true);
      others.shutdown();
    }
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

package dev.malthus.benchmarks.driver;

import static dev.malthus.benchmarks.driver.Metric.REFUSED;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionService;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.LongAdder;
import org.HdrHistogram.Histogram;

/**
 * Drives a service with clients that each have a thread, and call again as soon as answered.
 *
 * @param clients how many clients there are
 * @param threads makes their threads
 * @param loadedShare the share of the warm-up that is spent under the load; the rest comes first,
 *     and is spent on one thread, since hundreds of runnable threads leave the compiler no CPU
 */
public record ClosedLoop(int clients, ThreadFactory threads, double loadedShare) {
  /** Connects the clients. The load takes over the service, and finishes it. */
  public Load start(Service service) throws Exception {
    List<Service.Call> calls = new ArrayList<>();
    for (int client = 0; client < clients; client++) {
      calls.add(service.newClient());
    }
    LongAdder made = new LongAdder();
    ExecutorService pool = Executors.newFixedThreadPool(clients, threads);
    return new Load() {
      @Override
      public Map<Metric, Double> slice(long nanos) throws Exception {
        return run(pool, calls, nanos, made);
      }

      @Override
      public void warmUp(long nanos) throws Exception {
        long loadedNanos = (long) (nanos * loadedShare);
        service.prepare(nanos - loadedNanos);
        if (loadedNanos > 0) {
          slice(loadedNanos);
        }
      }

      @Override
      public void finish() throws Exception {
        pool.shutdown();
        service.finish(made.sum());
      }
    };
  }

  /** Measures a service in one whole run. */
  public Map<Metric, Double> measure(Service service, Schedule schedule) throws Exception {
    SlicedTrial trial = () -> start(service);
    return trial.measure(schedule);
  }

  private Map<Metric, Double> run(
      ExecutorService pool, List<Service.Call> calls, long nanos, LongAdder made) throws Exception {
    Window window = new Window(clients);
    LongAdder served = new LongAdder();
    CompletionService<Long> loops = new ExecutorCompletionService<>(pool);
    for (Service.Call call : calls) {
      Future<Long> unused = loops.submit(() -> loop(call, window, nanos, served));
    }
    long total = LoadThreads.sum(loops, clients, nanos);
    window.close();
    made.add(total);
    Map<Metric, Double> figures = window.figures(served.sum());
    figures.put(REFUSED, 1 - (double) served.sum() / total);
    return figures;
  }

  private static long loop(Service.Call call, Window window, long nanos, LongAdder served)
      throws Exception {
    Histogram waits = window.enter();
    long now = System.nanoTime();
    do {
      long asked = now;
      if (call.make()) {
        served.increment();
      }
      now = System.nanoTime();
      waits.recordValue(now - asked);
    } while (now - window.openedNanos() < nanos);
    return waits.getTotalCount();
  }
}

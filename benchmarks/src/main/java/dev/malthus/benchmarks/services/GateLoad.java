package dev.malthus.benchmarks.services;

import dev.malthus.benchmarks.contenders.Gate;
import dev.malthus.benchmarks.driver.Check;
import dev.malthus.benchmarks.driver.ClosedLoop;
import dev.malthus.benchmarks.driver.LoadThreads;
import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.driver.OpenLoop;
import dev.malthus.benchmarks.driver.Schedule;
import dev.malthus.benchmarks.driver.Service;
import dev.malthus.benchmarks.driver.Work;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicInteger;

/** Callers pass a gate with a timeout, and hold what they get while they sleep. */
public final class GateLoad {
  private final Gate gate;
  private final int permits;
  private final int holdMillis;
  private final AtomicInteger inside = new AtomicInteger();

  /** Creates the load, which takes over a gate that admits so many callers at once. */
  public GateLoad(Gate gate, int permits, int holdMillis) {
    this.gate = gate;
    this.permits = permits;
    this.holdMillis = holdMillis;
  }

  private boolean pass(Runnable stopwatch) throws Exception {
    try (AutoCloseable grant = gate.entrance().enter()) {
      stopwatch.run();
      if (grant == null) {
        return false;
      }
      Check.equal("holders beyond the limit", 0, Math.max(0, inside.incrementAndGet() - permits));
      Work.sleep(holdMillis);
      inside.decrementAndGet();
      return true;
    }
  }

  /** Measures callers that each call again after a pause. Their waits include hold and pause. */
  public Map<Metric, Double> looping(
      int callers, ThreadFactory threads, int pauseMillis, Schedule schedule) throws Exception {
    Service service =
        new Service() {
          @Override
          public Call newClient() {
            return () -> {
              boolean served = pass(() -> {});
              Work.sleep(pauseMillis);
              return served;
            };
          }

          @Override
          public void finish(long calls) throws Exception {
            gate.stopper().close();
          }
        };
    return new ClosedLoop(callers, threads, 1).measure(service, schedule);
  }

  /** Measures random arrivals, each on its own thread, at a share of what the gate can serve. */
  public Map<Metric, Double> arriving(double load, Schedule schedule) throws Exception {
    ExecutorService callers = Executors.newCachedThreadPool(LoadThreads::platform);
    try {
      return new OpenLoop(load * permits * 1000 / holdMillis, true)
          .measure(callers, (number, stopwatch) -> pass(stopwatch), schedule);
    } finally {
      callers.shutdownNow();
      gate.stopper().close();
    }
  }
}

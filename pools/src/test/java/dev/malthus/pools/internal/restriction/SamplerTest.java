package dev.malthus.pools.internal.restriction;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.primitives.CrSemaphore;
import dev.malthus.primitives.McscrLock;
import dev.malthus.testkit.Action;
import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.io.File;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.junit.jupiter.api.Test;

/** The sampler and its census, on real threads. */
class SamplerTest implements Sampler.Client {
  private final Probe probe = Probe.choose();
  private final Costs costs = new Costs();
  private final AtomicInteger rises = new AtomicInteger();
  private final List<ObservedThread> threads = new CopyOnWriteArrayList<>();

  @Override
  public List<ObservedThread> threads() {
    return threads;
  }

  @Override
  public int heldBack() {
    return 1;
  }

  @Override
  public long completed() {
    return System.nanoTime();
  }

  @Override
  public void limitChanged(long now) {}

  @Override
  public void costsRose() {
    rises.incrementAndGet();
  }

  @Test
  void theClientHearsWhenCostlyTasksAreFirstSeen() {
    Sampler sampler =
        new Sampler(this, new ConcurrencyLimit(), "test", LimitRules::new, probe, () -> 2, 2);
    sampler.costs.record(0, 40_000_000, false);
    CrSemaphore backend = new CrSemaphore(0);
    Actor<?> task = start(backend::acquire);
    try {
      sampler.taskHeldBack();
      Await.until("it has heard", () -> rises.get() > 0);
    } finally {
      sampler.close();
      backend.release();
    }
    task.join();
  }

  @Test
  void theLimitFollowsAChangeInTheNumberOfProcessors() {
    AtomicInteger processors = new AtomicInteger(1);
    ConcurrencyLimit permits = new ConcurrencyLimit();
    Sampler sampler =
        new Sampler(this, permits, "test", LimitRules::new, probe, processors::get, 64);
    try {
      sampler.taskHeldBack();
      Await.until("it has sampled", () -> permits.limit() < LimitRules.baseLimit(1));
      processors.set(64);
      Await.until("it has counted again", () -> permits.limit() >= 64);
    } finally {
      sampler.close();
    }
  }

  @Test
  void theFirstLimitDoesNotTrustALargeNumberOfProcessors() {
    ConcurrencyLimit permits = new ConcurrencyLimit();
    new Sampler(this, permits, "test", LimitRules::new, probe, () -> 64, 16).close();
    assertEquals(LimitRules.baseLimit(16), permits.limit());
  }

  @Test
  void theLimitRisesOnceTheClocksHaveProvedMoreProcessors() {
    long start = System.nanoTime();
    threads.add(CpuClocksTest.threadWithClock(() -> 64 * (System.nanoTime() - start)));
    ConcurrencyLimit permits = new ConcurrencyLimit();
    Sampler sampler = new Sampler(this, permits, "test", LimitRules::new, probe, () -> 64, 1);
    try {
      sampler.taskHeldBack();
      Await.until("they count", () -> permits.limit() >= 64);
    } finally {
      sampler.close();
    }
  }

  @Test
  void aWaitForALockIsExcusedAndAnyOtherIsBlocked() {
    List<Lock> locks = List.of(new ReentrantLock(), new McscrLock());
    CrSemaphore backend = new CrSemaphore(0);
    locks.forEach(Lock::lock);
    List<Actor<?>> tasks =
        List.of(start(locks.get(0)::lock), start(locks.get(1)::lock), start(backend::acquire));
    Sample sample =
        new Census(probe, costs, new CpuClocks(2, System::nanoTime))
            .take(3, threads, System.nanoTime(), 2, 0, 0);
    locks.forEach(Lock::unlock);
    backend.release();
    tasks.forEach(Actor::join);
    assertEquals(List.of(2, 1, 0), List.of(sample.excused(), sample.blocked(), sample.runnable()));
  }

  @Test
  void aThreadWhoseStateCannotBeReadIsNotTakenForBlocked() {
    for (JvmThreads jvm : new JvmThreads[] {null, JvmThreads.ifAvailable()}) {
      assertTrue(new LinuxProbe(jvm).new ThreadWatch(new File("absent")).wantsProcessor(0));
    }
  }

  private Actor<?> start(Action task) {
    return Actor.run(
            "task",
            () -> {
              ObservedThread observed =
                  new ObservedThread(probe.watchCurrentThread(), costs, () -> false);
              observed.beginTask(0, false);
              threads.add(observed);
              task.run();
            })
        .awaitParked();
  }
}

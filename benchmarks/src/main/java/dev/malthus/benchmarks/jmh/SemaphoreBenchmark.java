package dev.malthus.benchmarks.jmh;

import dev.malthus.benchmarks.contenders.Permits;
import dev.malthus.benchmarks.driver.Check;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Setup;

/** Each thread acquires one of five permits, works, releases it, and works again. */
@SuppressWarnings("NullAway.Init") // JMH calls the set-up methods.
public class SemaphoreBenchmark extends Caller<SemaphoreBenchmark.Shared> {
  /** The semaphore. */
  public static class Shared extends Subject {
    Permits permits;

    /** Creates the semaphore. */
    @Setup
    @Override
    public void create() {
      permits = Permits.named(side, PoolBenchmark.SIZE);
    }

    @Override
    void finish(long steps) {
      Check.equal("permits at the end", PoolBenchmark.SIZE, permits.available().getAsInt());
    }
  }

  private Sections sections;

  /** Creates this thread's sections. */
  @Setup
  @Override
  public void start(Shared shared) {
    join(shared);
    sections = Sections.named(shared.work).get();
  }

  /** Takes one turn. */
  @Benchmark
  @Override
  public void step() throws InterruptedException {
    arrive();
    subject.permits.acquire().run();
    admit();
    sections.inside().run();
    subject.permits.release().run();
    sections.outside().run();
  }
}

package dev.malthus.benchmarks.jmh;

import dev.malthus.benchmarks.contenders.Locks;
import dev.malthus.benchmarks.contenders.Mutex;
import dev.malthus.benchmarks.driver.Check;
import java.util.function.Supplier;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** Each thread runs a critical section under one mutex, and then a section outside it. */
@SuppressWarnings("NullAway.Init") // JMH calls the set-up methods.
public class LockBenchmark extends Caller<LockBenchmark.Shared> {
  /** The mutex and what it guards. */
  public static class Shared extends Subject {
    /** Whether the mutex is built as perl builds it, from a flag, a lock and a condition. */
    @Param("false")
    public boolean onCondition;

    Mutex mutex;
    Supplier<Sections> sections;

    /** A failure of exclusion would lose counts. */
    long entries;

    /** Creates the mutex. */
    @Setup
    @Override
    public void create() {
      mutex = onCondition ? Mutex.onCondition(Locks.named(side)) : Mutex.named(side);
      sections = Sections.named(work);
    }

    @Override
    void finish(long steps) {
      Check.equal("critical sections counted", steps, entries);
    }
  }

  private Mutex mutex;
  private Runnable critical;
  private Runnable outside;

  /** Creates this thread's sections. */
  @Setup
  @Override
  public void start(Shared shared) {
    join(shared);
    Sections own = shared.sections.get();
    // The thread keeps its own reference, as the count beside the shared one is always changing.
    mutex = shared.mutex;
    outside = own.outside();
    critical =
        () -> {
          admit();
          own.inside().run();
          shared.entries++;
        };
  }

  /** Takes one turn. */
  @Benchmark
  @Override
  public void step() throws InterruptedException {
    arrive();
    mutex.run(critical);
    outside.run();
  }
}

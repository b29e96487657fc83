package dev.malthus.pools;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.CrBlockingQueue;
import dev.malthus.testkit.ExecutorServiceContract;
import dev.malthus.testkit.ThreadPoolExecutorContract;
import java.time.Duration;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import org.junit.jupiter.api.Nested;

class ExecutorContractTest {
  @Nested
  class Fixed extends Suite {
    Fixed() {
      super(AdmissionPolicy.lifo());
    }

    @Override
    protected ThreadPoolExecutor newFixedPool(int threads, ThreadFactory factory) {
      return CrExecutors.newFixedThreadPool(threads, factory);
    }
  }

  @Nested
  class BuiltLifo extends Suite {
    BuiltLifo() {
      super(AdmissionPolicy.lifo());
    }
  }

  @Nested
  class BuiltMostlyLifo extends Suite {
    BuiltMostlyLifo() {
      super(AdmissionPolicy.mostlyLifo());
    }
  }

  @Nested
  class BuiltFifo extends Suite {
    BuiltFifo() {
      super(AdmissionPolicy.fifo());
    }
  }

  @Nested
  class BuiltPaper extends Suite {
    BuiltPaper() {
      super(Policies.PAPER);
    }
  }

  @Nested
  class BuiltImpatient extends Suite {
    BuiltImpatient() {
      super(Policies.IMPATIENT);
    }
  }

  /** Starts threads only on demand, and counts its room. */
  @Nested
  class BuiltWithoutCore extends ExecutorServiceContract {
    @Override
    protected ExecutorService newFixedPool(int threads, ThreadFactory factory) {
      return CrThreadPoolExecutor.builder()
          .maxThreads(threads)
          .queueCapacity(1_000_000)
          .threadFactory(factory)
          .build();
    }
  }

  @Nested
  class Adaptive extends ExecutorServiceContract {
    @Override
    protected ExecutorService newFixedPool(int threads, ThreadFactory factory) {
      return CrExecutors.newAdaptiveThreadPool(threads, factory);
    }
  }

  @Nested
  class AdaptiveWithCore extends Suite {
    AdaptiveWithCore() {
      super(AdmissionPolicy.lifo());
    }

    @Override
    CrThreadPoolExecutor.Builder builder() {
      return super.builder().adaptive();
    }
  }

  @Nested
  class AdaptiveWithPortableProbe extends ExecutorServiceContract {
    @Override
    protected ExecutorService newFixedPool(int threads, ThreadFactory factory) {
      return AdaptiveExecutorTest.withProbe(
          "portable", CrThreadPoolExecutor.builder().maxThreads(threads).threadFactory(factory));
    }
  }

  abstract static class Suite extends ThreadPoolExecutorContract {
    private final AdmissionPolicy idlePolicy;

    Suite(AdmissionPolicy idlePolicy) {
      this.idlePolicy = idlePolicy;
    }

    CrThreadPoolExecutor.Builder builder() {
      return CrThreadPoolExecutor.builder();
    }

    @Override
    protected ThreadPoolExecutor newFixedPool(int threads, ThreadFactory factory) {
      return builder()
          .coreThreads(threads)
          .maxThreads(threads)
          .keepAlive(Duration.ZERO)
          .idlePolicy(idlePolicy)
          .threadFactory(factory)
          .build();
    }

    /** A built pool has no hooks, so this is a subclass over a queue with the same policy. */
    @Override
    protected ThreadPoolExecutor newHookedPool(int threads, ThreadFactory factory, Hooks hooks) {
      CrBlockingQueue<Runnable> queue = new CrBlockingQueue<>(Integer.MAX_VALUE, idlePolicy);
      return new CrThreadPoolExecutor(
          threads, threads, 0, SECONDS, queue, factory, new ThreadPoolExecutor.AbortPolicy()) {
        @Override
        protected void beforeExecute(Thread worker, Runnable task) {
          hooks.beforeExecute(worker, task);
        }

        @Override
        protected void afterExecute(Runnable task, Throwable failure) {
          hooks.afterExecute(task, failure);
        }

        @Override
        protected void terminated() {
          hooks.terminated();
        }
      };
    }
  }
}

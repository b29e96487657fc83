package dev.malthus.pools;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.pools.internal.executor.IdleFirstQueue;
import java.util.List;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MissingWorkerTest {
  @RegisterExtension final Warnings warnings = new Warnings();

  @ParameterizedTest
  @CsvSource({"unable to create native thread, 1", "Java heap space, 0"})
  void aWorkerThatCannotStartAnotherKeepsItsTaskAndLogsUnlessTheHeapIsFull(String lack, int logged)
      throws Exception {
    Tasks tasks = new Tasks();
    IdleFirstQueue queue = new IdleFirstQueue(tasks);
    ThreadPoolExecutor pool =
        new ThreadPoolExecutor(
            2,
            2,
            1,
            SECONDS,
            queue,
            worker -> {
              throw new OutOfMemoryError(lack);
            });
    Runnable first = () -> {};
    Runnable second = () -> {};
    // The second submitter has counted on the same idle worker as the first.
    tasks.whileIdle = () -> queue.offerToIdleWorker(first, pool) && tasks.add(second);

    assertSame(first, queue.poll(1, SECONDS));

    assertEquals(logged, warnings.logged.size());
    assertEquals(List.of(second), pool.shutdownNow());
  }

  @SuppressWarnings("serial")
  private static final class Tasks extends LinkedBlockingQueue<Runnable> {
    BooleanSupplier whileIdle;

    @Override
    public Runnable poll(long timeout, TimeUnit unit) {
      assertTrue(whileIdle.getAsBoolean());
      return poll();
    }
  }
}

package dev.malthus.pools;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.common.util.concurrent.Futures;
import com.google.common.util.concurrent.ListenableFuture;
import com.google.common.util.concurrent.ListeningExecutorService;
import com.google.common.util.concurrent.MoreExecutors;
import dev.malthus.primitives.CrBlockingQueue;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.core.task.TaskRejectedException;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;

/** The recipes of docs/frameworks.md that need no server. The others are in pools/recipes. */
class FrameworksTest extends ExecutorFixture {
  @Test
  void springRunsTasksOverOurQueue() throws Exception {
    // begin spring
    ThreadPoolTaskExecutor executor =
        new ThreadPoolTaskExecutor() {
          @Override
          protected BlockingQueue<Runnable> createQueue(int capacity) {
            return capacity > 0
                ? CrBlockingQueue.forWorkers(capacity)
                : super.createQueue(capacity);
          }
        };
    executor.setCorePoolSize(4);
    executor.setMaxPoolSize(4);
    executor.setQueueCapacity(100);
    executor.initialize();
    // end spring
    try {
      List<Blocker> tasks = Stream.generate(() -> submitBlocker(executor)).limit(104).toList();
      assertInstanceOf(CrBlockingQueue.class, executor.getThreadPoolExecutor().getQueue());
      assertEquals(100, executor.getQueueSize());
      assertThrows(TaskRejectedException.class, () -> submitBlocker(executor));
      tasks.forEach(Blocker::release);
      tasks.forEach(Blocker::awaitStart);
      assertEquals("done", executor.submitCompletable(() -> "done").get());
    } finally {
      executor.shutdown();
    }
  }

  @Test
  void completableFuturesRunTheirStagesOnOurExecutor() throws Exception {
    // begin completable-future
    ExecutorService executor = CrExecutors.newFixedThreadPool(64);
    CompletableFuture<Integer> price = CompletableFuture.supplyAsync(() -> 40, executor);
    CompletableFuture<Integer> tax = CompletableFuture.supplyAsync(() -> 2, executor);
    int total = price.thenCombineAsync(tax, Integer::sum, executor).join();
    // end completable-future
    finish(executor);
    assertEquals(42, total);
    assertEquals(3, ((ThreadPoolExecutor) executor).getCompletedTaskCount());
  }

  @Test
  void guavaDecoratesAndStopsOurExecutor() throws Exception {
    // begin guava
    ListeningExecutorService executor =
        MoreExecutors.listeningDecorator(CrExecutors.newFixedThreadPool(64));
    ListenableFuture<String> page = executor.submit(() -> "malthus");
    int length = Futures.transform(page, String::length, executor).get();
    boolean stopped = MoreExecutors.shutdownAndAwaitTermination(executor, Duration.ofSeconds(30));
    // end guava
    assertEquals(7, length);
    assertTrue(stopped);
  }

  @Test
  void guavaTurnsABuiltPoolsThreadsIntoDaemons() throws Exception {
    ExecutorService exiting = MoreExecutors.getExitingExecutorService(build(upTo(2).name("jobs")));
    Thread worker = exiting.submit(Thread::currentThread).get();
    assertTrue(worker.isDaemon());
    assertEquals("jobs-1", worker.getName());
  }
}

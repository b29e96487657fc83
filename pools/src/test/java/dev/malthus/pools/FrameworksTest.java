package dev.malthus.pools;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.common.util.concurrent.Futures;
import com.google.common.util.concurrent.ListenableFuture;
import com.google.common.util.concurrent.ListeningExecutorService;
import com.google.common.util.concurrent.MoreExecutors;
import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.CrBlockingQueue;
import dev.malthus.testkit.Race;
import java.io.InputStream;
import java.net.Proxy;
import java.net.URI;
import java.net.URL;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.util.Callback;
import org.eclipse.jetty.util.thread.ExecutorThreadPool;
import org.junit.jupiter.api.Test;
import org.springframework.core.task.TaskRejectedException;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;

/** The recipes of docs/frameworks.md; {@link ManualTest} keeps the two alike. */
class FrameworksTest extends ExecutorFixture {
  @Test
  void springRunsTasksOverOurQueue() throws Exception {
    // begin spring
    ThreadPoolTaskExecutor executor =
        new ThreadPoolTaskExecutor() {
          @Override
          protected BlockingQueue<Runnable> createQueue(int capacity) {
            return capacity > 0
                ? new CrBlockingQueue<>(capacity, AdmissionPolicy.lifo())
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

  @Test
  void jettyServesRequestsOnOurExecutor() throws Exception {
    // begin jetty
    CrThreadPoolExecutor executor =
        CrThreadPoolExecutor.builder().coreThreads(8).maxThreads(200).build();
    Server server = new Server(new ExecutorThreadPool(executor));
    // end jetty
    ServerConnector connector = new ServerConnector(server, 1, 1);
    connector.setHost("127.0.0.1");
    server.addConnector(connector);
    server.setHandler(new Echo());
    server.start();
    try {
      AtomicInteger requests = new AtomicInteger();
      Race.run(
          12,
          () -> {
            for (int count = 0; count < 5; count++) {
              String path = "/" + requests.incrementAndGet();
              URL url = URI.create("http://127.0.0.1:" + connector.getLocalPort() + path).toURL();
              try (InputStream body = url.openConnection(Proxy.NO_PROXY).getInputStream()) {
                assertEquals(path, new String(body.readAllBytes(), UTF_8));
              }
            }
          });
    } finally {
      server.stop();
    }
    assertTrue(executor.isShutdown());
    finish(executor);
    assertTrue(executor.getCompletedTaskCount() > 0);
  }

  private static final class Echo extends Handler.Abstract {
    @Override
    public boolean handle(Request request, Response response, Callback callback) {
      Content.Sink.write(response, true, request.getHttpURI().getPath(), callback);
      return true;
    }
  }
}

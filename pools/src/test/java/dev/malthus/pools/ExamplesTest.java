package dev.malthus.pools;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.CrBlockingQueue;
import dev.malthus.primitives.CrSemaphore;
import dev.malthus.primitives.McscrLock;
import dev.malthus.primitives.WaitStats;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.WritableByteChannel;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.Lock;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

/** The manual's examples; {@link ManualTest} keeps the two alike. */
class ExamplesTest extends ExecutorFixture {
  @Test
  void theSwapsWork() throws Exception {
    // begin swap
    ExecutorService pool = CrExecutors.newFixedThreadPool(32); // was Executors.newFixedThreadPool
    BlockingQueue<String> queue = new CrBlockingQueue<>(256); // was new LinkedBlockingQueue<>(256)
    CrSemaphore permits = new CrSemaphore(5); // was new Semaphore(5)
    CrLimiter limiter = CrLimiter.builder().maxCallers(180).build(); // in front of your requests
    // end swap
    assertTrue(pool.submit(() -> queue.add("element")).get());
    assertEquals(5, permits.drainPermits());
    limiter.acquire().close();
    assertEquals(1, limiter.stats().admitted());
    finish(pool);
  }

  @Test
  void aSemaphoreTurnsAwayTheCallsThatItCannotServeInTime() throws Exception {
    // begin gate
    CrSemaphore backend = new CrSemaphore(8, AdmissionPolicy.adaptiveLifo(Duration.ofMillis(20)));
    Callable<String> request =
        () -> {
          if (!backend.tryAcquire(250, MILLISECONDS)) {
            return "busy";
          }
          try {
            return "answer"; // call the backend here
          } finally {
            backend.release();
          }
        };
    // end gate
    assertEquals("answer", request.call());
    assertEquals(8, backend.drainPermits());
    assertEquals("busy", request.call());
  }

  @Test
  void aLimiterAnswersOrRefuses() throws Exception {
    // begin limiter
    CrLimiter limiter = CrLimiter.builder().name("requests").maxCallers(180).build();
    Callable<Integer> request =
        () -> {
          try (Permit permit = limiter.tryAcquire("/search", Duration.ofMillis(300)).orElse(null)) {
            return permit == null ? 503 : 200; // with a permit, do the work here
          }
        };
    // end limiter
    assertEquals(200, request.call());
    assertEquals(0, limiter.stats().inUse());
  }

  @Test
  void thePrimitivesStandInForTheJdks() {
    // begin primitives
    Lock lock = new McscrLock(); // was new ReentrantLock()
    Lock fair = new McscrLock(AdmissionPolicy.fifo()); // was new ReentrantLock(true)
    CrSemaphore permits = new CrSemaphore(8); // was new Semaphore(8)
    BlockingQueue<String> queue = new CrBlockingQueue<>(100); // was new ArrayBlockingQueue<>(100)
    // end primitives
    assertFalse(assertInstanceOf(McscrLock.class, lock).isFair());
    assertTrue(assertInstanceOf(McscrLock.class, fair).isFair());
    assertEquals(8, permits.availablePermits());
    assertEquals(100, queue.remainingCapacity());
  }

  @Test
  void theAdaptivePoolTellsItsLimit() {
    // begin adaptive-limit
    CrThreadPoolExecutor pool = CrExecutors.newAdaptiveThreadPool(200);
    int limit = pool.getConcurrencyLimit(); // how many tasks may run just now
    int heldBack = pool.getHeldBackCount(); // how many wait only because of that
    // end adaptive-limit
    stoppedAfterTest(pool);
    assertEquals(Math.min(64, 4 * Runtime.getRuntime().availableProcessors()), limit);
    assertEquals(0, heldBack);
  }

  @Test
  void theJdksConstructorTakesAQueueForWorkers() throws Exception {
    // begin constructor
    ThreadPoolExecutor pool =
        new CrThreadPoolExecutor(4, 16, 60, SECONDS, CrBlockingQueue.forWorkers(1_000));
    // end constructor
    assertEquals(42, pool.submit(() -> 42).get());
    finish(pool);
  }

  @Test
  void theBuiltPoolNamesItsThreads() throws Exception {
    // begin builder
    CrThreadPoolExecutor orders =
        CrThreadPoolExecutor.builder()
            .name("orders")
            .coreThreads(4)
            .maxThreads(64)
            .keepAlive(Duration.ofSeconds(30))
            .queueCapacity(1_000)
            .blockWhenFull(Duration.ofSeconds(2))
            .build();
    // end builder
    assertEquals(
        "orders-1", stoppedAfterTest(orders).submit(Thread::currentThread).get().getName());
  }

  @Test
  void theBatchWriterShutsDownWithoutLosingARow() throws Exception {
    ExecutorService threads = stoppedAfterTest(CrExecutors.newFixedThreadPool(1));
    List<String> input = Collections.nCopies(10_000, "a row");
    List<String> table = new ArrayList<>();
    // begin queue
    CrBlockingQueue<String> rows = new CrBlockingQueue<>(1_000);
    Callable<Void> writeBatches =
        () -> {
          List<String> batch = new ArrayList<>();
          while (rows.takeBatch(batch, 500, Duration.ofMillis(5)) > 0) {
            table.addAll(batch); // one round trip to the database
            batch.clear();
          }
          return null;
        };
    Future<Void> writer = threads.submit(writeBatches);

    for (String row : input) {
      rows.put(row); // waits while the queue is full
    }

    rows.completeAdding(); // from now on, put throws
    writer.get(); // every row that was accepted has been written
    // end queue
    assertEquals(input, table);
  }

  @Test
  void aLeaseInAnAsyncStageIsClosedThoughTheFutureHasTimedOut() throws Exception {
    ExecutorService executor = stoppedAfterTest(CrExecutors.newFixedThreadPool(1));
    CrResourcePool<String> pool = CrResourcePool.builder(() -> "session").maxSize(1).build();
    Lease<String> blocking = pool.acquire();
    // begin async-lease
    Supplier<Integer> query =
        () -> {
          try (Lease<String> lease = pool.acquire(Duration.ofSeconds(10))) {
            return lease.get().length(); // return the result, never the lease
          } catch (InterruptedException | TimeoutException e) {
            throw new CompletionException(e);
          }
        };
    CompletableFuture<Integer> result =
        CompletableFuture.supplyAsync(query, executor).orTimeout(100, MILLISECONDS);
    // end async-lease
    assertThrows(CompletionException.class, result::join);
    blocking.close();
    finish(executor);
    assertEquals(1, pool.stats().idle());
  }

  @Test
  void aBufferIsLentForOneWrite() throws Exception {
    ByteArrayOutputStream written = new ByteArrayOutputStream();
    WritableByteChannel channel = Channels.newChannel(written);
    // begin buffer-pool
    CrBufferPool buffers = CrBufferPool.direct(16, 64 * 1024);

    try (Lease<ByteBuffer> lease = buffers.acquire()) {
      ByteBuffer buffer = lease.get().put("hello".getBytes(UTF_8)).flip();
      while (buffer.hasRemaining()) {
        channel.write(buffer);
      }
    }
    // end buffer-pool
    assertEquals("hello", written.toString(UTF_8));
    assertEquals(1, buffers.stats().idle());
  }

  @Test
  void statsCountATimeout() throws Exception {
    // begin stats
    CrSemaphore semaphore = new CrSemaphore(0);
    boolean acquired = semaphore.tryAcquire(5, MILLISECONDS);
    WaitStats stats = semaphore.stats(); // timeouts() is 1, and longestWait() at least 5 ms
    // end stats
    assertFalse(acquired);
    assertEquals(1, stats.timeouts());
    assertTrue(stats.longestWait().toMillis() >= 5);
  }
}

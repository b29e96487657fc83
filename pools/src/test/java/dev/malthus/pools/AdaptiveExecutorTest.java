package dev.malthus.pools;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import dev.malthus.pools.internal.restriction.Sampler;
import dev.malthus.testkit.Await;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** The adaptive pool on real threads, under each probe. */
class AdaptiveExecutorTest extends ExecutorFixture {
  private static final String PROBE = "dev.malthus.pools.probe";
  private static final int BASE = 4 * Runtime.getRuntime().availableProcessors();
  private static final int THREADS = 4 * BASE;

  static CrThreadPoolExecutor withProbe(String probe, CrThreadPoolExecutor.Builder builder) {
    System.setProperty(PROBE, probe);
    try {
      return builder.adaptive().build();
    } finally {
      System.clearProperty(PROBE);
    }
  }

  @Test
  void withoutAProbeThePoolIsPlainAndSaysSo() {
    CrThreadPoolExecutor pool = stoppedAfterTest(withProbe("none", upTo(THREADS)));
    assertFalse(pool.isAdaptive());
    assertEquals(THREADS, pool.getConcurrencyLimit());
    assertTrue(pool.toString().endsWith("not adaptive: threads cannot be observed here]"));
    Stream.generate(() -> submitBlocker(pool)).limit(THREADS).forEach(Blocker::awaitStart);
  }

  @Test
  void anUnknownProbeIsRefusedByName() {
    String message =
        assertThrows(IllegalArgumentException.class, () -> withProbe("psychic", upTo(1)))
            .getMessage();
    assertTrue(message.contains(PROBE) && message.contains("psychic"), message);
  }

  @Test
  void otherPoolsHoldNothingBack() {
    for (CrThreadPoolExecutor pool :
        List.of(build(upTo(2)), stoppedAfterTest(CrExecutors.newFixedThreadPool(2)))) {
      Stream.generate(() -> submitBlocker(pool)).limit(3).toList().get(1).awaitStart();
      assertFalse(pool.isAdaptive());
      assertEquals(2, pool.getConcurrencyLimit());
      assertEquals(0, pool.getHeldBackCount());
    }
  }

  @Nested
  @EnabledOnOs(OS.LINUX)
  class Linux extends Suite {
    Linux() {
      super("linux");
    }
  }

  @Nested
  class Portable extends Suite {
    Portable() {
      super("portable");
    }
  }

  /** Keeps a processor busy until it is released or interrupted. */
  static final class Spinner implements Runnable {
    volatile boolean started;
    volatile boolean released;

    @Override
    public void run() {
      started = true;
      while (!released && !Thread.currentThread().isInterrupted()) {
        Thread.onSpinWait();
      }
    }
  }

  private static void passThrough(ReentrantLock lock) {
    lock.lock();
    try {
      assertTrue(lock.isHeldByCurrentThread());
    } finally {
      lock.unlock();
    }
  }

  private static void compute() {
    long end = System.nanoTime() + MILLISECONDS.toNanos(1);
    while (end - System.nanoTime() > 0) {
      Thread.onSpinWait();
    }
  }

  abstract static class Suite extends ExecutorFixture {
    private final String probe;

    Suite(String probe) {
      this.probe = probe;
    }

    private CrThreadPoolExecutor adaptive(CrThreadPoolExecutor.Builder builder) {
      return stoppedAfterTest(withProbe(probe, builder));
    }

    /** Keeps a task for each thread in the pool, until it shuts down. */
    private static void flood(CrThreadPoolExecutor pool, Runnable work) {
      Runnable task =
          new Runnable() {
            @Override
            public void run() {
              work.run();
              pool.getQueue().offer(this);
            }
          };
      for (int count = 0; count < THREADS; count++) {
        pool.execute(task);
      }
    }

    private static void awaitRestriction(CrThreadPoolExecutor pool) {
      long enough = pool.getCompletedTaskCount() + 2L * THREADS;
      Await.until(
          () -> "few tasks run: " + pool,
          () ->
              pool.getCompletedTaskCount() > enough
                  && pool.getConcurrencyLimit() <= BASE
                  && pool.getActiveCount() <= BASE
                  && pool.getHeldBackCount() >= THREADS - BASE);
    }

    private static List<Spinner> submitSpinners(CrThreadPoolExecutor pool, int count) {
      // Starting a thread takes long once the processors are busy.
      pool.setCorePoolSize(count);
      pool.prestartAllCoreThreads();
      pool.setCorePoolSize(0);
      List<Spinner> spinners = Stream.generate(Spinner::new).limit(count).toList();
      spinners.forEach(pool::execute);
      return spinners;
    }

    @Test
    void theLimitRisesWhileTasksBlockAndComesDownWhenTheyCompute() {
      CrThreadPoolExecutor pool = adaptive(upTo(THREADS));
      assertTrue(pool.isAdaptive());
      AtomicReference<Runnable> work = new AtomicReference<>(AdaptiveExecutorTest::compute);
      flood(pool, () -> work.get().run());
      awaitRestriction(pool);
      assertTrue(pool.toString().matches(".*, limit \\d+, held back \\d+]"), pool::toString);
      work.set(() -> LockSupport.parkNanos(MILLISECONDS.toNanos(20)));
      Await.until(() -> "all tasks run: " + pool, () -> pool.getActiveCount() == THREADS);
      work.set(AdaptiveExecutorTest::compute);
      awaitRestriction(pool);
    }

    @Test
    void theFirstLimitReturnsOnceAStandingBacklogHasDrained() {
      CrThreadPoolExecutor pool = adaptive(upTo(THREADS));
      int first = pool.getConcurrencyLimit();
      flood(pool, AdaptiveExecutorTest::compute);
      Await.until(() -> "the limit falls: " + pool, () -> pool.getConcurrencyLimit() < BASE);
      Await.until(
          () -> "the limit returns: " + pool,
          () -> {
            pool.getQueue().clear();
            return pool.getConcurrencyLimit() >= first;
          });
    }

    @Test
    void tasksThatWaitForALockLeaveRoomForOthers() throws Exception {
      CrThreadPoolExecutor pool = adaptive(upTo(THREADS + 1));
      ReentrantLock lock = new ReentrantLock();
      lock.lock();
      try {
        for (int count = 0; count < THREADS; count++) {
          pool.execute(() -> passThrough(lock));
        }
        assertEquals(1, pool.submit(() -> 1).get());
        Await.until("all wait for the lock", () -> lock.getQueueLength() == THREADS);
      } finally {
        lock.unlock();
      }
    }

    @Test
    void tasksThatComputeInNativeCodeAreHeldBackToo() {
      byte[] input = new byte[50_000];
      new Random(1).nextBytes(input);
      CrThreadPoolExecutor pool = adaptive(upTo(THREADS));
      flood(
          pool,
          () -> {
            Deflater deflater = new Deflater();
            deflater.setInput(input);
            deflater.finish();
            deflater.deflate(new byte[2 * input.length]);
            deflater.end();
          });
      Duration cpuBefore = processCpu();
      long start = System.nanoTime();
      try {
        awaitRestriction(pool);
      } catch (AssertionError unrestricted) {
        // As the manual says, the portable probe sees this only while the pool gets the processors.
        double used =
            (double) processCpu().minus(cpuBefore).toNanos() / (System.nanoTime() - start);
        assumeFalse(
            probe.equals("portable") && used < 0.75 * Runtime.getRuntime().availableProcessors());
        throw unrestricted;
      }
    }

    private static Duration processCpu() {
      return ProcessHandle.current().info().totalCpuDuration().orElseThrow();
    }

    @Test
    void tasksThatBlockOnSocketsForGoodLeaveRoomForOthers() throws Exception {
      CrThreadPoolExecutor pool = adaptive(upTo(THREADS + 1));
      AtomicInteger accepting = new AtomicInteger();
      List<ServerSocket> servers = new ArrayList<>();
      try {
        for (int count = 0; count < THREADS; count++) {
          ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
          servers.add(server);
          Callable<Socket> accept =
              () -> {
                accepting.incrementAndGet();
                return server.accept();
              };
          var unused = pool.submit(accept);
          pool.execute(() -> {});
        }
        Await.until(
            () -> "all accept: " + pool,
            () -> accepting.get() == THREADS && pool.getConcurrencyLimit() > THREADS);
        assertEquals(1, pool.submit(() -> 1).get());
      } finally {
        for (ServerSocket server : servers) {
          server.close();
        }
      }
    }

    @Test
    void tasksThatSpinUntilAllHaveStartedAllStart() {
      List<Spinner> spinners = submitSpinners(adaptive(upTo(THREADS)), BASE + BASE / 2);
      Await.until("all start", () -> spinners.stream().allMatch(spinner -> spinner.started));
    }

    @Test
    void aTaskThatIsHeldBackHasNotStartedAndCanBeTakenOut() {
      CrThreadPoolExecutor pool = adaptive(upTo(THREADS));
      List<Spinner> spinners = submitSpinners(pool, THREADS);
      Spinner last = spinners.get(THREADS - 1);
      assertTrue(pool.getHeldBackCount() > 1, pool::toString);
      assertTrue(pool.remove(last));
      List<Runnable> returned = pool.shutdownNow();
      assertFalse(returned.isEmpty());
      assertEquals(spinners.subList(THREADS - 1 - returned.size(), THREADS - 1), returned);
      Await.until("the pool terminates", pool::isTerminated);
      for (Spinner spinner : spinners) {
        assertEquals(!spinner.equals(last) && !returned.contains(spinner), spinner.started);
      }
    }

    @Test
    void holdingBackCausesNoRejectionAndThePoolIsStillFullAtItsBound() {
      CrThreadPoolExecutor pool = adaptive(upTo(THREADS).queueCapacity(0));
      submitSpinners(pool, THREADS);
      assertThrows(RejectedExecutionException.class, () -> submitBlocker(pool));
      assertTrue(pool.getQueue().size() > 0, pool::toString);
    }

    @Test
    void tasksThatAreHeldBackStillRunAndMeetAfterShutdown() throws Exception {
      CrThreadPoolExecutor pool = adaptive(upTo(THREADS).keepAlive(Duration.ZERO));
      List<Spinner> spinners = submitSpinners(pool, BASE);
      CountDownLatch meeting = new CountDownLatch(THREADS);
      for (int count = 0; count < THREADS; count++) {
        var unused =
            pool.submit(
                () -> {
                  meeting.countDown();
                  meeting.await();
                  return null;
                });
      }
      pool.shutdown();
      spinners.forEach(spinner -> spinner.released = true);
      finish(pool);
      assertEquals(BASE + THREADS, pool.getCompletedTaskCount());
    }

    @Test
    void aLimitThatWasRaisedDoesNotOutliveItsTasks() {
      CrThreadPoolExecutor pool = adaptive(upTo(THREADS).name("raised"));
      List<Blocker> tasks = Stream.generate(() -> submitBlocker(pool)).limit(THREADS).toList();
      tasks.forEach(Blocker::awaitStart);
      Await.parked(sampler("raised").orElseThrow());
      tasks.forEach(Blocker::release);
      Await.until(() -> "the limit falls: " + pool, () -> pool.getConcurrencyLimit() <= BASE);
    }

    @Test
    void theSamplerStartsOnDemandRestsBesideBlockedTasksAndEndsWithThePool() throws Exception {
      CrThreadPoolExecutor pool = adaptive(upTo(THREADS).name("sampled"));
      assertEquals(1, pool.submit(() -> 1).get());
      assertEquals(Optional.empty(), sampler("sampled"));
      List<Blocker> tasks = Stream.generate(() -> submitBlocker(pool)).limit(THREADS).toList();
      tasks.forEach(Blocker::awaitStart);
      Thread sampler = sampler("sampled").orElseThrow();
      assertTrue(sampler.isDaemon());
      assertNotSame(tasks.get(0).thread.getThreadGroup(), sampler.getThreadGroup());
      sampler.interrupt();
      Await.until(
          "the sampler rests",
          () -> !sampler.isInterrupted() && LockSupport.getBlocker(sampler) == Sampler.AT_REST);
      tasks.forEach(Blocker::release);
      finish(pool);
      Await.until("the sampler ends", () -> !sampler.isAlive());
    }

    private static Optional<Thread> sampler(String pool) {
      return Thread.getAllStackTraces().keySet().stream()
          .filter(thread -> thread.getName().matches("malthus-sampler .* " + pool))
          .findAny();
    }
  }
}

package dev.malthus.pools;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.malthus.pools.AdaptiveExecutorTest.Spinner;
import dev.malthus.testkit.Await;
import dev.malthus.testkit.Race;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.ThreadPoolExecutor.CallerRunsPolicy;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a plain pool would finish or accept, an adaptive one does too, under each probe. */
@ParameterizedClass
@ValueSource(strings = {"linux", "portable"})
class MixedWorkTest extends ExecutorFixture {
  private static final int BASE = 4 * Runtime.getRuntime().availableProcessors();
  private static final int THREADS = 8 * BASE;

  @Parameter String probe;

  @BeforeEach
  void requireTheProbe() {
    assumeTrue(probe.equals("portable") || System.getProperty("os.name").equals("Linux"));
  }

  private CrThreadPoolExecutor adaptive(CrThreadPoolExecutor.Builder builder) {
    return stoppedAfterTest(AdaptiveExecutorTest.withProbe(probe, builder));
  }

  /** Every task that goes this way has the same class, as in a server. */
  private static Future<?> ofOneClass(ExecutorService pool, Runnable task) {
    FutureTask<?> future = new FutureTask<>(task, null);
    pool.execute(future);
    return future;
  }

  /** Starts busy tasks, more than the pool will run while it sees none of them end. */
  private static List<Spinner> occupy(CrThreadPoolExecutor pool) {
    List<Spinner> busy = Stream.generate(Spinner::new).limit(2L * BASE).toList();
    busy.forEach(spinner -> pool.execute(new FutureTask<>(spinner, null)));
    return busy;
  }

  private static void nest(ExecutorService pool, int depth, long pauseNanos) {
    LockSupport.parkNanos(pauseNanos);
    if (depth > 0) {
      join(ofOneClass(pool, () -> nest(pool, depth - 1, pauseNanos)));
    }
  }

  private static <T> T join(Future<T> future) {
    try {
      return future.get();
    } catch (InterruptedException | ExecutionException e) {
      throw new AssertionError(e);
    }
  }

  private static void awaitAll(ExecutorService pool, List<? extends Future<?>> tasks) {
    Await.until(() -> "all end: " + pool, () -> tasks.stream().allMatch(Future::isDone));
    tasks.forEach(MixedWorkTest::join);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void parentsThatWereHeldBackLeaveThreadsForTheirSubtasks(int depth) {
    CrThreadPoolExecutor pool = adaptive(upTo(THREADS));
    List<Spinner> busy = occupy(pool);
    List<Future<?>> parents = new ArrayList<>();
    for (int parent = 0; parent < 2 * THREADS; parent++) {
      parents.add(ofOneClass(pool, () -> nest(pool, depth, MILLISECONDS.toNanos(2))));
    }
    busy.forEach(spinner -> spinner.released = true);
    awaitAll(pool, parents);
  }

  /**
   * A plain pool ends each of these tasks before the next comes, so it finishes and accepts all.
   */
  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4, 5, 6})
  void aRandomMixBehindBusyTasksIsAcceptedAndFinished(long seed) {
    Random random = new Random(seed);
    boolean bounded = random.nextBoolean();
    int places = bounded ? THREADS + random.nextInt(THREADS) : Integer.MAX_VALUE;
    CrThreadPoolExecutor pool = adaptive(upTo(THREADS).queueCapacity(places));
    List<Spinner> busy = occupy(pool);
    List<Future<?>> tasks = new ArrayList<>();
    for (int task = 0; task < 3 * THREADS; task++) {
      int depth = random.nextInt(3);
      long pause = random.nextBoolean() ? 0 : random.nextInt(200_000);
      Runnable work = () -> nest(pool, depth, pause);
      tasks.add(random.nextInt(4) > 0 ? ofOneClass(pool, work) : pool.submit(work));
      Await.until(
          () -> "it makes room before it is full: " + pool,
          () ->
              !bounded
                  || pool.getTaskCount() - pool.getCompletedTaskCount() < 0.8 * (THREADS + places));
    }
    busy.forEach(spinner -> spinner.released = true);
    awaitAll(pool, tasks);
    assertEquals(0, pool.stats().rejected());
  }

  @Test
  void parentsThatKeepSubmittingDoNotShutOutTheTaskThatTheyWaitFor() {
    CrThreadPoolExecutor pool = adaptive(upTo(THREADS));
    CountDownLatch last = new CountDownLatch(1);
    List<Future<?>> tasks = new ArrayList<>();
    tasks.add(
        ofOneClass(
            pool,
            () -> {
              while (last.getCount() > 0) {
                nest(pool, 1, MILLISECONDS.toNanos(5));
              }
            }));
    // With the first, these take every thread that is not reserved for subtasks.
    for (int waiter = 0; waiter < THREADS - THREADS / 8 - 2; waiter++) {
      tasks.add(ofOneClass(pool, () -> Uninterruptibles.awaitUninterruptibly(last)));
    }
    tasks.add(ofOneClass(pool, last::countDown));
    awaitAll(pool, tasks);
  }

  @Test
  void aCheapKindPassesTheTasksThatAreHeldBack() {
    CrThreadPoolExecutor pool = adaptive(upTo(THREADS));
    List<Spinner> busy = occupy(pool);
    for (int task = 0; task < 50; task++) {
      awaitAll(pool, List.of(pool.submit(() -> {})));
      if (task == 0) {
        Await.until("its cost has been recorded", () -> pool.getCompletedTaskCount() == 1);
        Await.until(
            "the busy tasks have been seen",
            () -> busy.stream().filter(spinner -> spinner.started).count() > BASE + 2);
      }
    }
    assertTrue(busy.stream().anyMatch(spinner -> !spinner.started), pool::toString);
  }

  @Test
  void cancelledTasksThatAreHeldBackGiveUpTheirPlaces() {
    CrThreadPoolExecutor pool = adaptive(upTo(THREADS).queueCapacity(0));
    occupy(pool);
    for (int task = 0; task < 4 * THREADS; task++) {
      FutureTask<?> cancelled = new FutureTask<>(() -> {}, null);
      cancelled.cancel(false);
      pool.execute(cancelled);
      Await.until(
          "those that may start have", () -> pool.getQueue().size() <= pool.getHeldBackCount());
    }
    assertEquals(0, pool.stats().rejected());
  }

  @Test
  void aTaskThatIsHeldBackHasNoThreadYet() {
    CrThreadPoolExecutor pool = adaptive(upTo(Integer.MAX_VALUE));
    Stream.generate(Spinner::new).limit(500).forEach(pool::execute);
    assertTrue(pool.getPoolSize() <= 2 * BASE, pool::toString);
  }

  @Test
  void aBlockedTakerGetsATaskThatWouldBeHeldBack() throws Exception {
    CrThreadPoolExecutor pool = adaptive(upTo(1));
    submitBlocker(pool).awaitStart();
    Blocker queued = submitBlocker(pool);
    assertEquals(queued, pool.getQueue().take());
  }

  @Test
  void noSubmissionStartsMoreThanItsOwnThread() {
    Set<Thread> makers = ConcurrentHashMap.newKeySet();
    CrThreadPoolExecutor pool =
        build(
            upTo(200)
                .threadFactory(
                    work -> {
                      assertTrue(makers.add(Thread.currentThread()));
                      return new Thread(work);
                    }));
    Race.run(50, () -> submitBlocker(pool).awaitStart());
    assertEquals(50, makers.size());
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aCallerThatRunsATaskAlsoRunsTheSubtasksThatFindNoThread(boolean adaptive) {
    CrThreadPoolExecutor.Builder builder =
        upTo(2).queueCapacity(0).rejectionHandler(new CallerRunsPolicy());
    CrThreadPoolExecutor pool = adaptive ? adaptive(builder) : build(builder);
    Future<Integer> total = pool.submit(() -> sum(pool, 0, 256));
    awaitAll(pool, List.of(total));
    assertEquals(255 * 128, join(total));
  }

  private static int sum(ExecutorService pool, int from, int to) {
    if (to - from == 1) {
      return from;
    }
    Future<Integer> left = pool.submit(() -> sum(pool, from, (from + to) / 2));
    Future<Integer> right = pool.submit(() -> sum(pool, (from + to) / 2, to));
    return join(left) + join(right);
  }
}

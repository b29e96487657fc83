package dev.malthus.pools;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import dev.malthus.testkit.Await;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A full stack or heap may fail a submission, but leaves the pool whole. */
class ExecutorJvmErrorTest {
  private static final int THREADS = 12;

  @SuppressWarnings("UnnecessaryLambda") // It must exist before the stack or the heap is full.
  private static final Runnable NOTHING = () -> {};

  enum Kind {
    BUILT(() -> builder().build()),
    BOUNDED(() -> builder().queueCapacity(0).blockWhenFull(Await.DEADLINE).build()),
    ADAPTIVE(() -> builder().adaptive().build());

    @SuppressWarnings("ImmutableEnumChecker") // The lambdas hold nothing.
    final Supplier<ThreadPoolExecutor> maker;

    Kind(Supplier<ThreadPoolExecutor> maker) {
      this.maker = maker;
    }

    private static CrThreadPoolExecutor.Builder builder() {
      return CrThreadPoolExecutor.builder().maxThreads(THREADS);
    }
  }

  /** Checks that the pool still has all its threads and all its room, and can terminate. */
  private static void assertWhole(ThreadPoolExecutor pool) throws Exception {
    CyclicBarrier meeting = new CyclicBarrier(THREADS);
    List<Callable<Integer>> tasks = Collections.nCopies(THREADS, meeting::await);
    for (Future<Integer> met : pool.invokeAll(tasks, Await.DEADLINE.toNanos(), NANOSECONDS)) {
      assertFalse(met.isCancelled(), () -> pool + stacks());
    }
    ExecutorFixture.finish(pool);
  }

  private static String stacks() {
    return Stream.of(ManagementFactory.getThreadMXBean().dumpAllThreads(false, false))
        .toList()
        .toString();
  }

  @ParameterizedTest
  @EnumSource
  void runawayRecursionThroughExecuteLeavesThePoolWhole(Kind kind) throws Exception {
    for (int trial = 0; trial < Integer.getInteger("malthus.pools.rounds", 5); trial++) {
      ThreadPoolExecutor pool = kind.maker.get();
      try {
        overflow(pool);
        assertWhole(pool);
      } finally {
        pool.shutdownNow();
      }
    }
  }

  /** A compiler may leave out a handler that has never run, which then needs larger frames. */
  @ParameterizedTest
  @EnumSource
  @Tag("slow")
  void theFirstOverflowInCompiledCodeLeavesThePoolWhole(Kind kind, @TempDir Path folder)
      throws Exception {
    assertEquals(
        List.of(kind + " is whole"),
        ChildJvm.run(folder, FirstOverflow.class, "-Xbatch", "-Dkind=" + kind));
  }

  static final class FirstOverflow {
    public static void main(String[] arguments) throws Exception {
      Kind kind = Kind.valueOf(System.getProperty("kind"));
      // The first pool gets execute compiled. A new one's workers then take its slow paths.
      for (int tasks : new int[] {300_000, 1, 1, 1, 1, 1, 1, 1, 1, 1}) {
        ThreadPoolExecutor pool = kind.maker.get();
        try {
          for (int task = 0; task < tasks; task++) {
            pool.execute(NOTHING);
          }
          if (tasks == 1) {
            overflow(pool);
          }
          assertWhole(pool);
        } finally {
          pool.shutdownNow();
        }
      }
      System.out.println(kind + " is whole");
    }
  }

  /** Each depth near the end of the stack makes another step of execute the one that fails. */
  private static void overflow(ThreadPoolExecutor pool) throws InterruptedException {
    Thread diver = new Thread(null, () -> submitOnTheWayBack(pool), "diver", 256 * 1024);
    diver.start();
    diver.join();
  }

  /** Returns how many submissions have succeeded since the stack overflowed. */
  @SuppressWarnings("InfiniteRecursion")
  private static int submitOnTheWayBack(ThreadPoolExecutor pool) {
    int accepted = 0;
    try {
      accepted = submitOnTheWayBack(pool);
    } catch (StackOverflowError bottom) {
      // From here the frames unwind, one by one.
    }
    try {
      if (accepted < 100) {
        pool.execute(NOTHING);
        accepted++;
      }
    } catch (StackOverflowError expected) {
      // The next frame up has a little more stack.
    }
    return accepted;
  }

  @Test
  @Tag("slow")
  void aFullHeapLeavesThePoolWhole(@TempDir Path folder) throws Exception {
    assertEquals(
        Stream.of(Kind.values()).map(kind -> kind + " is whole").toList(),
        ChildJvm.run(folder, FullHeap.class, "-Xmx16m", "-XX:+UseSerialGC"));
  }

  static final class FullHeap {
    private static Object[] ballast;

    public static void main(String[] arguments) throws Exception {
      // Printing a stack on a full heap would ruin classes of the JDK.
      Thread.setDefaultUncaughtExceptionHandler((thread, failure) -> {});
      Thread.currentThread()
          .setUncaughtExceptionHandler((thread, failure) -> failure.printStackTrace());
      for (Kind kind : Kind.values()) {
        ThreadPoolExecutor pool = kind.maker.get();
        try {
          List<Blocker> blockers =
              Stream.generate(() -> ExecutorFixture.submitBlocker(pool))
                  .limit(THREADS - 2)
                  .toList();
          blockers.forEach(Blocker::awaitStart);
          strain(pool, blockers.toArray(Blocker[]::new));
          assertWhole(pool);
          assertEquals(60, pool.getKeepAliveTime(SECONDS), "no class of the JDK is ruined");
          System.out.println(kind + " is whole");
        } finally {
          pool.shutdownNow();
        }
      }
    }

    /** Ends tasks and submits others, while a few bytes at a time come free. */
    private static void strain(ThreadPoolExecutor pool, Blocker[] blockers) {
      Runnable greedy = () -> System.identityHashCode(new byte[1 << 20]);
      // The first use of a class or method allocates, so this method's own come first.
      new Blocker().release();
      LockSupport.parkNanos(1);
      System.identityHashCode(List.of(NOTHING, OutOfMemoryError.class, RuntimeException.class));
      for (int size = 1 << 16; size > 0; size /= 4) {
        try {
          while (true) {
            Object[] more = new Object[size];
            more[0] = ballast;
            ballast = more;
          }
        } catch (OutOfMemoryError full) {
          // Smaller arrays fill the gaps.
        }
      }
      for (int round = 0; round < 40; round++) {
        try {
          blockers[round % blockers.length].release();
          pool.execute(round % 4 == 0 ? greedy : NOTHING);
        } catch (OutOfMemoryError | RuntimeException refused) {
          ballast = (Object[]) ballast[0];
        }
        LockSupport.parkNanos(1_000_000);
      }
      ballast = null;
    }
  }

  @Test
  @Tag("slow")
  void theAdaptivePoolNeedsOnlyTheBaseModule(@TempDir Path folder) throws Exception {
    boolean linux = System.getProperty("os.name").equals("Linux");
    assertEquals(
        List.of("adaptive: " + linux),
        ChildJvm.run(folder, BaseModule.class, "--limit-modules=java.base"));
    assertEquals(
        List.of("adaptive: false"),
        ChildJvm.run(
            folder,
            BaseModule.class,
            "--limit-modules=java.base",
            "-Ddev.malthus.pools.probe=portable"));
  }

  static final class BaseModule {
    public static void main(String[] arguments) throws Exception {
      int threads = 8 * Runtime.getRuntime().availableProcessors();
      CrThreadPoolExecutor pool = CrExecutors.newAdaptiveThreadPool(threads);
      CyclicBarrier meeting = new CyclicBarrier(threads);
      pool.invokeAll(Collections.<Callable<Integer>>nCopies(threads, meeting::await));
      pool.shutdown();
      System.out.println("adaptive: " + pool.isAdaptive());
    }
  }
}

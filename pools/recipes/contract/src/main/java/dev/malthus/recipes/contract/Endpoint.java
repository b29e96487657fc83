package dev.malthus.recipes.contract;

import dev.malthus.testkit.Await;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** The application behind every server in these tests. A request's prefix says what it does. */
public final class Endpoint {
  /** The prefix of a request that blocks until {@link #release} is called. */
  public static final String BLOCK = "block";

  /** The prefix of a request that keeps a processor busy for a while. */
  public static final String COMPUTE = "compute";

  /** The prefix of a request that throws. */
  public static final String FAIL = "fail";

  private static final long COMPUTE_NANOS = TimeUnit.MILLISECONDS.toNanos(5);

  private final Set<String> started = ConcurrentHashMap.newKeySet();
  private final Set<Thread> threads = ConcurrentHashMap.newKeySet();
  private final CountDownLatch released = new CountDownLatch(1);

  /** Returns the response that a client should get. */
  public static String responseTo(String request) {
    return "answer to " + request;
  }

  /** Handles a request on the calling thread, and notes which thread that is. */
  public String handle(String request) {
    threads.add(Thread.currentThread());
    started.add(request);
    if (request.startsWith(BLOCK)) {
      awaitRelease();
    } else if (request.startsWith(FAIL)) {
      throw new IllegalArgumentException("a planted failure");
    } else if (request.startsWith(COMPUTE)) {
      long start = System.nanoTime();
      while (System.nanoTime() - start < COMPUTE_NANOS) {
        Thread.onSpinWait();
      }
    }
    return responseTo(request);
  }

  /** Blocks until {@link #release} is called. An interrupt is a failure of the graceful stop. */
  void awaitRelease() {
    try {
      released.await();
    } catch (InterruptedException e) {
      throw new IllegalStateException("A request in flight was interrupted", e);
    }
  }

  /** Lets the blocked requests finish, and later ones pass. */
  public void release() {
    released.countDown();
  }

  /** Waits until so many different requests have started. */
  public void awaitStarted(int count) {
    Await.until(() -> count + " requests start: " + started, () -> started.size() >= count);
  }

  boolean hasStarted(String request) {
    return started.contains(request);
  }

  /** Returns the threads that have handled a request. */
  public Set<Thread> threads() {
    return Set.copyOf(threads);
  }
}

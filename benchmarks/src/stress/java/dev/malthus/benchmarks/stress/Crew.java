package dev.malthus.benchmarks.stress;

import dev.malthus.testkit.Action;
import dev.malthus.testkit.Await;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;

/** A group of threads under a watchdog, which reports their first failure or a stall. */
final class Crew {
  /** How often the watchdog looks at the progress. */
  private static final long LOOK_MILLIS = 200;

  /** Keeps the dump of a large crew readable. */
  private static final int MOST_DUMPED = 80;

  private static final Set<Thread> OTHERS =
      Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));

  private final ThreadFactory factory;
  private final long stallNanos;
  private final List<Thread> threads = new ArrayList<>();
  private final Queue<Throwable> failures = new ConcurrentLinkedQueue<>();
  private final LongAdder progress = new LongAdder();

  Crew(Threads kind) {
    this(kind, Await.DEADLINE.toNanos());
  }

  Crew(Threads kind, long stallNanos) {
    this.factory = kind.factory();
    this.stallNanos = stallNanos;
  }

  Thread start(Action action) {
    Thread thread = factory.newThread(() -> perform(action));
    thread.setName("crew-" + threads.size());
    threads.add(thread);
    thread.start();
    return thread;
  }

  /** Has a stall's report show a thread that is in no crew, even if it is virtual. */
  static void showInReports(Thread thread) {
    OTHERS.add(thread);
  }

  /** Tells the watchdog that an operation has ended. */
  void advance() {
    progress.increment();
  }

  long operations() {
    return progress.sum();
  }

  /** Waits for every thread, for as long as operations keep ending. */
  void join() throws InterruptedException {
    long seen = -1;
    long seenAt = 0;
    for (Thread thread : threads) {
      for (thread.join(LOOK_MILLIS); thread.isAlive(); thread.join(LOOK_MILLIS)) {
        throwFailure();
        if (operations() != seen) {
          seen = operations();
          seenAt = System.nanoTime();
        } else if (System.nanoTime() - seenAt > stallNanos) {
          throw new AssertionError("stalled after " + seen + " operations" + dump());
        }
      }
    }
    throwFailure();
  }

  private void perform(Action action) {
    try {
      action.run();
    } catch (Throwable failure) {
      failures.add(failure);
    }
  }

  private void throwFailure() {
    Throwable failure = failures.peek();
    if (failure != null) {
      throw new AssertionError("a thread failed: " + failure, failure);
    }
  }

  private String dump() {
    Set<Thread> all = new LinkedHashSet<>(threads); // The JVM's list leaves out virtual threads.
    synchronized (OTHERS) {
      all.addAll(OTHERS);
    }
    all.addAll(Thread.getAllStackTraces().keySet());
    StringBuilder text = new StringBuilder();
    for (Thread thread : all.stream().filter(Thread::isAlive).limit(MOST_DUMPED).toList()) {
      Object blocker = LockSupport.getBlocker(thread);
      text.append("\n\n").append(thread.getName()).append(' ').append(thread.getState());
      // Not toString(), which could wake the very thread that was forgotten.
      text.append(blocker == null ? "" : " on a " + blocker.getClass().getName());
      for (StackTraceElement frame : thread.getStackTrace()) {
        text.append("\n\tat ").append(frame);
      }
    }
    return text.toString();
  }
}

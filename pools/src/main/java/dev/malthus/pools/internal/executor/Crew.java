package dev.malthus.pools.internal.executor;

import static java.util.Objects.requireNonNull;

import dev.malthus.pools.internal.Log;
import dev.malthus.pools.internal.executor.Worker.Standing;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.function.Function;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The threads of a pool, and its rule for growth: there is a thread for each unfinished task, up to
 * the maximum. That number is called the demand.
 */
final class Crew {
  /*
   * Two events can break the rule. A submitter raises the demand and then counts the threads. A
   * worker that wants to leave uncounts itself, then reads the demand, and stays if it is needed.
   * So at least one of the two sees the other, and a submitter who has seen one live worker knows
   * that there will be one until its task has ended.
   *
   * The monitor guards only counts and links. A thread is made outside it: its maker first books
   * a place as `starting`, and turns that into `live` or gives it up afterwards. Those steps make
   * no call and no allocation, so neither a full stack nor a full heap can lose a place.
   */

  private final ThreadPoolExecutor sizes;
  private final IntSupplier unfinished;
  private final Function<Worker, @Nullable Thread> newThread;
  private final String startWarning;

  // Written under the monitor.
  private volatile int live;
  private volatile int largest;
  private volatile boolean stopped;

  private volatile @Nullable Throwable startFailure;

  // Guarded by the monitor.
  private int starting;
  private @Nullable Thread lastMaker;
  private @Nullable CompletableFuture<Boolean> nextOutcome;

  /** The head of the list of workers whose threads have begun to run. */
  private @Nullable Worker first;

  Crew(
      ThreadPoolExecutor sizes,
      IntSupplier unfinished,
      Function<Worker, @Nullable Thread> newThread,
      String label) {
    this.sizes = sizes;
    this.unfinished = unfinished;
    this.newThread = newThread;
    this.startWarning = label + " could not start a thread"; // By then memory may be short.
  }

  int size() {
    return live;
  }

  int demand() {
    return stopped ? 0 : Math.min(unfinished.getAsInt(), sizes.getMaximumPoolSize());
  }

  /** The threads to have even when they are idle. Core threads that may expire are not. */
  int leastSize() {
    return sizes.allowsCoreThreadTimeOut() ? 0 : sizes.getCorePoolSize();
  }

  int largestSize() {
    return largest;
  }

  synchronized boolean isEmpty() {
    return live + starting == 0;
  }

  /** What the last attempt to start a thread threw, unless one has started since. */
  @Nullable Throwable startFailure() {
    return startFailure;
  }

  /** Whether there are fewer live workers than the demand, or than the least size. */
  boolean isShort() {
    int threads = live;
    // A pool at its maximum need not read the count that every task changes.
    return threads < leastSize() || (threads < sizes.getMaximumPoolSize() && threads < demand());
  }

  /**
   * Starts a worker, if those that are live or starting are fewer than the demand or than {@code
   * least}. Returns whether it has started.
   */
  boolean start(Worker worker, int least) {
    Thread maker = Thread.currentThread();
    synchronized (this) {
      if (live + starting >= Math.max(least, demand())) {
        return false;
      }
      lastMaker = maker;
      starting++;
    }
    boolean started = false;
    try {
      started = startThread(worker);
    } finally {
      CompletableFuture<Boolean> outcome;
      synchronized (this) {
        if (worker.standing == Standing.STARTING) {
          worker.standing = started ? Standing.LIVE : Standing.GONE;
          starting--;
          live += started ? 1 : 0;
          largest = live > largest ? live : largest;
        } else {
          started = true; // The thread was quicker, and has counted itself.
        }
        lastMaker = lastMaker == maker ? null : lastMaker;
        outcome = nextOutcome;
        nextOutcome = null;
      }
      if (outcome != null) {
        outcome.complete(true);
      }
    }
    return started;
  }

  private boolean startThread(Worker worker) {
    try {
      Thread thread = newThread.apply(worker);
      if (thread == null) {
        return false;
      }
      thread.start();
      startFailure = null;
      return true;
    } catch (StackOverflowError overflow) {
      throw overflow; // It is the caller's, and says nothing about threads.
    } catch (Throwable failure) {
      // Every submitter tries again, so only the first failure of a run is logged.
      boolean firstOfRun = startFailure == null;
      startFailure = failure;
      if (firstOfRun) {
        Log.warn(startWarning, failure);
      }
      return false;
    }
  }

  /**
   * Returns whether there is a live worker, which the caller's admitted task can then rely on. A
   * thread that another caller is still making may never start, so with no live worker this waits
   * for the outcome, and then makes an attempt of its own.
   */
  boolean ensureWorker() {
    boolean attempted = false;
    while (live == 0) {
      CompletableFuture<Boolean> outcome = null;
      synchronized (this) {
        if (live > 0) {
          break;
        }
        // A factory that submits to its own pool must not wait for itself.
        if (starting > 0 && lastMaker != Thread.currentThread()) {
          outcome = nextOutcome != null ? nextOutcome : new CompletableFuture<>();
          nextOutcome = outcome;
        } else if (attempted) {
          return false;
        }
      }
      if (outcome != null) {
        outcome.join();
      } else {
        start(new Worker(), 0);
        attempted = true;
      }
    }
    return true;
  }

  /** Called by a worker's thread as it begins. Returns false if its maker has given up on it. */
  synchronized boolean arrive(Worker worker) {
    if (worker.standing == Standing.GONE) {
      return false;
    }
    if (worker.standing == Standing.STARTING) {
      worker.standing = Standing.LIVE;
      starting--;
      live++;
      largest = Math.max(largest, live);
    }
    worker.thread = Thread.currentThread();
    worker.next = first;
    if (first != null) {
      first.previous = worker;
    }
    first = worker;
    return true;
  }

  /** Lets a worker go if the others meet the demand, and number {@code least} or more. */
  synchronized boolean leave(Worker worker, int least) {
    if (live <= least) {
      return false;
    }
    live--;
    if (live < demand()) {
      live++;
      return false;
    }
    unlink(worker);
    return true;
  }

  /** Lets a worker go if a new thread can be started in its place. */
  boolean replace(Worker worker) {
    // The place changes hands without ever being free, so the counts stay as they are.
    Worker successor = new Worker();
    successor.standing = Standing.LIVE;
    boolean started = startThread(successor);
    synchronized (this) {
      started |= successor.thread != null;
      if (started) {
        unlink(worker);
      } else {
        successor.standing = Standing.GONE;
      }
    }
    return started;
  }

  private void unlink(Worker worker) {
    worker.standing = Standing.GONE;
    if (worker.previous != null) {
      worker.previous.next = worker.next;
    } else {
      first = worker.next;
    }
    if (worker.next != null) {
      worker.next.previous = worker.previous;
    }
  }

  /** Has every worker look at its pool again. It allocates nothing. */
  synchronized void nudgeAll() {
    for (Worker worker = first; worker != null; worker = worker.next) {
      worker.nudge();
    }
  }

  /** Drops the demand to zero for good, and interrupts every task. */
  synchronized void stop() {
    stopped = true;
    for (Worker worker = first; worker != null; worker = worker.next) {
      worker.nudge();
      requireNonNull(worker.thread).interrupt();
    }
  }

  boolean isStopped() {
    return stopped;
  }

  /** The workers that hold a turn, and can be observed. */
  synchronized List<Subject> subjects() {
    List<Subject> subjects = new ArrayList<>(live);
    for (Worker worker = first; worker != null; worker = worker.next) {
      Subject subject = worker.subject;
      if (subject != null && worker.hasTurn) {
        subjects.add(subject);
      }
    }
    return subjects;
  }
}

package dev.malthus.pools.internal.executor;

import static java.util.Objects.requireNonNull;

import dev.malthus.pools.internal.Log;
import dev.malthus.pools.internal.executor.Worker.Standing;
import dev.malthus.pools.internal.restriction.ObservedThread;
import dev.malthus.primitives.internal.runtime.StackProbe;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.function.Function;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The threads of a pool, and its rule for growth: there is a thread for each task that may start,
 * up to the maximum. That number is called the demand.
 */
final class Workers {
  /*
   * Two events can break the rule. A submitter raises the demand and then counts the threads. A
   * worker that wants to leave uncounts itself, then reads the demand, and stays if it is needed.
   * So at least one of the two sees the other, and a submitter who has seen one live worker knows
   * that there will be one until its task has ended.
   *
   * The monitor guards only counts and links, and threads are made outside it. One thread at a
   * time, the maker, calls the factory. A submitter who finds that role taken leaves its task in
   * the queue: each new worker sees the role given up, then reads the demand, and makes the next. So
   * no caller starts more than one thread. A maker ensures that it has stack first, and allocates
   * nothing to give up the role, so no error of the JVM loses it.
   */

  private final ThreadPoolExecutor sizes;
  private final Capacity capacity;
  private final IntPredicate needsMoreThan;
  private final Function<Worker, @Nullable Thread> newThread;
  private final String startWarning;

  /** Termination waits for the maker, who therefore has to look for it when it is done. */
  private final Runnable afterMakingInClosedPool;

  // Written under the monitor.
  private volatile int live;
  private volatile int largest;
  private volatile boolean stopped;
  private volatile @Nullable Thread maker;

  private volatile @Nullable Throwable startFailure;

  // Guarded by the monitor.
  private @Nullable Worker beingMade;
  private @Nullable CompletableFuture<Boolean> nextOutcome;

  /** The head of the list of workers whose threads have begun to run. */
  private @Nullable Worker first;

  Workers(
      ThreadPoolExecutor sizes,
      Capacity capacity,
      IntPredicate needsMoreThan,
      Function<Worker, @Nullable Thread> newThread,
      Runnable afterMakingInClosedPool,
      String label) {
    this.afterMakingInClosedPool = afterMakingInClosedPool;
    this.sizes = sizes;
    this.capacity = capacity;
    this.needsMoreThan = needsMoreThan;
    this.newThread = newThread;
    this.startWarning = label + " could not start a thread"; // By then memory may be short.
  }

  int size() {
    return live;
  }

  /** A pool at its maximum does not read the counts that every task changes. */
  boolean isBelowDemand() {
    int threads = live;
    return !stopped && threads < sizes.getMaximumPoolSize() && needsMoreThan.test(threads);
  }

  /** The threads to have even when they are idle. Core threads that may expire are not. */
  int leastSize() {
    return sizes.allowsCoreThreadTimeOut() ? 0 : sizes.getCorePoolSize();
  }

  int largestSize() {
    return largest;
  }

  synchronized boolean isEmpty() {
    return live == 0 && maker == null;
  }

  /** What the last attempt to start a thread threw, unless one has started since. */
  @Nullable Throwable startFailure() {
    return startFailure;
  }

  /** Whether there are fewer live workers than the demand, or than the least size. */
  boolean isShort() {
    return live < leastSize() || isBelowDemand();
  }

  /**
   * Starts the given worker, if nobody else is making one, and there are fewer than the demand or,
   * until the pool shuts down, than {@code least}. Returns whether it has started.
   */
  boolean start(Worker worker, int least) {
    return becomeMakerIfShort(worker, least) && make(worker);
  }

  /** Starts a worker if there are fewer than the core size, after any that is being made. */
  boolean startCoreWorker() {
    Worker worker = new Worker();
    while (live < sizes.getCorePoolSize() && !capacity.isClosed()) {
      if (becomeMakerIfShort(worker, sizes.getCorePoolSize())) {
        return make(worker);
      }
      if (!awaitMaker()) {
        break;
      }
    }
    return false;
  }

  /**
   * Returns whether there is a live worker, which the caller's admitted task can then rely on. A
   * thread that another caller is still making may never start, so with no live worker this waits
   * for the outcome, and then makes an attempt of its own.
   */
  boolean ensureWorker() {
    while (!hasWorker()) {
      Worker worker = new Worker();
      if (becomeMakerIfShort(worker, 0)) {
        return make(worker) || hasWorker();
      }
      if (stopped || !awaitMaker()) {
        return false;
      }
    }
    return true;
  }

  private boolean hasWorker() {
    if (live > 0) {
      return true;
    }
    synchronized (this) {
      return live > 0; // A worker that tries to leave is uncounted for a moment.
    }
  }

  /** Waits while another thread makes a worker. Returns false if the caller is itself the maker. */
  private boolean awaitMaker() {
    CompletableFuture<Boolean> outcome;
    synchronized (this) {
      if (maker == null || maker == Thread.currentThread()) {
        return maker == null;
      }
      outcome = nextOutcome != null ? nextOutcome : new CompletableFuture<>();
      nextOutcome = outcome;
    }
    return outcome.join();
  }

  private boolean becomeMakerIfShort(Worker worker, int least) {
    // A burst of submitters would otherwise line up at the monitor, with new workers behind them.
    if (maker != null) {
      return false;
    }
    synchronized (this) {
      return ((live < least && !capacity.isClosed()) || isBelowDemand()) && becomeMaker(worker);
    }
  }

  private synchronized boolean becomeMaker(Worker worker) {
    if (maker != null) {
      return false;
    }
    StackProbe.requireAmple();
    maker = Thread.currentThread();
    beingMade = worker;
    return true;
  }

  /** Starts a worker's thread, and gives up the maker's role. */
  private boolean make(Worker worker) {
    boolean started = false;
    try {
      started = startThread(worker);
    } finally {
      synchronized (this) {
        started |= worker.thread != null; // The thread may have been quicker than its maker.
        settle(worker, started);
      }
      giveUpMaking(worker);
      if (capacity.isClosed()) {
        afterMakingInClosedPool.run();
      }
    }
    return started;
  }

  /** Ends the maker's role. Both the maker and the new worker call it, and the first one counts. */
  private void giveUpMaking(Worker worker) {
    CompletableFuture<Boolean> outcome;
    synchronized (this) {
      if (beingMade != worker) {
        return;
      }
      beingMade = null;
      maker = null;
      outcome = nextOutcome;
      nextOutcome = null;
    }
    if (outcome != null) {
      outcome.complete(true);
    }
  }

  /** Records how a start has ended. A successor takes its predecessor's place in the count. */
  private synchronized void settle(Worker worker, boolean started) {
    if (worker.standing == Standing.STARTING) {
      worker.standing = started ? Standing.LIVE : Standing.GONE;
      live += started && !worker.isSuccessor ? 1 : 0;
      largest = Math.max(largest, live);
    }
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
        Log.warnUnlessHeapIsFull(startWarning, failure);
      }
      return false;
    }
  }

  /** Called by a worker's thread as it begins. Returns false if its maker has given up on it. */
  boolean arrive(Worker worker) {
    boolean linked = link(worker);
    giveUpMaking(worker);
    return linked;
  }

  private synchronized boolean link(Worker worker) {
    if (worker.standing == Standing.GONE) {
      return false;
    }
    settle(worker, true);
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
    if (isBelowDemand()) {
      live++;
      return false;
    }
    unlink(worker);
    return true;
  }

  /** Lets a worker go if a new thread can be started in its place at once. */
  boolean replace(Worker worker) {
    Worker successor = new Worker();
    successor.isSuccessor = true;
    boolean started = becomeMaker(successor) && make(successor);
    if (started) {
      unlink(worker);
    }
    return started;
  }

  private synchronized void unlink(Worker worker) {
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

  /** Has one worker look at its pool again. */
  synchronized void nudgeOne() {
    if (first != null) {
      first.nudge();
    }
  }

  /** Drops the demand to zero for good, and interrupts every task. */
  synchronized void stop() {
    stopped = true;
    for (Worker worker = first; worker != null; worker = worker.next) {
      worker.nudge();
      Worker.interrupt(requireNonNull(worker.thread));
    }
  }

  boolean isStopped() {
    return stopped;
  }

  synchronized int busy() {
    int busy = 0;
    for (Worker worker = first; worker != null; worker = worker.next) {
      busy += worker.busy ? 1 : 0;
    }
    return busy;
  }

  /** The workers that can be observed. */
  synchronized List<ObservedThread> observed() {
    List<ObservedThread> threads = new ArrayList<>(live);
    for (Worker worker = first; worker != null; worker = worker.next) {
      ObservedThread observed = worker.observed;
      if (observed != null) {
        threads.add(observed);
      }
    }
    return threads;
  }
}

package dev.malthus.pools.internal.executor;

import static java.util.Objects.requireNonNull;

import dev.malthus.pools.internal.StackRoom;
import dev.malthus.pools.internal.executor.Worker.Standing;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.function.Function;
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
   * The monitor guards only counts and links, and threads are made outside it. One thread at a
   * time, the maker, calls the factory. A submitter who finds that role taken leaves its task in
   * the queue: the maker gives the role up and then reads the demand again. A maker ensures that it
   * has stack first, and allocates nothing to give up the role, so no error of the JVM loses it.
   */

  private final ThreadPoolExecutor sizes;
  private final Room room;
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
  private @Nullable CompletableFuture<Boolean> nextOutcome;

  /** The head of the list of workers whose threads have begun to run. */
  private @Nullable Worker first;

  Crew(
      ThreadPoolExecutor sizes,
      Room room,
      Function<Worker, @Nullable Thread> newThread,
      Runnable afterMakingInClosedPool,
      String label) {
    this.afterMakingInClosedPool = afterMakingInClosedPool;
    this.sizes = sizes;
    this.room = room;
    this.newThread = newThread;
    this.startWarning = label + " could not start a thread"; // By then memory may be short.
  }

  int size() {
    return live;
  }

  int demand() {
    return stopped ? 0 : Math.min(room.unfinished(), sizes.getMaximumPoolSize());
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
    int threads = live;
    // A pool at its maximum need not read the count that every task changes.
    return threads < leastSize() || (threads < sizes.getMaximumPoolSize() && threads < demand());
  }

  /**
   * Starts the given worker, if nobody else is making one, and there are fewer than the demand or,
   * until the pool shuts down, than {@code least}. Returns whether it has started.
   */
  boolean start(Worker worker, int least) {
    return becomeMakerIfShort(least) && makeAndCatchUp(worker);
  }

  /** Starts a worker if there are fewer than the core size, after any that is being made. */
  boolean startCoreWorker() {
    Worker worker = new Worker();
    while (live < sizes.getCorePoolSize() && !room.isClosed()) {
      if (becomeMakerIfShort(sizes.getCorePoolSize())) {
        return makeAndCatchUp(worker);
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
      if (becomeMakerIfShort(0)) {
        return makeAndCatchUp(worker) || hasWorker();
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

  private boolean becomeMakerIfShort(int least) {
    // A burst of submitters would otherwise line up at the monitor, with new workers behind them.
    if (maker != null) {
      return false;
    }
    synchronized (this) {
      return live < Math.max(room.isClosed() ? 0 : least, demand()) && becomeMaker();
    }
  }

  private synchronized boolean becomeMaker() {
    if (maker != null) {
      return false;
    }
    StackRoom.require();
    maker = Thread.currentThread();
    return true;
  }

  /** Starts the worker, and then those that other submitters have left to the maker. */
  private boolean makeAndCatchUp(Worker worker) {
    boolean started = make(worker);
    try {
      for (boolean going = started; going; ) {
        Worker next = new Worker();
        going = becomeMakerIfShort(0) && make(next);
      }
    } catch (VirtualMachineError exhausted) {
      // The caller must learn that its worker has started. The other tasks can wait for that one.
    }
    return started;
  }

  /** Starts a worker's thread, and gives up the maker's role. */
  private boolean make(Worker worker) {
    boolean started = false;
    try {
      started = startThread(worker);
    } finally {
      CompletableFuture<Boolean> outcome;
      synchronized (this) {
        started |= worker.thread != null; // The thread may have been quicker than its maker.
        settle(worker, started);
        maker = null;
        outcome = nextOutcome;
        nextOutcome = null;
      }
      if (outcome != null) {
        outcome.complete(true);
      }
      if (room.isClosed()) {
        afterMakingInClosedPool.run();
      }
    }
    return started;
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
        Headroom.warnUnlessHeapIsFull(startWarning, failure);
      }
      return false;
    }
  }

  /** Called by a worker's thread as it begins. Returns false if its maker has given up on it. */
  synchronized boolean arrive(Worker worker) {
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
    if (live < demand()) {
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
    boolean started = becomeMaker() && makeAndCatchUp(successor);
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

package dev.malthus.pools.internal.executor;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.malthus.pools.internal.Daemons;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Keeps the limit of an adaptive pool up to date, from a daemon thread that runs on demand. */
final class Sampler implements Restriction {
  /*
   * The sampler is in one of three modes.
   *
   *   ALERT     Tasks are held back. It samples every few milliseconds.
   *   WATCHING  None is, but tasks keep starting beyond the base limit. It samples now and then,
   *             or a limit that was raised for blocking tasks would stay up for computing ones.
   *   RESTING   Neither. Its thread is parked or has ended, and the limit follows the running
   *             tasks down, so that a later burst meets a low one.
   *
   * Only workers wake it, never submitters, who may have little stack or time. It leaves a mode
   * and then looks for a reason to have stayed; a worker gives the reason and then reads the mode.
   */

  private enum Mode {
    ALERT,
    WATCHING,
    RESTING
  }

  /** What the sampler needs of its pool. */
  interface Pool {
    /** The workers that hold a turn, and can be observed. */
    List<Subject> subjects();

    int heldBack();

    long completed();

    /** Wakes a worker if a task can start; each that gets a task then wakes the next. */
    void wakeOne();

    void wakeAll();
  }

  /** Catches a change from blocking to computing before many tasks have started. */
  private static final long WATCH_NANOS = MILLISECONDS.toNanos(20);

  /** Outlasts the gaps between bursts, so that the thread is not made over and over. */
  private static final long LINGER_NANOS = SECONDS.toNanos(30);

  /** A container's quota can change, but reading it costs as much as a sample. */
  private static final long RECOUNT_NANOS = SECONDS.toNanos(1);

  private final Pool pool;
  private final Turns turns;
  private final String label;
  private final String warning; // Made early, because by then memory may be short.
  private final @Nullable Probe probe = Probe.choose();

  private volatile Mode mode = Mode.RESTING;
  private volatile int processors = Runtime.getRuntime().availableProcessors();

  /** Whether a task has started beyond the base limit since the last sample. */
  private volatile boolean crowded;

  // Written under the monitor, as is the limit.
  private volatile @Nullable String whyOff;
  private volatile boolean closed;
  private @Nullable Thread thread;

  private volatile boolean warned;

  Sampler(Pool pool, Turns turns, String label) {
    this.pool = pool;
    this.turns = turns;
    this.label = label;
    this.warning = label + " could not sample its workers, and has lifted its limit";
    turns.setLimit(baseLimit());
    if (probe == null) {
      turnOff("threads cannot be observed here");
    }
  }

  @Override
  public @Nullable String whyOff() {
    return whyOff;
  }

  @Override
  public void vet(Thread worker) {
    // A virtual thread has no state in the kernel and no CPU clock. Its class is not public.
    String type = worker.getClass().getName();
    if (!closed && type.startsWith("java.lang.") && type.endsWith("VirtualThread")) {
      turnOff("its threads are virtual");
      pool.wakeOne();
    }
  }

  private synchronized void turnOff(String reason) {
    whyOff = reason;
    turns.setLimit(Turns.UNLIMITED);
    close();
  }

  @Override
  public synchronized void close() {
    closed = true;
    LockSupport.unpark(thread);
  }

  // What workers report

  @Override
  public @Nullable Subject enrolCurrentThread() {
    try {
      return probe == null || closed ? null : new Subject(probe.watchCurrentThread());
    } catch (RuntimeException | Error failure) {
      return null; // The worker still runs tasks; the limit merely does not count them.
    }
  }

  @Override
  public boolean knowsOfHeldBackTasks() {
    return mode == Mode.ALERT;
  }

  @Override
  public void taskHeldBack() {
    if (mode != Mode.ALERT) {
      wake(Mode.ALERT);
    }
  }

  @Override
  public void taskBegan() {
    if (!crowded && turns.taken() > baseLimit()) {
      crowded = true;
      if (mode == Mode.RESTING) {
        wake(Mode.WATCHING);
      }
    }
  }

  @Override
  public void turnGivenBack() {
    if (mode == Mode.RESTING && !closed && turns.limit() > turns.taken() + baseLimit()) {
      followDown();
    }
  }

  private synchronized void followDown() {
    if (mode == Mode.RESTING) {
      setLimit(Math.min(turns.limit(), turns.taken() + baseLimit()));
    }
  }

  private synchronized void setLimit(int limit) {
    if (!closed) {
      turns.setLimit(limit);
    }
  }

  private int baseLimit() {
    return Limiter.baseLimit(processors);
  }

  private void wake(Mode wanted) {
    Throwable failure;
    synchronized (this) {
      if (closed || mode.compareTo(wanted) <= 0) {
        return;
      }
      mode = wanted;
      try {
        if (thread == null) {
          Thread made = Daemons.newThread("malthus-sampler of " + label, this::run);
          made.start();
          thread = made;
        }
        LockSupport.unpark(thread);
        return;
      } catch (RuntimeException | Error noThread) {
        failure = noThread;
        liftLimit();
      }
    }
    announce(failure);
  }

  /** Without a thread nobody would raise the limit. A later task tries to start a new one. */
  private synchronized void liftLimit() {
    thread = null;
    mode = Mode.RESTING;
    crowded = false;
    setLimit(Turns.UNLIMITED);
  }

  private void announce(Throwable failure) {
    pool.wakeAll();
    if (!warned) {
      warned = true;
      Headroom.warnUnlessHeapIsFull(warning, failure);
    }
  }

  // The sampler's own thread

  private void run() {
    try {
      Census census = new Census(requireNonNull(probe));
      Limiter limiter = new Limiter();
      long countedAt = System.nanoTime() - RECOUNT_NANOS;
      // One more sample follows the last backlog, or the limit would stay as low as that made it.
      boolean sawBacklog = false;
      while ((sawBacklog && !closed) || awaitReason()) {
        long now = System.nanoTime();
        if (now - countedAt >= RECOUNT_NANOS) {
          processors = Runtime.getRuntime().availableProcessors();
          countedAt = now;
        }
        mode = Mode.ALERT;
        crowded = false;
        List<Subject> workers = pool.subjects();
        Sample sample =
            census.take(turns.taken(), workers, now, processors, pool.completed(), pool.heldBack());
        setLimit(limiter.next(sample));
        sawBacklog = sample.heldBack() > 0;
        if (limiter.hasJustStalled()) {
          pool.wakeAll(); // Among hundreds of spinning tasks, each link of a chain waits its turn.
        } else {
          pool.wakeOne();
        }
        park(limiter.pauseNanos());
      }
    } catch (RuntimeException | Error failure) {
      liftLimit();
      announce(failure);
    }
  }

  /** Waits until a sample is due. Returns false if the thread is to end instead. */
  private boolean awaitReason() {
    while (!closed) {
      if (pool.heldBack() > 0) {
        return true;
      }
      mode = Mode.WATCHING;
      if (pool.heldBack() == 0) {
        park(WATCH_NANOS);
      }
      if (crowded || !beginRest()) {
        return true;
      }
      if (!rest()) {
        return false;
      }
      if (mode == Mode.ALERT) {
        return true;
      }
    }
    return false;
  }

  /** Returns false if there is a reason to sample after all. */
  private synchronized boolean beginRest() {
    if (mode == Mode.ALERT) {
      return false;
    }
    mode = Mode.RESTING;
    followDown();
    return !crowded && pool.heldBack() == 0;
  }

  /** Parks until a worker changes the mode. Returns false if the thread has lingered in vain. */
  private boolean rest() {
    long since = System.nanoTime();
    while (mode == Mode.RESTING && !closed) {
      long left = LINGER_NANOS - (System.nanoTime() - since);
      if (left <= 0 && endThread()) {
        return false;
      }
      park(left);
    }
    return true;
  }

  private synchronized boolean endThread() {
    thread = mode == Mode.RESTING ? null : thread;
    return thread == null;
  }

  private void park(long nanos) {
    Thread.interrupted(); // Servers interrupt threads as they stop, which would end every park.
    LockSupport.parkNanos(this, nanos);
  }
}

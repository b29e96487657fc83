package dev.malthus.pools.internal.restriction;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.malthus.pools.internal.Daemons;
import dev.malthus.pools.internal.Log;
import dev.malthus.primitives.internal.runtime.Threads;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Keeps the limit up to date, from a daemon thread that runs on demand. */
public final class Sampler implements HoldListener {
  /*
   * The sampler is in one of three modes.
   *
   *   ALERT     Tasks are held back. It samples every few milliseconds.
   *   WATCHING  None is, but tasks keep starting beyond the base limit. It samples now and then,
   *             or a limit that was raised for blocking tasks would stay up for computing ones.
   *   RESTING   Neither. Its thread is parked or has ended, and the limit follows the running
   *             tasks down, so that a later burst meets a low one.
   *
   * It leaves a mode and then looks for a reason to have stayed; a client
   * gives the reason and then reads the mode.
   */

  private enum Mode {
    ALERT,
    WATCHING,
    RESTING
  }

  /** What the sampler needs of whoever runs the tasks. */
  public interface Client {
    /** The threads that can be observed, whether they are in a task or not. */
    List<ObservedThread> threads();

    int heldBack();

    /** The tasks that have ended, without those that passed others. */
    long completed();

    /** Follows each sample, so that the tasks which now may start do. */
    void limitChanged(long now);

    /** Follows a sample that has found far costlier tasks running than the one before it. */
    default void costsRose() {}
  }

  /** Beyond so many tasks it watches, because the JVM may report far too many processors. */
  private static final int MOST_UNWATCHED = 16;

  /** Catches a change from blocking to computing before many tasks have started. */
  private static final long WATCH_NANOS = MILLISECONDS.toNanos(20);

  /** Outlasts the gaps between bursts, so that the thread is not made over and over. */
  private static final long LINGER_NANOS = SECONDS.toNanos(30);

  /** A container's quota can change, but reading it costs as much as a sample. */
  private static final long RECOUNT_NANOS = SECONDS.toNanos(1);

  private static final IntSupplier PROCESSORS = Runtime.getRuntime()::availableProcessors;

  /** What the thread parks on while it takes no samples, which a thread dump shows. */
  public static final Object AT_REST = Mode.RESTING;

  /** What the tasks cost. */
  public final Costs costs = new Costs();

  private final CpuClocks clocks;
  private final Client client;
  private final Supplier<Rules> newRules;
  private final IntSupplier countProcessors;
  private final ConcurrencyLimit permits;
  private final String label;
  private final String warning; // Made early, because by then memory may be short.
  private final @Nullable Probe probe;

  private volatile Mode mode = Mode.RESTING;
  private volatile int processors;

  /** Whether a task has started beyond the base limit since the last sample. */
  private volatile boolean crowded;

  // Written under the monitor, as is the limit.
  private volatile @Nullable String whyOff;
  private volatile boolean closed;
  private @Nullable Thread thread;

  private volatile boolean warned;

  /** Makes the sampler of an executor, and sets the first limit. The thread starts on demand. */
  public static Sampler ofTasks(Client client, ConcurrencyLimit permits, String label) {
    return new Sampler(
        client, permits, label, LimitRules::new, Probe.choose(), PROCESSORS, CpuClocks.TRUSTED);
  }

  /** Does the same for a limiter, which trusts every processor, as doubt could refuse a call. */
  public static Sampler ofCalls(Client client, ConcurrencyLimit permits, String label) {
    return new Sampler(
        client, permits, label, LimiterRules::new, Probe.choose(), PROCESSORS, Integer.MAX_VALUE);
  }

  Sampler(
      Client client,
      ConcurrencyLimit permits,
      String label,
      Supplier<Rules> newRules,
      @Nullable Probe probe,
      IntSupplier countProcessors,
      int trustedProcessors) {
    this.clocks = new CpuClocks(trustedProcessors, System::nanoTime);
    this.newRules = newRules;
    this.client = client;
    this.permits = permits;
    this.label = label;
    this.warning = label + " could not sample its threads, and has lifted its limit";
    this.probe = probe;
    this.countProcessors = countProcessors;
    this.processors = countProcessors.getAsInt();
    permits.setLimit(baseLimit());
    if (probe == null) {
      turnOff("threads cannot be observed here");
    }
  }

  /** Why the limit has been lifted for good, or null if it has not. */
  public @Nullable String whyOff() {
    return whyOff;
  }

  /** Looks at a new thread before it starts. A virtual one has no state in the kernel. */
  public void vet(Thread worker) {
    if (!closed && Threads.isVirtual(worker)) {
      turnOff("its threads are virtual");
      client.limitChanged(System.nanoTime());
    }
  }

  private synchronized void turnOff(String reason) {
    whyOff = reason;
    permits.setLimit(ConcurrencyLimit.UNLIMITED);
    close();
  }

  /** Ends the thread for good. */
  public synchronized void close() {
    closed = true;
    LockSupport.unpark(thread);
  }

  // What the client reports

  /** Returns the means to observe the current thread, or null if there are none. */
  public @Nullable ObservedThread observeCurrentThread() {
    if (probe == null || closed) {
      return null;
    }
    Probe.Watch watch =
        Threads.isVirtual(Thread.currentThread())
            ? Probe.Watch.VIRTUAL
            : probe.watchCurrentThread();
    return new ObservedThread(watch, costs, () -> mode != Mode.RESTING);
  }

  @Override
  public boolean knowsOfHeldBackTasks() {
    return mode == Mode.ALERT || closed;
  }

  @Override
  public void taskHeldBack() {
    if (mode != Mode.ALERT) {
      wake(Mode.ALERT);
    }
  }

  public void taskBegan() {
    if (!crowded && permits.taken() > Math.min(baseLimit(), MOST_UNWATCHED)) {
      crowded = true;
      if (mode == Mode.RESTING) {
        wake(Mode.WATCHING);
      }
    }
  }

  public void permitReleased() {
    if (mode == Mode.RESTING && !closed && permits.limit() > permits.taken() + baseLimit()) {
      followDown();
    }
  }

  private synchronized void followDown() {
    if (mode == Mode.RESTING && client.heldBack() == 0) {
      setLimit(Math.min(permits.limit(), permits.taken() + baseLimit()));
    }
  }

  private synchronized void setLimit(int limit) {
    if (!closed) {
      permits.setLimit(limit);
    }
  }

  private int baseLimit() {
    return LimitRules.baseLimit(clocks.processors(processors));
  }

  private void wake(Mode wanted) {
    Throwable failure;
    synchronized (this) {
      boolean wasLifted = permits.limit() == ConcurrencyLimit.UNLIMITED;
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
        if (wasLifted) {
          return; // The client knows, and would only call again.
        }
      }
    }
    announce(failure);
  }

  /** Without a thread nobody would raise the limit. A later task tries to start a new one. */
  private synchronized void liftLimit() {
    thread = null;
    mode = Mode.RESTING;
    crowded = false;
    setLimit(ConcurrencyLimit.UNLIMITED);
  }

  private void announce(Throwable failure) {
    client.limitChanged(System.nanoTime());
    if (!warned) {
      warned = true;
      Log.warnUnlessHeapIsFull(warning, failure);
    }
  }

  // The sampler's own thread

  private void run() {
    try {
      Census census = new Census(requireNonNull(probe), costs, clocks);
      Rules rules = newRules.get();
      long countedAt = System.nanoTime() - RECOUNT_NANOS;
      // One more sample follows the last backlog, or the limit would stay as low as that made it.
      boolean sawBacklog = false;
      while ((sawBacklog && !closed) || awaitReason()) {
        long now = System.nanoTime();
        if (now - countedAt >= RECOUNT_NANOS) {
          processors = countProcessors.getAsInt();
          countedAt = now;
        }
        mode = Mode.ALERT;
        crowded = false;
        Sample sample =
            census.take(
                permits.taken(),
                client.threads(),
                now,
                processors,
                client.completed(),
                client.heldBack());
        int limit = rules.next(sample);
        long costliestBefore = costs.costliestNanos;
        costs.costliestKind = census.costliestKind;
        costs.costliestNanos = rules.allowsPassing() ? census.costliestNanos : 0;
        setLimit(limit);
        sawBacklog = sample.heldBack() > 0;
        client.limitChanged(now);
        if (costs.costliestNanos > 2 * costliestBefore) {
          client.costsRose();
        }
        park(rules.pauseNanos());
      }
    } catch (RuntimeException | Error failure) {
      liftLimit();
      announce(failure);
    }
  }

  /** Waits until a sample is due. Returns false if the thread is to end instead. */
  private boolean awaitReason() {
    while (!closed) {
      if (client.heldBack() > 0) {
        return true;
      }
      mode = Mode.WATCHING;
      if (client.heldBack() == 0) {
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
    costs.costliestNanos = 0;
    followDown();
    return !crowded && client.heldBack() == 0;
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
    LockSupport.parkNanos(mode, nanos);
  }
}

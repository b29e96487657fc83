package dev.malthus.pools.internal.executor;

import dev.malthus.pools.internal.StackRoom;
import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.WaitStats;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * A pool from the builder. A task is admitted to its {@link Room}, gets a thread from its {@link
 * Crew}, waits in its {@link Backlog}, and is run by its {@link WorkLoop}.
 */
public final class ElasticPool {
  /*
   * A submitter looks whether the room is closed after its task is counted, and workers stay for
   * every counted task. So a task that races shutdown is either rejected or run. Only shutdownNow,
   * which sends the workers away, needs a second look once the task is queued.
   */

  /** The settings that cannot change once a pool is built. */
  public record Settings(
      @Nullable String name,
      int queueCapacity,
      AdmissionPolicy idlePolicy,
      AdmissionPolicy submitterPolicy,
      boolean adaptive) {}

  /** One of the ways into the room. */
  private interface Door<X extends Exception> {
    boolean admit(Room room) throws X;
  }

  /** Holds the sizes, the keep-alive and the thread factory, which can change at any time. */
  private final ThreadPoolExecutor owner;

  private final @Nullable String name;
  private final Runnable onTermination;
  private final Room room;
  private final Crew crew;
  private final Turns turns = new Turns();
  private final Restriction restriction;
  private final Backlog backlog;
  private final WorkLoop loop;
  private final TaskQueue queue;
  private final AtomicLong threadsMade = new AtomicLong();

  /** The tickets whose submissions threw. Written under this object's monitor. */
  private volatile @Nullable Ticket abandoned;

  /** Makes a pool that runs {@code onTermination}, once or more, when its last worker has left. */
  public ElasticPool(
      ThreadPoolExecutor owner, Settings settings, String label, Runnable onTermination) {
    Headroom.initializeClasses();
    this.owner = owner;
    this.name = settings.name();
    this.onTermination = onTermination;
    this.room =
        new Room(owner::getMaximumPoolSize, settings.queueCapacity(), settings.submitterPolicy());
    this.crew = new Crew(owner, room, this::newThread, this::passOn, label);
    this.restriction =
        settings.adaptive() ? new Sampler(new Sampled(), turns, label) : Restriction.NONE;
    this.backlog = new Backlog(turns, restriction, settings.idlePolicy());
    this.loop = new WorkLoop(owner, room, crew, backlog, restriction);
    this.queue = new TaskQueue(this, backlog.tickets, room);
  }

  // Submitting. Each method returns whether the pool has accepted the task, and throws
  // RejectedExecutionException if there is no worker and none can be started.

  /** Submits a task if there is room now. */
  public boolean offer(Runnable task) {
    return submit(task, Room::tryAdmit);
  }

  /** Submits a task unless the time runs out or a shutdown comes first. */
  public boolean offer(Runnable task, long nanos) throws InterruptedException {
    return submit(task, entered -> entered.tryAdmit(nanos));
  }

  /** Submits a task even if the pool is full. */
  public boolean force(Runnable task) {
    return submit(task, Room::admitBeyondBound);
  }

  private <X extends Exception> boolean submit(Runnable task, Door<X> door) throws X {
    Ticket ticket = new Ticket(task);
    settleAbandoned();
    if (room.isClosed() || !door.admit(room)) {
      return false;
    }
    boolean placed;
    boolean threw = true;
    try {
      placed = !room.isClosed() && (startOnNewWorker(ticket) || enqueue(ticket));
      threw = false;
    } finally {
      if (threw) {
        // A full stack can come disguised as any error, and could break off any call halfway. So
        // the ticket is noted without a call, for whoever has the stack to give its room back.
        synchronized (this) {
          ticket.nextAbandoned = abandoned;
          abandoned = ticket;
        }
        settleAbandoned();
      }
    }
    return placed || !withdrawFromClosedPool(ticket);
  }

  private boolean withdrawFromClosedPool(Ticket ticket) {
    boolean withdrawn = withdraw(ticket);
    if (withdrawn) {
      backlog.tickets.unlink(ticket); // No worker may be left to skip it.
    }
    return withdrawn;
  }

  private void settleAbandoned() {
    if (abandoned != null) {
      StackRoom.require();
      Ticket first;
      synchronized (this) {
        first = abandoned;
        abandoned = null;
      }
      for (Ticket ticket = first; ticket != null; ticket = ticket.nextAbandoned) {
        withdraw(ticket);
      }
      backlog.callWorkerIfTasksWait(); // It skips the withdrawn tickets.
    }
  }

  /** Hands the task to a new worker, if the pool needs one and the task may start at once. */
  private boolean startOnNewWorker(Ticket ticket) {
    if (!crew.isShort() || !backlog.tickets.isEmpty()) {
      return false;
    }
    StackRoom.require();
    Worker worker = new Worker();
    worker.nextTask = ticket.task;
    worker.hasTurn = true;
    if (!turns.tryTake()) {
      return false;
    }
    boolean started = false;
    try {
      started = crew.start(worker, crew.leastSize());
      return started;
    } finally {
      if (!started) {
        turns.giveBack();
      }
    }
  }

  /** Returns false if the pool has stopped, so that the task may never be taken. */
  private boolean enqueue(Ticket ticket) {
    if (!crew.ensureWorker() && !crew.isStopped()) {
      throw new RejectedExecutionException(
          "The thread factory made no thread for " + owner, crew.startFailure());
    }
    backlog.add(ticket);
    if (crew.isStopped()) {
      return false;
    }
    // Starting a thread can take long on a busy machine, so the task has its place in line first.
    if (crew.isShort()) {
      crew.start(new Worker(), crew.leastSize());
    }
    return true;
  }

  /** Returns whether the caller is the one who has taken the ticket's task out of the pool. */
  private boolean withdraw(Ticket ticket) {
    boolean claimed = backlog.tickets.claim(ticket);
    if (claimed) {
      retireUnstarted(1);
    }
    return claimed;
  }

  /** Gives back the room of tasks that will never run. */
  void retireUnstarted(int tasks) {
    for (int task = 0; task < tasks; task++) {
      room.retire();
    }
    if (room.isClosed()) {
      passOn();
    }
  }

  // Growing

  private @Nullable Thread newThread(Worker worker) {
    Thread thread = owner.getThreadFactory().newThread(() -> runThread(worker));
    if (thread != null) {
      if (name != null) {
        thread.setName(name + "-" + threadsMade.incrementAndGet());
      }
      restriction.vet(thread);
    }
    return thread;
  }

  private void runThread(Worker worker) {
    try {
      loop.work(worker);
    } finally {
      passOn();
    }
  }

  /** Starts a worker if there are fewer than the core size, and returns whether it did. */
  public boolean startCoreWorker() {
    return crew.startCoreWorker();
  }

  /** Follows a change of the owner's sizes or keep-alive. */
  public void reconfigure() {
    room.resize();
    crew.nudgeAll();
    crew.start(new Worker(), 0);
  }

  // Shutting down

  public void shutdown() {
    room.close();
    settleAbandoned();
    crew.nudgeAll();
    passOn();
  }

  public List<Runnable> shutdownNow() {
    room.close(); // Draining makes room, which blocked submitters must not get.
    settleAbandoned();
    crew.stop();
    List<Runnable> unstarted = new ArrayList<>();
    try {
      queue.drainTo(unstarted);
    } finally {
      passOn();
    }
    return unstarted;
  }

  public boolean isShutdown() {
    return room.isClosed();
  }

  /** Follows a worker's leaving, or a fall in the demand, which may let the next one leave. */
  void passOn() {
    if (room.isClosed() && room.unfinished() == 0 && crew.isEmpty()) {
      restriction.close();
      onTermination.run();
    } else if (room.isClosed() || !backlog.tickets.isEmpty()) {
      backlog.ring();
    }
  }

  // Counts

  public BlockingQueue<Runnable> queue() {
    return queue;
  }

  public int threads() {
    return crew.size();
  }

  public int mostThreadsEver() {
    return crew.largestSize();
  }

  public int active() {
    // A worker between two tasks still holds its turn.
    return Math.min(turns.taken(), room.unfinished());
  }

  public int unfinished() {
    return room.unfinished();
  }

  public long completed() {
    return loop.completed();
  }

  public int limit() {
    return Math.min(turns.limit(), owner.getMaximumPoolSize());
  }

  /** The queued tasks that would be running if the limit were the maximum. */
  public int heldBack() {
    return Math.max(0, crew.demand() - Math.max(turns.limit(), turns.taken()));
  }

  public boolean isAdaptive() {
    return restriction instanceof Sampler && restriction.whyOff() == null;
  }

  /** Why this pool restricts nothing although it was built adaptive, or else null. */
  public @Nullable String whyUnrestricted() {
    return restriction.whyOff();
  }

  public WaitStats workerStats() {
    return backlog.workerStats();
  }

  public WaitStats submitterStats() {
    return room.submitterStats();
  }

  /** The pool as its sampler sees it. */
  private final class Sampled implements Sampler.Pool {
    @Override
    public List<Subject> subjects() {
      return crew.subjects();
    }

    @Override
    public int heldBack() {
      return ElasticPool.this.heldBack();
    }

    @Override
    public long completed() {
      return loop.completed();
    }

    @Override
    public void wakeOne() {
      backlog.callWorkerIfTasksWait();
    }

    @Override
    public void wakeAll() {
      crew.nudgeAll();
    }
  }
}

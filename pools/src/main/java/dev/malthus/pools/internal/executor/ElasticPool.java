package dev.malthus.pools.internal.executor;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.malthus.pools.internal.Log;
import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.CrBlockingQueue;
import dev.malthus.primitives.WaitStats;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Takes a task from its submitter to its end, in a pool from the builder. */
public final class ElasticPool {
  /*
   * A task is admitted to the Room, gets a thread from the Crew, waits in the queue, and is taken
   * from there by a worker that holds one of the Turns.
   *
   * Workers without a task sleep on the bell, a queue of one element, whether they are idle or
   * their tasks are held back. To ring is to offer that element, which wakes one worker, or keeps
   * the next from falling asleep. Whoever may have made a task startable rings afterwards: a
   * submitter, the sampler, a worker that leaves, and a worker that has just got a turn and sees
   * more tasks. A ring that finds the bell full loses nothing, because the worker that empties it
   * looks at the queue afterwards. A worker that gives its turn back looks once more, in case a
   * submitter saw that turn as taken.
   *
   * A submitter reads `shutDown` after its task is counted, and workers stay for every counted
   * task. So a task is either rejected or run, and only shutdownNow needs a second look.
   */

  /** How soon a worker whose keep-alive has run out, but which was needed, tries to leave again. */
  private static final long REPRIEVE_NANOS = SECONDS.toNanos(1);

  /** Keeps a worker from spinning while the JVM fails it, as it does when the heap is full. */
  private static final long PAUSE_AFTER_ERROR_NANOS = MILLISECONDS.toNanos(10);

  /** The settings that cannot change once a pool is built. */
  public record Settings(
      @Nullable String name,
      int queueCapacity,
      AdmissionPolicy idlePolicy,
      AdmissionPolicy submitterPolicy,
      boolean adaptive) {}

  /** Holds the sizes, the keep-alive and the thread factory, which can change at any time. */
  private final ThreadPoolExecutor owner;

  private final @Nullable String name;
  private final Runnable onTermination;
  private final Room room;
  private final Crew crew;
  private final Turns turns = new Turns();
  private final CrBlockingQueue<Ticket> tickets = new CrBlockingQueue<>();
  private final CrBlockingQueue<Boolean> bell;
  private final TaskQueue queue;
  private final @Nullable Sampler sampler;
  private final LongAdder completed = new LongAdder();
  private final AtomicLong threadsMade = new AtomicLong();

  private volatile boolean shutDown;
  private volatile boolean stopped;

  /** Makes a pool that runs {@code onTermination}, once or more, when its last worker has left. */
  public ElasticPool(
      ThreadPoolExecutor owner, Settings settings, String label, Runnable onTermination) {
    this.owner = owner;
    this.name = settings.name();
    this.onTermination = onTermination;
    this.room =
        new Room(owner::getMaximumPoolSize, settings.queueCapacity(), settings.submitterPolicy());
    this.crew = new Crew(owner, this::demand, this::newThread, label);
    this.bell = new CrBlockingQueue<>(1, settings.idlePolicy());
    this.queue = new TaskQueue(this, tickets, room);
    this.sampler = settings.adaptive() ? new Sampler(new Sampled(), turns, label) : null;
  }

  // Submitting

  /** Submits a task if there is room now, and returns whether the pool has accepted it. */
  public boolean offer(Runnable task) {
    Ticket ticket = new Ticket(task);
    return !shutDown && room.tryAdmit() && place(ticket);
  }

  /** Submits a task unless the time runs out or a shutdown comes first. */
  public boolean offer(Runnable task, long nanos) throws InterruptedException {
    Ticket ticket = new Ticket(task);
    return !shutDown && room.tryAdmit(nanos) && place(ticket);
  }

  /** Submits a task even if the pool is full. */
  public boolean force(Runnable task) {
    Ticket ticket = new Ticket(task);
    room.admitBeyondBound();
    return place(ticket);
  }

  /**
   * Sees to it that an admitted task will run. Returns false if a shutdown came first.
   *
   * @throws RejectedExecutionException if there is no worker, and none can be started
   */
  private boolean place(Ticket ticket) {
    boolean accepted = false;
    try {
      accepted = !shutDown && (startOnNewWorker(ticket) || enqueue(ticket));
    } finally {
      if (!accepted && ticket.claim()) {
        retireUnstarted();
      }
    }
    return accepted;
  }

  /** Grows the pool if it is short. Returns true if the new worker begins with this task. */
  private boolean startOnNewWorker(Ticket ticket) {
    int core = owner.getCorePoolSize();
    // Core threads that may expire would be started again and again, for idle ones to replace.
    int least = owner.allowsCoreThreadTimeOut() ? 0 : core;
    if (!crew.isShort(least)) {
      return false;
    }
    Worker worker = new Worker();
    // The task must not pass queued ones, nor start while others are held back.
    boolean direct = tickets.isEmpty() && turns.tryTake();
    worker.hasTurn = direct;
    worker.firstTask = direct ? ticket.task : null;
    boolean started = false;
    try {
      started = crew.start(worker, least);
    } finally {
      if (direct && !started) {
        turns.giveBack();
      }
    }
    if (started && !direct) {
      startMissingWorkers(); // Earlier tasks may lack threads that could not be started then.
    }
    return direct && started;
  }

  private boolean enqueue(Ticket ticket) {
    if (!crew.ensureWorker() && !stopped) {
      throw new RejectedExecutionException(
          "The thread factory made no thread for " + owner, crew.startFailure());
    }
    tickets.add(ticket);
    if (stopped && ticket.claim()) {
      tickets.remove(ticket);
      retireUnstarted();
      return false;
    }
    callWorker();
    return true;
  }

  /** Gives back the room of a task that will never run. */
  void retireUnstarted() {
    room.retire();
    if (shutDown) {
      passOn();
    }
  }

  /** Wakes a worker if it could start a task, or has to tell the sampler that it cannot. */
  private void callWorker() {
    if (turns.hasFree() || (sampler != null && !sampler.isAlert())) {
      bell.offer(true);
    }
  }

  /** Follows a worker's leaving, or a fall in the demand, which may let the next one leave. */
  private void passOn() {
    if (shutDown || !tickets.isEmpty()) {
      bell.offer(true);
    }
    if (shutDown && room.unfinished() == 0 && crew.isEmpty()) {
      if (sampler != null) {
        sampler.close();
      }
      onTermination.run();
    }
  }

  // Growing

  private int demand() {
    return stopped ? 0 : Math.min(room.unfinished(), owner.getMaximumPoolSize());
  }

  private @Nullable Thread newThread(Worker worker) {
    Thread thread = owner.getThreadFactory().newThread(() -> work(worker));
    if (thread != null && name != null) {
      thread.setName(name + "-" + threadsMade.incrementAndGet());
    }
    if (thread != null && sampler != null) {
      sampler.vet(thread);
    }
    return thread;
  }

  private void startMissingWorkers() {
    int missing = Math.min(demand() - crew.size(), tickets.size());
    while (missing > 0 && crew.start(new Worker(), 0)) {
      missing--;
    }
  }

  /** Starts a worker if there are fewer than the core size, and returns whether it did. */
  public boolean startCoreWorker() {
    int core = owner.getCorePoolSize();
    try {
      return !shutDown && crew.size() < core && crew.start(new Worker(), core);
    } finally {
      passOn(); // A shutdown may have waited for this attempt.
    }
  }

  /** Follows a change of the owner's sizes or keep-alive. */
  public void reconfigure() {
    room.resize();
    try {
      startMissingWorkers();
    } finally {
      crew.forEach(Worker::nudge);
      passOn();
    }
  }

  // Working

  private void work(Worker worker) {
    if (!crew.arrive(worker)) {
      return;
    }
    try {
      if (sampler != null) {
        worker.subject = sampler.enrolCurrentThread();
      }
      while (runNext(worker)) {
        // The task is out of scope here, so an idle worker does not keep it alive.
      }
    } finally {
      giveBackTurn(worker);
      passOn();
    }
  }

  /** Waits for a task and runs it. Returns false if the worker has left the crew instead. */
  private boolean runNext(Worker worker) {
    Runnable task = worker.firstTask;
    worker.firstTask = null;
    try {
      task = task != null ? task : awaitTask(worker);
    } catch (VirtualMachineError error) {
      // The pool's state is intact, and a new thread would fare no better than this one.
      LockSupport.parkNanos(PAUSE_AFTER_ERROR_NANOS);
      return true;
    }
    if (task == null) {
      return false;
    }
    try {
      run(task, worker);
    } catch (Throwable failure) {
      // As in the JDK, the failure ends the thread, but not if that would leave the pool short.
      giveBackTurn(worker);
      if (crew.leave(worker, threadsToKeep()) || replace(worker)) {
        throw failure;
      }
      report(failure);
    }
    return true;
  }

  private void run(Runnable task, Worker worker) {
    // An interrupt so far was a nudge, or meant for an earlier task, unless the pool has stopped.
    Thread.interrupted();
    if (stopped) {
      Thread.currentThread().interrupt();
    }
    Subject subject = worker.subject;
    try {
      if (subject != null && sampler != null) {
        subject.beginTask();
        sampler.taskBegan();
      }
      task.run();
    } finally {
      if (subject != null) {
        subject.endTask();
      }
      room.retire();
      completed.increment();
    }
  }

  private boolean replace(Worker worker) {
    try {
      return crew.replace(worker);
    } catch (OutOfMemoryError noSuccessor) {
      return false;
    }
  }

  /** Does what the end of the thread would have done with the exception. */
  private static void report(Throwable failure) {
    Thread thread = Thread.currentThread();
    try {
      thread.getUncaughtExceptionHandler().uncaughtException(thread, failure);
    } catch (Throwable handlerFailure) {
      Log.warn("An uncaught exception handler threw", handlerFailure);
    }
  }

  /** Returns the worker's next task, or null once it has left the crew. */
  private @Nullable Runnable awaitTask(Worker worker) {
    boolean expired = false;
    while (true) {
      int most = stopped ? 0 : owner.getMaximumPoolSize();
      if (crew.size() > most && crew.leave(worker, most)) {
        return null;
      }
      Runnable task = pollTask(worker);
      if (task != null) {
        return task;
      }
      if ((expired || shutDown) && crew.leave(worker, threadsToKeep())) {
        return null;
      }
      expired = sleep(worker, expired ? REPRIEVE_NANOS : owner.getKeepAliveTime(NANOSECONDS));
    }
  }

  /** Returns a task, with the worker holding a turn, or else null, with the worker holding none. */
  private @Nullable Runnable pollTask(Worker worker) {
    Runnable task = worker.hasTurn && !turns.isOverdrawn() ? queue.claimFirst() : null;
    while (task == null) {
      giveBackTurn(worker);
      if (tickets.isEmpty()) {
        return null;
      }
      if (!turns.tryTake()) {
        if (sampler != null) {
          sampler.taskHeldBack();
        }
        return null;
      }
      worker.hasTurn = true;
      task = queue.claimFirst();
      callWorkerIfNeeded();
    }
    return task;
  }

  private void callWorkerIfNeeded() {
    try {
      if (!tickets.isEmpty()) {
        callWorker();
      }
    } catch (OutOfMemoryError error) {
      // The caller holds a task, which must not be lost. Nudging allocates nothing.
      crew.forEach(Worker::nudge);
    }
  }

  private void giveBackTurn(Worker worker) {
    if (worker.hasTurn) {
      worker.hasTurn = false;
      turns.giveBack();
      if (sampler != null) {
        sampler.turnGivenBack();
      }
    }
  }

  /** Waits for the bell or a nudge, and returns true if the time ran out instead. */
  private boolean sleep(Worker worker, long nanos) {
    try {
      if (!worker.beginSleep()) {
        return false;
      }
      if (owner.allowsCoreThreadTimeOut() || crew.size() > owner.getCorePoolSize()) {
        return bell.poll(nanos, NANOSECONDS) == null;
      }
      bell.take();
      return false;
    } catch (InterruptedException nudged) {
      return false;
    } finally {
      worker.endSleep();
    }
  }

  private int threadsToKeep() {
    return shutDown || owner.allowsCoreThreadTimeOut() ? 0 : owner.getCorePoolSize();
  }

  // Shutting down

  public void shutdown() {
    shutDown = true;
    room.close();
    crew.forEach(Worker::nudge);
    passOn();
  }

  public List<Runnable> shutdownNow() {
    shutDown = true;
    room.close(); // Draining makes room, which blocked submitters must not get.
    stopped = true;
    crew.forEach(Worker::interrupt);
    List<Runnable> unstarted = new ArrayList<>();
    queue.drainTo(unstarted);
    passOn();
    return unstarted;
  }

  public boolean isShutdown() {
    return shutDown;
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
    return completed.sum();
  }

  public int limit() {
    return Math.min(turns.limit(), owner.getMaximumPoolSize());
  }

  /** The queued tasks that would be running if the limit were the maximum. */
  public int heldBack() {
    int limit = turns.limit();
    return limit == Turns.UNLIMITED ? 0 : Math.max(0, demand() - Math.max(limit, turns.taken()));
  }

  /** Why this pool restricts nothing although it was built adaptive, or else null. */
  public @Nullable String whyUnrestricted() {
    return sampler == null ? null : sampler.whyOff();
  }

  public boolean isAdaptive() {
    return sampler != null && sampler.whyOff() == null;
  }

  public WaitStats workerStats() {
    return bell.stats().consumers();
  }

  public WaitStats submitterStats() {
    return room.submitterStats();
  }

  /** The pool as its sampler sees it. */
  private final class Sampled implements Sampler.Pool {
    @Override
    public void collectSubjects(List<Subject> subjects) {
      crew.forEach(
          worker -> {
            Subject subject = worker.subject;
            if (subject != null) {
              subjects.add(subject);
            }
          });
    }

    @Override
    public int heldBack() {
      return ElasticPool.this.heldBack();
    }

    @Override
    public long completed() {
      return completed.sum();
    }

    @Override
    public void limitChanged(boolean wakeAll) {
      if (wakeAll) {
        crew.forEach(Worker::nudge);
      } else {
        callWorkerIfNeeded();
      }
    }
  }
}

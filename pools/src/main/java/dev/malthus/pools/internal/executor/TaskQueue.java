package dev.malthus.pools.internal.executor;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.malthus.primitives.CrBlockingQueue;
import dev.malthus.primitives.McscrLock;
import dev.malthus.primitives.internal.runtime.StackProbe;
import java.util.AbstractCollection;
import java.util.AbstractQueue;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What {@code getQueue()} returns on a pool from the builder: a view of its jobs as tasks. To
 * insert is to submit, without the rejection handler. To remove is to claim the job, and to give
 * back its place.
 */
final class TaskQueue extends AbstractQueue<Runnable> implements BlockingQueue<Runnable> {
  private final ElasticPool pool;
  private final Backlog backlog;
  private final Capacity capacity;

  /** Keeps removers from seeing the claim of a drain, which may be taken back. */
  private final McscrLock drainLock = new McscrLock();

  TaskQueue(ElasticPool pool, Backlog backlog) {
    this.pool = pool;
    this.backlog = backlog;
    this.capacity = backlog.capacity;
  }

  @Override
  public boolean offer(Runnable task) {
    return pool.offer(requireNonNull(task, "task"));
  }

  @Override
  public boolean offer(Runnable task, long timeout, TimeUnit unit) throws InterruptedException {
    return pool.offer(requireNonNull(task, "task"), unit.toNanos(timeout));
  }

  @Override
  public void put(Runnable task) throws InterruptedException {
    if (!offer(task, Long.MAX_VALUE, NANOSECONDS)) {
      throw new IllegalStateException("The executor has shut down");
    }
  }

  @Override
  public @Nullable Runnable poll() {
    List<Runnable> first = new ArrayList<>(1);
    return drainTo(first, 1) == 0 ? null : first.get(0);
  }

  @Override
  public @Nullable Runnable poll(long timeout, TimeUnit unit) throws InterruptedException {
    long nanos = Math.max(0, unit.toNanos(timeout));
    long start = System.nanoTime();
    StackProbe.requireMoreThanAmple();
    try {
      backlog.addTakers(1); // It counts first, and may then throw as it admits jobs.
      while (true) {
        Job job = backlog.ready.poll(nanos - (System.nanoTime() - start), NANOSECONDS);
        if (job == null) {
          return poll();
        }
        if (retire(job)) {
          return job.task;
        }
      }
    } finally {
      backlog.addTakers(-1);
      pool.passOn();
    }
  }

  @Override
  public Runnable take() throws InterruptedException {
    return requireNonNull(poll(Long.MAX_VALUE, NANOSECONDS));
  }

  /** Runs an action during which no job moves between the queues, and no other drain runs. */
  private <T> T exclusively(Supplier<T> action) {
    StackProbe.requireMoreThanAmple();
    drainLock.lock();
    try {
      backlog.addInspectors(1);
      try {
        return action.get();
      } finally {
        backlog.addInspectors(-1);
      }
    } finally {
      drainLock.unlock();
      pool.passOn();
    }
  }

  private <T> T removing(Supplier<T> action) {
    if (drainLock.isHeldByCurrentThread()) {
      throw new IllegalStateException("the target of drainTo must not remove from the queue");
    }
    return exclusively(action);
  }

  /** Claims a job that will never run, and gives back all that it has. */
  boolean retire(Job job) {
    boolean claimed = job.claim();
    if (claimed) {
      backlog.release(job);
      capacity.retire();
    }
    return claimed;
  }

  /** Does the same for a submitter that takes its job back, wherever the job is by now. */
  boolean withdraw(Job job) {
    return drainLock.isHeldByCurrentThread() ? retire(job) : removeJobs(List.of(job));
  }

  /** Removes those of the jobs that nobody else has claimed, and tells whether there were any. */
  private boolean removeJobs(List<Job> jobs) {
    return removing(
        () -> {
          boolean any = false;
          for (Job job : jobs) {
            if (retire(job)) {
              any = true;
            }
          }
          for (CrBlockingQueue<Job> queue : backlog.queues()) {
            // For one job the search can end where it is.
            boolean unused =
                jobs.size() == 1 ? queue.remove(jobs.get(0)) : queue.removeIf(Job::isClaimed);
          }
          return any;
        });
  }

  @Override
  public boolean remove(@Nullable Object task) {
    return task != null
        && removing(
            () -> {
              for (CrBlockingQueue<Job> queue : backlog.queues()) {
                for (Iterator<Job> each = queue.iterator(); each.hasNext(); ) {
                  Job job = each.next();
                  if (task.equals(job.task) && retire(job)) {
                    each.remove();
                    return true;
                  }
                }
              }
              return false;
            });
  }

  @Override
  public boolean removeIf(Predicate<? super Runnable> filter) {
    requireNonNull(filter, "filter");
    List<Job> matches = new ArrayList<>();
    boolean removed;
    try {
      jobs().stream().filter(job -> filter.test(job.task)).forEach(matches::add);
    } finally {
      removed = removeJobs(matches);
    }
    return removed;
  }

  @Override
  public boolean removeAll(Collection<?> tasks) {
    return removeIf(requireNonNull(tasks, "tasks")::contains);
  }

  @Override
  public boolean retainAll(Collection<?> tasks) {
    requireNonNull(tasks, "tasks");
    return removeIf(task -> !tasks.contains(task));
  }

  @Override
  public void clear() {
    drainTo(new ArrayList<>());
  }

  @Override
  public int drainTo(Collection<? super Runnable> target) {
    return drainTo(target, Integer.MAX_VALUE);
  }

  @Override
  public int drainTo(Collection<? super Runnable> target, int most) {
    if (requireNonNull(target, "target") == this) {
      throw new IllegalArgumentException("target must not be this queue");
    }
    return removing(
        () -> {
          Drain drain = new Drain(target);
          List<CrBlockingQueue<Job>> queues = backlog.queues();
          // Counted first, so that the drain ends even if its target submits tasks.
          int[] sizes = queues.stream().mapToInt(Queue::size).toArray();
          for (int index = 0; index < sizes.length; index++) {
            CrBlockingQueue<Job> queue = queues.get(index);
            int left = sizes[index];
            while (drain.size() < most && left > 0) {
              int unlinked = queue.drainTo(drain, Math.min(left, most - drain.size()));
              left = unlinked == 0 ? 0 : left - unlinked;
            }
          }
          return drain.size();
        });
  }

  /** Also takes the jobs that a queue has reserved for idle workers, who are leaving instead. */
  void drainAllTo(List<Runnable> target) {
    drainTo(target);
    List<Job> reserved = jobs();
    reserved.stream().filter(this::retire).forEach(job -> target.add(job.task));
    removeJobs(reserved);
  }

  /** Passes the tasks of unclaimed jobs to a user's target. A task that it refuses stays. */
  private final class Drain extends AbstractCollection<Job> {
    private final Collection<? super Runnable> target;
    private int moved;

    Drain(Collection<? super Runnable> target) {
      this.target = target;
    }

    @Override
    public boolean add(Job job) {
      if (job.claim()) {
        try {
          target.add(job.task);
        } catch (Throwable refused) {
          job.unclaim();
          throw refused;
        }
        moved++;
        backlog.release(job);
        capacity.retire();
      }
      return true;
    }

    @Override
    public int size() {
      return moved;
    }

    @Override
    public Iterator<Job> iterator() {
      return Collections.emptyIterator();
    }
  }

  @Override
  public @Nullable Runnable peek() {
    Job first =
        exclusively(
                () ->
                    backlog.queues().stream().map(Queue::peek).filter(Objects::nonNull).findFirst())
            .orElse(null);
    return first == null ? null : first.task;
  }

  private int queued() {
    int queued = 0;
    for (CrBlockingQueue<Job> queue : backlog.queues()) {
      queued += queue.size();
    }
    return queued;
  }

  /** Beyond the capacity, leaves out the tasks that waking workers are about to take. */
  @Override
  public int size() {
    int queued = queued();
    if (queued <= capacity.queueCapacity()) {
      return queued;
    }
    int waiting = capacity.unfinished() - Math.max(pool.limit(), pool.active());
    return Math.min(queued, Math.max(capacity.queueCapacity(), Math.max(waiting, pool.heldBack())));
  }

  @Override
  public boolean isEmpty() {
    return size() == 0;
  }

  /** Tasks that are held back take up their threads' room, not the queue's. */
  @Override
  public int remainingCapacity() {
    int used = capacity.isBounded() ? Math.max(0, size() - pool.heldBack()) : size();
    return Math.max(0, capacity.queueCapacity() - used);
  }

  @Override
  public Object[] toArray() {
    return snapshot().toArray();
  }

  @Override
  public <T> T[] toArray(T[] array) {
    return snapshot().toArray(array);
  }

  private List<Runnable> snapshot() {
    return jobs().stream().map(job -> job.task).toList();
  }

  private List<Job> jobs() {
    return exclusively(
        () -> {
          List<Job> jobs = new ArrayList<>();
          backlog.queues().forEach(jobs::addAll);
          return jobs;
        });
  }

  @Override
  public Spliterator<Runnable> spliterator() {
    return Spliterators.spliterator(
        this, Spliterator.ORDERED | Spliterator.NONNULL | Spliterator.CONCURRENT);
  }

  @Override
  public Iterator<Runnable> iterator() {
    Iterator<Job> each = jobs().iterator();
    return new Iterator<>() {
      private @Nullable Job last;

      @Override
      public boolean hasNext() {
        return each.hasNext();
      }

      @Override
      public Runnable next() {
        last = each.next();
        return last.task;
      }

      @Override
      public void remove() {
        if (last == null) {
          throw new IllegalStateException("remove() must follow next()");
        }
        removeJobs(List.of(last));
        last = null;
      }
    };
  }
}

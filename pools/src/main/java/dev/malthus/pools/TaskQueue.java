package dev.malthus.pools;

import static java.util.Objects.requireNonNull;

import dev.malthus.primitives.CrBlockingQueue;
import java.util.AbstractCollection;
import java.util.AbstractQueue;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Iterator;
import java.util.Spliterator;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What {@code getQueue()} returns on an elastic pool: a view of its tasks that keeps the {@link
 * Workload} exact through every insertion and removal. To insert is to submit, without the
 * rejection handler.
 */
class TaskQueue extends AbstractQueue<Runnable> implements BlockingQueue<Runnable> {
  final CrBlockingQueue<Runnable> tasks;
  private final Workload workload;

  /** Takes over a task that the workload has admitted, and tells whether the pool kept it. */
  private final Predicate<Runnable> place;

  TaskQueue(CrBlockingQueue<Runnable> tasks, Workload workload, Predicate<Runnable> place) {
    this.tasks = tasks;
    this.workload = workload;
    this.place = place;
  }

  @Override
  public boolean offer(Runnable task) {
    requireNonNull(task, "task");
    return workload.tryAdmit() && place.test(task);
  }

  @Override
  public boolean offer(Runnable task, long timeout, TimeUnit unit) throws InterruptedException {
    requireNonNull(task, "task");
    return workload.tryAdmit(unit.toNanos(timeout)) && place.test(task);
  }

  @Override
  public void put(Runnable task) throws InterruptedException {
    if (!offer(task, Long.MAX_VALUE, TimeUnit.NANOSECONDS)) {
      throw new IllegalStateException("The executor has shut down");
    }
  }

  @Override
  public @Nullable Runnable poll() {
    return retired(tasks.poll());
  }

  @Override
  public @Nullable Runnable poll(long timeout, TimeUnit unit) throws InterruptedException {
    return retired(tasks.poll(timeout, unit));
  }

  @Override
  public Runnable take() throws InterruptedException {
    Runnable task = tasks.take();
    workload.retire();
    return task;
  }

  private @Nullable Runnable retired(@Nullable Runnable task) {
    if (task != null) {
      workload.retire();
    }
    return task;
  }

  @Override
  public boolean remove(@Nullable Object task) {
    boolean removed = tasks.remove(task);
    if (removed) {
      workload.retire();
    }
    return removed;
  }

  /** Removes this very task, and no other that equals it. */
  final boolean removeSame(Runnable task) {
    Object matcher = new Same(task);
    return remove(matcher);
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
    // Counting task by task stays exact if the target throws part of the way.
    return tasks.drainTo(new Drain(target), most);
  }

  @Override
  public @Nullable Runnable peek() {
    return tasks.peek();
  }

  /** Leaves out any excess, which is on its way to workers that are about to take it. */
  @Override
  public int size() {
    return Math.min(tasks.size(), workload.queueCapacity());
  }

  @Override
  public boolean isEmpty() {
    return tasks.isEmpty();
  }

  @Override
  public int remainingCapacity() {
    return workload.queueCapacity() - size();
  }

  @Override
  public Spliterator<Runnable> spliterator() {
    return tasks.spliterator();
  }

  @Override
  public Iterator<Runnable> iterator() {
    Iterator<Runnable> all = tasks.iterator();
    return new Iterator<>() {
      private @Nullable Runnable last;

      @Override
      public boolean hasNext() {
        return all.hasNext();
      }

      @Override
      public Runnable next() {
        last = all.next();
        return last;
      }

      @Override
      public void remove() {
        if (last == null) {
          throw new IllegalStateException("remove() must follow next()");
        }
        // Iterator.remove would not say whether a worker had taken the task first.
        removeSame(last);
        last = null;
      }
    };
  }

  /** An argument for {@code remove} that matches one task, whatever that task's equals says. */
  private record Same(Runnable task) {
    @Override
    @SuppressWarnings({"ReferenceEquality", "EqualsWrongThing"}) // Identity is the purpose.
    public boolean equals(@Nullable Object other) {
      return other == task;
    }

    @Override
    public int hashCode() {
      return System.identityHashCode(task);
    }
  }

  /** Passes drained tasks on, and retires each that the target takes. */
  private final class Drain extends AbstractCollection<Runnable> {
    private final Collection<? super Runnable> target;

    Drain(Collection<? super Runnable> target) {
      this.target = target;
    }

    @Override
    public boolean add(Runnable task) {
      boolean changed = target.add(task);
      workload.retire();
      return changed;
    }

    @Override
    public Iterator<Runnable> iterator() {
      return Collections.emptyIterator();
    }

    @Override
    public int size() {
      return 0;
    }
  }

  /** The view that the superclass of the pool has. */
  static final class ForWorkers extends TaskQueue {
    ForWorkers(CrBlockingQueue<Runnable> tasks, Workload workload) {
      super(tasks, workload, tasks::add);
    }

    /** Refuses, which makes {@code ThreadPoolExecutor.execute} start a thread. */
    @Override
    public boolean offer(Runnable task) {
      return false;
    }

    // A task that a worker takes stays in the workload until it ends.

    @Override
    public Runnable take() throws InterruptedException {
      return tasks.take();
    }

    @Override
    public @Nullable Runnable poll(long timeout, TimeUnit unit) throws InterruptedException {
      return tasks.poll(timeout, unit);
    }
  }
}

package dev.malthus.pools.internal.executor;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.malthus.primitives.CrBlockingQueue;
import java.util.AbstractCollection;
import java.util.AbstractQueue;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What {@code getQueue()} returns on a pool from the builder: a view of its tickets as tasks. To
 * insert is to submit, without the rejection handler. To remove is to claim the ticket, and to give
 * back its room.
 */
final class TaskQueue extends AbstractQueue<Runnable> implements BlockingQueue<Runnable> {
  private final ElasticPool pool;
  private final CrBlockingQueue<Ticket> tickets;
  private final Backlog backlog;
  private final Room room;

  TaskQueue(ElasticPool pool, Backlog backlog, Room room) {
    this.pool = pool;
    this.backlog = backlog;
    this.tickets = backlog.tickets;
    this.room = room;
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
    Runnable task = backlog.claimFirst();
    if (task != null) {
      pool.retireUnstarted(1);
    }
    return task;
  }

  @Override
  public @Nullable Runnable poll(long timeout, TimeUnit unit) throws InterruptedException {
    long allowed = Math.max(0, unit.toNanos(timeout));
    long start = System.nanoTime();
    Ticket ticket;
    do {
      ticket = tickets.poll(allowed - (System.nanoTime() - start), NANOSECONDS);
    } while (ticket != null && !pool.withdraw(ticket));
    return ticket == null ? null : ticket.task;
  }

  @Override
  public Runnable take() throws InterruptedException {
    Ticket ticket;
    do {
      ticket = tickets.take();
    } while (!pool.withdraw(ticket));
    return ticket.task;
  }

  @Override
  public boolean remove(@Nullable Object task) {
    for (Iterator<Ticket> each = tickets.iterator(); task != null && each.hasNext(); ) {
      Ticket ticket = each.next();
      if (task.equals(ticket.task) && ticket.claim()) {
        discard(each);
        return true;
      }
    }
    return false;
  }

  /** Removes the ticket that an iterator returned last, which the caller has claimed. */
  private void discard(Iterator<Ticket> position) {
    try {
      position.remove();
    } finally {
      pool.retireUnstarted(1);
    }
  }

  @Override
  public boolean removeIf(Predicate<? super Runnable> filter) {
    requireNonNull(filter, "filter");
    // The queue does not say which tickets it removed and which a worker got first, so one pass
    // claims them, and a second sweeps them out.
    int claimed = 0;
    try {
      for (Ticket ticket : List.copyOf(tickets)) {
        if (filter.test(ticket.task) && ticket.claim()) {
          ticket.discarded = true;
          claimed++;
        }
      }
    } finally {
      try {
        tickets.removeIf(ticket -> ticket.discarded);
      } finally {
        pool.retireUnstarted(claimed);
      }
    }
    return claimed > 0;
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
    Drain drain = new Drain(target);
    try {
      tickets.drainTo(drain, most);
    } finally {
      pool.passOn();
    }
    return drain.moved;
  }

  @Override
  public @Nullable Runnable peek() {
    Ticket first = tickets.peek();
    return first == null ? null : first.task;
  }

  /** Beyond the capacity, leaves out the tasks that waking workers are about to take. */
  @Override
  public int size() {
    int waiting = room.unfinished() - Math.max(pool.limit(), pool.active());
    return Math.min(tickets.size(), Math.max(room.queueCapacity(), waiting));
  }

  @Override
  public boolean isEmpty() {
    return size() == 0;
  }

  /** Tasks that are held back take up their threads' room, not the queue's. */
  @Override
  public int remainingCapacity() {
    int used = room.isBounded() ? Math.max(0, size() - pool.heldBack()) : size();
    return Math.max(0, room.queueCapacity() - used);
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
    return List.copyOf(tickets).stream().map(ticket -> ticket.task).toList();
  }

  @Override
  public Spliterator<Runnable> spliterator() {
    return Spliterators.spliterator(
        this, Spliterator.ORDERED | Spliterator.NONNULL | Spliterator.CONCURRENT);
  }

  @Override
  public Iterator<Runnable> iterator() {
    Iterator<Ticket> each = tickets.iterator();
    return new Iterator<>() {
      private @Nullable Ticket last;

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
        if (last.claim()) {
          discard(each);
        }
        last = null;
      }
    };
  }

  /** Passes the tasks of drained tickets on, and counts those that the target takes. */
  private final class Drain extends AbstractCollection<Ticket> {
    private final Collection<? super Runnable> target;
    int moved;

    Drain(Collection<? super Runnable> target) {
      this.target = target;
    }

    @Override
    public boolean add(Ticket ticket) {
      if (ticket.claim()) {
        try {
          target.add(ticket.task);
        } catch (Throwable refused) {
          ticket.unclaim(); // The queue keeps an element that its target refuses.
          throw refused;
        }
        room.retire();
        moved++;
      }
      return true;
    }

    @Override
    public Iterator<Ticket> iterator() {
      return Collections.emptyIterator();
    }

    @Override
    public int size() {
      return 0;
    }
  }
}

package dev.malthus.pools.internal.executor;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.malthus.pools.internal.StackRoom;
import java.util.AbstractQueue;
import java.util.ArrayList;
import java.util.Collection;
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
  private final TicketLine tickets;
  private final Room room;

  TaskQueue(ElasticPool pool, TicketLine tickets, Room room) {
    this.pool = pool;
    this.tickets = tickets;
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
    beforeRemoving();
    return retired(tickets.claimFirst());
  }

  @Override
  public @Nullable Runnable poll(long timeout, TimeUnit unit) throws InterruptedException {
    long nanos = Math.max(0, unit.toNanos(timeout));
    beforeRemoving();
    if (Thread.interrupted()) {
      throw new InterruptedException();
    }
    return retired(tickets.awaitFirst(nanos));
  }

  @Override
  public Runnable take() throws InterruptedException {
    return requireNonNull(poll(Long.MAX_VALUE, NANOSECONDS));
  }

  private void beforeRemoving() {
    tickets.refuseDrainTarget();
    StackRoom.require();
  }

  private @Nullable Runnable retired(@Nullable Runnable task) {
    if (task != null) {
      pool.retireUnstarted(1);
    }
    return task;
  }

  @Override
  public boolean remove(@Nullable Object task) {
    beforeRemoving();
    for (Iterator<Ticket> each = tickets.iterator(); task != null && each.hasNext(); ) {
      Ticket ticket = each.next();
      if (task.equals(ticket.task) && tickets.claim(ticket)) {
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
    beforeRemoving();
    int claimed = 0;
    try {
      for (Ticket ticket : tickets.snapshot()) {
        if (filter.test(ticket.task) && tickets.claim(ticket)) {
          claimed++;
        }
      }
    } finally {
      try {
        tickets.sweep();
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
    beforeRemoving();
    try {
      return tickets.drainTo(target::add, most, room::retire);
    } finally {
      pool.passOn();
    }
  }

  @Override
  public @Nullable Runnable peek() {
    Ticket first = tickets.peek();
    return first == null ? null : first.task;
  }

  /** Beyond the capacity, leaves out the tasks that waking workers are about to take. */
  @Override
  public int size() {
    if (tickets.isEmpty()) {
      return 0;
    }
    // The line keeps no count, which both of its ends would have to write for every task.
    int unfinished = room.unfinished();
    int active = pool.active();
    int waiting = unfinished - Math.max(pool.limit(), active);
    return Math.min(Math.max(1, unfinished - active), Math.max(room.queueCapacity(), waiting));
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
    return tickets.snapshot().stream().map(ticket -> ticket.task).toList();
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
        beforeRemoving();
        if (tickets.claim(last)) {
          discard(each);
        }
        last = null;
      }
    };
  }
}

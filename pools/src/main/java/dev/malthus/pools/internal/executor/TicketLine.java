package dev.malthus.pools.internal.executor;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.CrSemaphore;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The queued tasks of a pool, in the order of their submission. */
final class TicketLine implements Iterable<Ticket> {
  /*
   * Every task passes through here, and workers do their waiting elsewhere, so the line is a plain
   * lock-free queue. A ticket belongs to whoever claims it, not to whoever unlinks it.
   *
   * Claims are final, but for one: a drain claims a ticket before it offers the task to its target,
   * and takes the claim back if the target refuses. A drain holds this object's monitor, so a claim
   * that fails is tried once more under that.
   */

  private final Queue<Ticket> tickets = new ConcurrentLinkedQueue<>();

  // For users who block on getQueue(). One counts itself and then looks at the line; a submitter
  // adds to the line and then sees to it that there is a permit for each of them.
  private final AtomicInteger takers = new AtomicInteger();
  private final CrSemaphore arrivals = new CrSemaphore(0, AdmissionPolicy.fifo());

  static {
    // The first use of each path in the JDK's queue links it, which needs much stack and memory.
    // If that failed in the middle of a real operation, a task would be lost.
    Queue<String> rehearsal = new ConcurrentLinkedQueue<>();
    for (int element = 0; element < 8; element++) {
      rehearsal.add(String.valueOf(element));
    }
    rehearsal.remove("3");
    rehearsal.remove("4");
    while (!rehearsal.isEmpty()) {
      rehearsal.poll();
    }
  }

  void add(Ticket ticket) {
    tickets.offer(ticket);
    int waiting = takers.get();
    if (waiting > 0 && arrivals.availablePermits() < waiting) {
      arrivals.release();
    }
  }

  /** Returns true to one caller only. It may wait for the target of a drain. */
  boolean claim(Ticket ticket) {
    if (ticket.claim()) {
      return true;
    }
    synchronized (this) {
      return ticket.claim();
    }
  }

  /** Takes the first task, which keeps its room, or returns null if there is none. */
  @Nullable Runnable claimFirst() {
    for (Ticket ticket = tickets.poll(); ticket != null; ticket = tickets.poll()) {
      if (claim(ticket)) {
        return ticket.task;
      }
    }
    return null;
  }

  /** Does the same for a user, and waits for a task for at most the given time. */
  @Nullable Runnable awaitFirst(long nanos) throws InterruptedException {
    long start = System.nanoTime();
    takers.incrementAndGet();
    try {
      Runnable task = claimFirst();
      while (task == null
          && arrivals.tryAcquire(nanos - (System.nanoTime() - start), NANOSECONDS)) {
        task = claimFirst();
      }
      return task;
    } finally {
      takers.decrementAndGet();
    }
  }

  /** Throws if the caller is the target of a drain, whose present ticket it might unlink. */
  void refuseDrainTarget() {
    if (Thread.holdsLock(this)) {
      throw new IllegalStateException("the target of drainTo must not remove from the queue");
    }
  }

  /**
   * Moves tasks to a target, but none that came after the drain began, and returns their number. A
   * task that the target refuses stays.
   *
   * @param afterEach runs when a task has moved
   */
  synchronized int drainTo(Consumer<Runnable> target, int most, Runnable afterEach) {
    List<Ticket> present = new ArrayList<>();
    for (Iterator<Ticket> each = tickets.iterator(); present.size() < most && each.hasNext(); ) {
      Ticket ticket = each.next();
      if (!ticket.isClaimed()) {
        present.add(ticket);
      }
    }
    int moved = 0;
    try {
      for (Ticket ticket : present) {
        if (move(ticket, target)) {
          moved++;
          afterEach.run();
        }
      }
    } finally {
      Iterator<Ticket> each = tickets.iterator();
      while (each.hasNext() && each.next().isClaimed()) {
        each.remove();
      }
    }
    return moved;
  }

  private static boolean move(Ticket ticket, Consumer<Runnable> target) {
    if (!ticket.claim()) {
      return false;
    }
    try {
      target.accept(ticket.task);
      return true;
    } catch (Throwable refused) {
      ticket.unclaim();
      throw refused;
    }
  }

  /** Unlinks a ticket that the caller has claimed. */
  void unlink(Ticket ticket) {
    tickets.remove(ticket);
  }

  /** Unlinks the tickets that have been claimed without being taken from the head. */
  synchronized void sweep() {
    tickets.removeIf(Ticket::isClaimed);
  }

  List<Ticket> snapshot() {
    return List.copyOf(tickets);
  }

  @Nullable Ticket peek() {
    return tickets.peek();
  }

  boolean isEmpty() {
    return tickets.isEmpty();
  }

  /** Its {@code remove} unlinks a ticket without claiming it. */
  @Override
  public Iterator<Ticket> iterator() {
    return tickets.iterator();
  }
}

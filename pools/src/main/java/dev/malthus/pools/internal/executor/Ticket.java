package dev.malthus.pools.internal.executor;

import java.util.concurrent.atomic.AtomicIntegerFieldUpdater;
import org.jspecify.annotations.Nullable;

/**
 * One submission of a task. A worker, a remover and a submitter who takes the task back may all
 * reach it at once; the one who claims the ticket decides its fate, and gives back its room.
 */
final class Ticket {
  private static final AtomicIntegerFieldUpdater<Ticket> CLAIMED =
      AtomicIntegerFieldUpdater.newUpdater(Ticket.class, "claimed");

  final Runnable task;

  private volatile int claimed;

  /** Links the tickets whose submissions threw. */
  @Nullable Ticket nextAbandoned;

  Ticket(Runnable task) {
    this.task = task;
  }

  /** Returns true to one caller only. */
  boolean claim() {
    return CLAIMED.compareAndSet(this, 0, 1);
  }

  boolean isClaimed() {
    return claimed != 0;
  }

  /** Undoes the caller's claim; see {@link TicketLine}. */
  void unclaim() {
    claimed = 0;
  }
}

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

  @SuppressWarnings("unused") // It is read through CLAIMED.
  private volatile int claimed;

  /** Set by a claimant who is going to sweep the ticket out of the queue. */
  volatile boolean discarded;

  /** Links the tickets whose submissions threw. */
  @Nullable Ticket nextAbandoned;

  Ticket(Runnable task) {
    this.task = task;
  }

  /** Returns true to one caller only. */
  boolean claim() {
    return CLAIMED.compareAndSet(this, 0, 1);
  }

  /** Undoes the caller's claim. The ticket must have stayed in the queue. */
  void unclaim() {
    claimed = 0;
  }
}

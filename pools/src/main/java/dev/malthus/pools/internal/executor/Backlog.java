package dev.malthus.pools.internal.executor;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.CrBlockingQueue;
import dev.malthus.primitives.WaitStats;
import org.jspecify.annotations.Nullable;

/** Where queued tasks meet workers. A worker may take a task only while it holds a turn. */
final class Backlog {
  /*
   * Workers without a task sleep on the bell, a queue of one element, whether they are idle or
   * their tasks are held back. To ring is to offer that element, which wakes one worker, or keeps
   * the next from falling asleep. Whoever may have made a task startable rings afterwards: a
   * submitter, the sampler, a worker that leaves, and a worker that has just got a turn and sees
   * more tasks. A ring that finds the bell full loses nothing, because the worker that empties it
   * looks at the queue afterwards. A worker that gives its turn back looks once more, in case a
   * submitter saw that turn as taken.
   */

  final TicketLine tickets = new TicketLine();

  private final CrBlockingQueue<Boolean> bell;
  private final Turns turns;
  private final Restriction restriction;

  Backlog(Turns turns, Restriction restriction, AdmissionPolicy idlePolicy) {
    this.turns = turns;
    this.restriction = restriction;
    this.bell = new CrBlockingQueue<>(1, idlePolicy);
  }

  void add(Ticket ticket) {
    tickets.add(ticket);
    callWorker();
  }

  /** Wakes a worker if it could start a task, or has to tell the restriction that it cannot. */
  private void callWorker() {
    if (turns.hasFree() || !restriction.knowsOfHeldBackTasks()) {
      ring();
    }
  }

  void callWorkerIfTasksWait() {
    if (!tickets.isEmpty()) {
      callWorker();
    }
  }

  void ring() {
    bell.offer(true);
  }

  /** Returns a task, with the worker holding a turn, or else null, with the worker holding none. */
  @Nullable Runnable poll(Worker worker) {
    Runnable task = worker.hasTurn && !turns.isOverdrawn() ? tickets.claimFirst() : null;
    while (task == null) {
      giveBackTurn(worker);
      if (tickets.isEmpty()) {
        return null;
      }
      if (!turns.tryTake()) {
        restriction.taskHeldBack();
        return null;
      }
      worker.hasTurn = true;
      task = tickets.claimFirst();
      worker.nextTask = task; // It is not lost if ringing throws.
      callWorkerIfTasksWait();
      worker.nextTask = null;
    }
    return task;
  }

  void giveBackTurn(Worker worker) {
    if (worker.hasTurn) {
      worker.hasTurn = false;
      turns.giveBack();
      restriction.turnGivenBack();
    }
  }

  /**
   * Waits for the bell or a nudge, and returns true if the time ran out instead.
   *
   * @param nanos the longest wait, or {@link Long#MAX_VALUE} for no limit
   */
  boolean sleep(Worker worker, long nanos) {
    try {
      return worker.beginSleep()
          && (nanos == Long.MAX_VALUE ? bell.take() : bell.poll(nanos, NANOSECONDS)) == null;
    } catch (InterruptedException nudged) {
      return false;
    } finally {
      worker.endSleep();
    }
  }

  WaitStats workerStats() {
    return bell.stats().consumers();
  }
}

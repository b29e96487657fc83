package dev.malthus.pools.internal.lending;

import dev.malthus.pools.internal.lending.Shelf.Sighting;
import java.util.ArrayDeque;
import java.util.Queue;

/**
 * Destroys resources on a few background threads. If all of those hang, it stops counting them and
 * starts a few more, after a pause that doubles each time.
 */
final class Destroyers<T> {
  private static final int MOST_THREADS = 4;
  private static final long FIRST_PATIENCE_NANOS = 100_000_000;

  private final Inventory<T> inventory;
  private final Background background;

  // Guarded by the monitor, under which no user code runs.

  /** Held cells that borrowers have found spoiled. */
  private final Queue<Cell<T>> condemned = new ArrayDeque<>();

  /** Each is condemned only when its turn comes, so a destroyer that hangs holds just one slot. */
  private Queue<Sighting<T>> due = new ArrayDeque<>();

  /** The threads of the present generation. One of an earlier generation takes no more work. */
  private int threads;

  private int generation;
  private long movedAt;
  private long patience = FIRST_PATIENCE_NANOS;

  Destroyers(Inventory<T> inventory, Background background) {
    this.inventory = inventory;
    this.background = background;
  }

  /** Takes over a held cell, unless it throws. The caller must then call {@link #startThreads}. */
  synchronized void add(Cell<T> spoiled) {
    condemned.add(spoiled);
    inventory.condemn();
    background.wakeAt(0); // A round tries again if the caller has no memory to start a thread.
  }

  /** Replaces the idle resources that are due, and starts what threads are needed. */
  void expire(Queue<Sighting<T>> nowDue) {
    synchronized (this) {
      due = nowDue;
    }
    startThreads();
  }

  /** No round will follow to notice threads that hang, so what is left gets new ones. */
  void close() {
    synchronized (this) {
      due.clear();
      generation++;
      threads = 0;
    }
    startThreads();
  }

  void startThreads() {
    int wanted;
    long nextLook;
    Runnable chore;
    synchronized (this) {
      int pending = condemned.size() + due.size();
      if (pending == 0) {
        patience = FIRST_PATIENCE_NANOS;
        return;
      }
      long now = background.now();
      if (threads == MOST_THREADS && now - movedAt >= patience) {
        generation++;
        threads = 0;
        patience *= 2;
      }
      int own = generation;
      chore = () -> work(own);
      wanted = Math.min(pending, MOST_THREADS - threads);
      threads += wanted;
      movedAt = wanted > 0 ? now : movedAt;
      nextLook = Math.max(movedAt + patience, now + 1);
    }
    for (; wanted > 0; wanted--) {
      background.execute("destroyer", chore);
    }
    background.wakeAt(nextLook);
  }

  private void work(int own) {
    Error firstError = null;
    for (boolean more = true; more; ) {
      try {
        more = destroyNext(own);
      } catch (Error error) {
        firstError = firstError == null ? error : firstError;
      }
    }
    if (firstError != null) {
      throw firstError;
    }
  }

  /** Returns false once this thread has been uncounted. */
  private boolean destroyNext(int own) {
    Cell<T> cell;
    Sighting<T> sighting;
    synchronized (this) {
      if (own != generation) {
        return false;
      }
      cell = condemned.poll();
      sighting = cell == null ? due.poll() : null;
      if (cell == null && sighting == null) {
        threads--;
        return false;
      }
      movedAt = background.now();
    }
    if (sighting != null && inventory.condemnIfUnchanged(sighting)) {
      cell = sighting.cell();
      inventory.expired.addAndGet(cell.spoiled ? 0 : 1);
    }
    if (cell != null) {
      inventory.destroy(cell);
    }
    return true;
  }
}

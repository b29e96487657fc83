package dev.malthus.pools.internal.lending;

import dev.malthus.pools.internal.lending.Shelf.Sighting;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;

/** The half of the upkeep that destroys idle resources which are too old or too cold. */
final class Expiry<T> {
  /** A resource that is due may be borrowed and returned before its turn, and is then seen anew. */
  private static final long SECOND_LOOK_NANOS = 100_000_000;

  /** Lets resources that were returned at nearly the same time expire in one round. */
  private static final long SHORTEST_PAUSE_NANOS = 5_000_000;

  private final Settings<T> settings;
  private final Inventory<T> inventory;
  private final Destroyers<T> destroyers;
  private final Background background;

  Expiry(
      Settings<T> settings,
      Inventory<T> inventory,
      Destroyers<T> destroyers,
      Background background) {
    this.destroyers = destroyers;
    this.settings = settings;
    this.inventory = inventory;
    this.background = background;
  }

  /** Returns the time at which a round should next look at a cell that is becoming idle. */
  long dueTime(Cell<T> cell) {
    return Math.min(cell.endOfLife, coldTime(cell));
  }

  private long coldTime(Cell<T> cell) {
    return Background.after(cell.idleSince, settings.idleTimeout());
  }

  /**
   * Destroys what is due, and sets the alarm for the rest.
   *
   * <p>Only resources that have outstayed the idle timeout count towards the {@code minIdle} that
   * are spared. One that was returned a moment ago is probably about to be borrowed again, and the
   * pool would then have to replace what it had just destroyed.
   */
  void round() {
    List<Sighting<T>> idle = inventory.shelf.coldestFirst();
    Queue<Sighting<T>> due = new ArrayDeque<>();
    long now = background.now();
    long next = Background.NEVER;
    int spared = 0;
    for (int index = idle.size() - 1; index >= 0; index--) {
      // If the cell is in use again, these reads may be stale, but it is then not condemned.
      Cell<T> cell = idle.get(index).cell();
      boolean spoiled = cell.spoiled;
      if (!spoiled && now < dueTime(cell)) {
        next = Math.min(next, dueTime(cell));
      } else if (!spoiled && now < cell.endOfLife && spared < settings.minIdle()) {
        spared++;
        next = Math.min(next, cell.endOfLife);
      } else {
        due.add(idle.get(index));
        next = Math.min(next, now + SECOND_LOOK_NANOS);
      }
    }
    destroyers.expire(due);
    background.wakeAt(Math.max(next, now + SHORTEST_PAUSE_NANOS));
  }
}

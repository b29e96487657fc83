package dev.malthus.pools.internal.lending;

import dev.malthus.pools.internal.lending.Shelf.Sighting;
import java.util.List;

/** The half of the upkeep that destroys idle resources which are too old or too cold. */
final class Expiry<T> {
  /** A few silent connections that hang in their destroyer should not hold up all the others. */
  private static final int MOST_DESTROYERS = 4;

  /** Lets resources that were returned at nearly the same time expire in one round. */
  private static final long SHORTEST_PAUSE_NANOS = 5_000_000;

  private final Settings<T> settings;
  private final Inventory<T> inventory;
  private final Background background;

  Expiry(Settings<T> settings, Inventory<T> inventory, Background background) {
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
    Batch<T> batch = new Batch<>(inventory, idle.size());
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
      } else if (inventory.condemnIfUnchanged(idle.get(index))) {
        batch.add(cell);
        inventory.expired.addAndGet(spoiled ? 0 : 1);
      }
    }
    for (int thread = 0; thread < Math.min(batch.size(), MOST_DESTROYERS); thread++) {
      background.execute("destroyer", batch);
    }
    background.wakeAt(Math.max(next, now + SHORTEST_PAUSE_NANOS));
  }
}

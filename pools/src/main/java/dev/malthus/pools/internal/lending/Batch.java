package dev.malthus.pools.internal.lending;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/** Condemned resources that wait to be destroyed. Several threads may run one batch together. */
final class Batch<T> implements Runnable {
  private final Inventory<T> inventory;
  private final List<Cell<T>> cells;
  private final AtomicInteger next = new AtomicInteger();

  /** Takes all its memory now, so that adding a condemned cell cannot fail. */
  Batch(Inventory<T> inventory, int capacity) {
    this.inventory = inventory;
    this.cells = new ArrayList<>(capacity);
  }

  void add(Cell<T> cell) {
    cells.add(cell);
  }

  int size() {
    return cells.size();
  }

  /** Destroys resources until none is left. A destroyer's Error is rethrown after the last. */
  @Override
  public void run() {
    Error firstError = null;
    for (int index = next.getAndIncrement(); index < size(); index = next.getAndIncrement()) {
      try {
        inventory.destroy(cells.get(index));
      } catch (Error error) {
        if (firstError == null) {
          firstError = error;
        }
      }
    }
    if (firstError != null) {
      throw firstError;
    }
  }
}

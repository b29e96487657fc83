package dev.malthus.pools.internal.lending;

import static java.util.Objects.requireNonNull;

import dev.malthus.pools.PoolStats;
import dev.malthus.pools.internal.lending.Shelf.Sighting;
import dev.malthus.primitives.CrSemaphore;
import dev.malthus.primitives.internal.runtime.StackProbe;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the counts of one pool, and never lets more resources be alive than its limit. A resource
 * is alive from the start of its creation to the end of its destruction.
 */
final class Inventory<T> {
  /*
   * Borrowers wait in one place, a semaphore, whose permits stand for the supply: one for each
   * idle resource, and, if borrowers create their own, one for each unit of room to do so. Upkeep
   * adds one for each failure that it has to deliver. A borrower gets a permit, and then redeems
   * it for any one unit of the supply.
   *
   * Supply is added before its permit is released, and a thread that removes supply without a
   * permit lowers the count first, into debt if need be. So, at all times,
   *
   *     supply >= the semaphore's count + the permits that are not yet redeemed.
   *
   * A borrower who finds nothing can therefore tell why. If the count is negative, its unit was
   * removed: it gives the permit back and waits again. Otherwise it has overlooked a unit that
   * others were moving, and looks again. Neither case waits for another thread to run.
   *
   * To "condemn" a resource is to decide that it will be destroyed. It still takes up room, but no
   * longer counts towards the surplus, so nobody destroys a second one in its stead.
   *
   * Whatever needs memory or much stack comes before the first change to a count.
   */

  final CrSemaphore permits;
  final Shelf<T> shelf;
  final AtomicLong rejected = new AtomicLong();
  final AtomicLong expired = new AtomicLong();
  final AtomicLong resetFailures = new AtomicLong();
  final AtomicInteger creating = new AtomicInteger();

  private final Lifecycle<T> lifecycle;
  private final Background background;
  private final long maxLifetime;
  private final boolean borrowersCreate;

  /** The limit less the resources alive. It is negative only after the limit has been lowered. */
  private final AtomicInteger room;

  /** The resources alive and not condemned, less the limit. While positive, some have to go. */
  private final AtomicInteger surplus;

  private final AtomicLong created = new AtomicLong();
  private final AtomicLong condemned = new AtomicLong();
  private final AtomicLong destroyed = new AtomicLong();

  Inventory(Settings<T> settings, Lifecycle<T> lifecycle, Background background) {
    this.lifecycle = lifecycle;
    this.background = background;
    shelf = new Shelf<>(!settings.needsUpkeep());
    maxLifetime = settings.maxLifetime();
    borrowersCreate = settings.creators() == 0;
    room = new AtomicInteger(settings.maxSize());
    surplus = new AtomicInteger(-settings.maxSize());
    int count = permitsFor(settings.maxSize());
    String name = settings.name();
    permits =
        name == null
            ? new CrSemaphore(count, settings.policy())
            : new CrSemaphore(count, settings.policy(), name);
  }

  /**
   * Redeems the caller's permit for an idle cell, or for an empty one that the caller must fill. If
   * this returns null or throws, the caller still has its permit.
   */
  @Nullable Cell<T> redeem() {
    Cell<T> hottest = shelf.takeHottest();
    if (hottest != null) {
      return hottest;
    }
    // With fewer permits left than room, any idle resource is needed by another permit's holder.
    int seen = room.get();
    return permitsFor(seen) > 0 && permits.availablePermits() < seen
        ? beginCreation(seen)
        : shelf.takeAny();
  }

  /** Takes an empty cell and the room to fill it, without a permit. Null if there is no room. */
  @Nullable Cell<T> reserve() {
    int price = permitsFor(1);
    Cell<T> cell = null;
    permits.reducePermits(price);
    try {
      for (int seen = room.get(); cell == null && seen > 0; seen = room.get()) {
        cell = beginCreation(seen);
      }
      return cell;
    } finally {
      if (cell == null) {
        permits.release(price);
      }
    }
  }

  private @Nullable Cell<T> beginCreation(int roomSeen) {
    StackProbe.requireAmple();
    Cell<T> cell = shelf.takeEmpty();
    if (!room.compareAndSet(roomSeen, roomSeen - 1)) {
      cell.vacate();
      return null;
    }
    if (surplus.incrementAndGet() > 0) {
      // A shrink came between the two counts, and trimmed without knowing of this creation.
      permits.reducePermits(permitsFor(1));
      surplus.decrementAndGet();
      cell.vacate();
      permits.release(addRoom(1));
      return null;
    }
    creating.incrementAndGet();
    return cell;
  }

  void fill(Cell<T> cell, T resource) {
    if (maxLifetime != Background.NEVER) {
      // Up to a tenth is taken off, so that resources made together do not all end together.
      long lifetime = maxLifetime - background.random(maxLifetime / 10);
      cell.endOfLife = Background.after(background.now(), lifetime);
    }
    cell.fresh = false;
    cell.resource = resource;
    created.incrementAndGet();
    creating.decrementAndGet();
  }

  /** Lets go of a held cell, whether it was never filled, is spoiled, or is fit to be lent. */
  void letGo(Cell<T> cell) {
    if (cell.resource == null) {
      creating.decrementAndGet();
      surplus.decrementAndGet();
      cell.vacate();
      permits.release(addRoom(1));
    } else if (cell.spoiled && StackProbe.isAmple()) {
      condemn();
      destroy(cell);
    } else {
      shelve(cell);
    }
  }

  /** Makes a held cell idle. If it is spoiled, whoever takes it next destroys it. */
  void shelve(Cell<T> cell) {
    boolean spoiled = cell.spoiled;
    cell.offer();
    announce(cell);
    if (spoiled) {
      background.wakeAt(0);
    }
  }

  /** Tells borrowers of a cell that has just become idle, or destroys it if it is surplus. */
  void announce(Cell<T> cell) {
    shelf.note(cell);
    // The cell was idle before this read, and a shrink looks for idle cells after it has raised
    // the surplus, so one of the two sees the other.
    if (surplus.get() > 0 && condemnIfSurplus(cell)) {
      destroy(cell);
    } else {
      permits.release();
    }
  }

  /**
   * Destroys a resource that a borrower has found spoiled. Returns whether that gave the borrower a
   * permit, with which it keeps its turn.
   */
  boolean destroyInTurn(Cell<T> cell) {
    condemn();
    runDestroyer(cell);
    return addRoom(1) > 0;
  }

  /** Destroys a condemned resource, and offers its room to others. */
  void destroy(Cell<T> cell) {
    runDestroyer(cell);
    permits.release(addRoom(1));
  }

  /** Leaves the room to the caller, unless the destroyer throws an Error. */
  private void runDestroyer(Cell<T> cell) {
    boolean returned = false;
    try {
      lifecycle.destroy(requireNonNull(cell.resource), cell.spoiled);
      returned = true;
    } finally {
      cell.vacate();
      destroyed.incrementAndGet();
      if (!returned) {
        permits.release(addRoom(1));
      }
    }
  }

  void condemn() {
    surplus.decrementAndGet();
    condemned.incrementAndGet();
  }

  /** Takes and condemns an idle cell, unless it has been used since it was sighted. */
  boolean condemnIfUnchanged(Sighting<T> sighting) {
    permits.reducePermits(1);
    if (sighting.cell().takeFrom(sighting.state())) {
      condemn();
      return true;
    }
    permits.release();
    return false;
  }

  /** Takes and condemns an idle cell that has no permit, if there is a surplus. */
  private boolean condemnIfSurplus(Cell<T> cell) {
    while (surplus.get() > 0 && cell.takeIfIdle()) {
      for (int seen = surplus.get(); seen > 0; seen = surplus.get()) {
        if (surplus.compareAndSet(seen, seen - 1)) {
          condemned.incrementAndGet();
          return true;
        }
      }
      // A shrink or a round may have overlooked the cell while it was held here, so both look
      // again.
      cell.offer();
      background.wakeAt(0);
    }
    return false;
  }

  /**
   * Destroys the surplus idle resources, from the cold end. All are condemned before the first is
   * destroyed, so the others are lent and returned as usual in the meantime.
   */
  void trim() {
    if (surplus.get() <= 0) {
      return;
    }
    List<Sighting<T>> idle = shelf.coldestFirst();
    List<Cell<T>> batch = new ArrayList<>(idle.size());
    for (int next = 0; next < idle.size() && surplus.get() > 0; next++) {
      Cell<T> cell = idle.get(next).cell();
      permits.reducePermits(1);
      if (condemnIfSurplus(cell)) {
        batch.add(cell);
      } else {
        permits.release();
      }
    }
    destroyAll(batch);
  }

  /** A destroyer's Error is rethrown after the last. An iterator would need memory. */
  private void destroyAll(List<Cell<T>> batch) {
    Error firstError = null;
    for (int index = 0; index < batch.size(); index++) {
      try {
        destroy(batch.get(index));
      } catch (Error error) {
        firstError = firstError == null ? error : firstError;
      }
    }
    if (firstError != null) {
      throw firstError;
    }
  }

  /** Changes the limit by the given amount. Only one thread at a time may call this. */
  void changeLimit(int change) {
    // In either order, nobody is let in to create what would at once be surplus.
    if (change >= 0) {
      surplus.addAndGet(-change);
      permits.release(addRoom(change));
    } else {
      removeRoom(-change);
      surplus.addAndGet(-change);
    }
  }

  /** Returns the number of permits that the new room is worth, which the caller now owns. */
  private int addRoom(int amount) {
    int before = room.getAndAdd(amount);
    background.wakeAt(0);
    return permitsFor(before + amount) - permitsFor(before);
  }

  private void removeRoom(int amount) {
    while (true) {
      int before = room.get();
      int price = permitsFor(before) - permitsFor(before - amount);
      permits.reducePermits(price);
      if (room.compareAndSet(before, before - amount)) {
        return;
      }
      permits.release(price);
    }
  }

  private int permitsFor(int room) {
    return borrowersCreate ? Math.max(0, room) : 0;
  }

  boolean hasRoom() {
    return room.get() > 0;
  }

  boolean isDestroying() {
    return destroyed.get() < condemned.get();
  }

  PoolStats stats(int maxSize) {
    // In this order, no more seem to have been destroyed than created.
    long destroyedNow = destroyed.get();
    long condemnedNow = condemned.get();
    long createdNow = created.get();
    int inService = (int) (createdNow - condemnedNow);
    int idle = shelf.countIdle(inService);
    return new PoolStats(
        maxSize, inService - idle, idle, createdNow, destroyedNow, rejected.get(), permits.stats());
  }
}

package dev.malthus.pools.internal.lending;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import org.jspecify.annotations.Nullable;

/** All the cells of a pool, and the order in which the idle ones were returned. */
final class Shelf<T> {
  /*
   * Whether a cell is idle is decided by its state alone. The order is kept apart, as a stack of
   * notes, each of which names a cell. The notes are read and written without synchronization, so
   * they cost no atomic operation, and being numbers they cost no barrier of the collector.
   *
   * Calls that do not overlap leave the notes exact. Calls that overlap may repeat a note or lose
   * one, and neither does harm. A note for a cell that is not idle is skipped. A cell without a
   * note is treated as the coldest: takeAny finds it before anybody creates or waits.
   *
   * The stack is a ring, so that the notes of cells that were taken from the cold end need no
   * removing; newer notes overwrite them.
   *
   * Strict order makes busy threads pass the notes, the cells and the resources themselves from
   * cache to cache. So a borrower who finds the notes wrong, which shows that calls have collided,
   * makes the cell that it gets its favourite. It takes and returns that cell without touching the
   * notes, and others may still take it whenever it is idle. The favour runs out after a number of
   * borrows, unless further collisions renew it. A pool with upkeep has no favourites, because they
   * would keep more resources warm than the load needs.
   */

  /** One cache line at each end keeps these busy words apart from their neighbours in the heap. */
  private static final int PADDING = 8;

  // The layout of the array of notes. One array keeps a small pool's notes in one or two lines.
  private static final int RETURNS = PADDING;
  private static final int TOP = PADDING + 1;
  private static final int RING = PADDING + 2;

  /** A note is its cell's index plus one, so that a new array holds none. */
  private static final long NO_NOTE = 0;

  private static final int FIRST_CAPACITY = 4;

  /** Makes the collisions that renew a favour a negligible share of all borrows. */
  private static final int FAVOURED_BORROWS = 1_000;

  @SuppressWarnings("rawtypes")
  private static final AtomicReferenceFieldUpdater<Shelf, Cell[]> CELLS =
      AtomicReferenceFieldUpdater.newUpdater(Shelf.class, Cell[].class, "cells");

  /** An idle cell as it was at one moment. It is unchanged for as long as its state is. */
  record Sighting<T>(Cell<T> cell, int state, long returnOrder) {}

  /** Doubles when every cell is in use, and never shrinks. Its length is a power of two. */
  private volatile Cell<T>[] cells;

  private volatile long[] notes = newNotes(FIRST_CAPACITY);

  private final Favourites favourites = new Favourites();

  /** The borrows for which a collision makes a favourite; zero if there are to be none. */
  private final int favour;

  /** Where the search for an empty cell starts, so that filling a large pool is not quadratic. */
  private int lastFilled;

  @SuppressWarnings("unchecked") // The array never leaves this class.
  Shelf(boolean allowsFavourites) {
    favour = allowsFavourites ? FAVOURED_BORROWS : 0;
    cells = extended((Cell<T>[]) new Cell<?>[0], FIRST_CAPACITY);
  }

  /** Records that the cell is the one returned most recently. */
  void note(Cell<T> cell) {
    int favourite = favourites.get();
    int nextFavourite = cell.favouredBorrows > 0 ? cell.index : Favourites.NONE;
    if (favourite != nextFavourite) {
      changeFavourite(favourite, nextFavourite);
      push(cell);
    } else if (favourite == Favourites.NONE) {
      push(cell);
    } else {
      // Reading the count of returns would fetch a line that other threads write.
      cell.returnOrder = Long.MAX_VALUE;
    }
  }

  /** Notes the old favourite, so that a thread's own returns always stay in order. */
  private void changeFavourite(int old, int next) {
    if (old != Favourites.NONE && Cell.isIdle(cellAt(old).state())) {
      push(cellAt(old));
    }
    favourites.set(next);
  }

  private void push(Cell<T> cell) {
    long[] stack = notes;
    long top = stack[TOP] + 1;
    stack[placeOf(top, stack)] = cell.index + 1L;
    stack[TOP] = top;
    cell.returnOrder = ++stack[RETURNS];
  }

  /** Takes the calling thread's favourite, or else the hottest idle cell that has a note. */
  @Nullable Cell<T> takeHottest() {
    int favourite = favourites.get();
    boolean collided = false;
    if (favourite != Favourites.NONE) {
      Cell<T> cell = cellAt(favourite);
      collided = cell.favouredBorrows > 0;
      if (collided && take(cell, false)) {
        return cell;
      }
    }
    long[] stack = notes;
    for (long top = stack[TOP]; ; top--) {
      int place = placeOf(top, stack);
      long note = stack[place];
      if (note == NO_NOTE) {
        return null;
      }
      stack[place] = NO_NOTE;
      stack[TOP] = top - 1;
      Cell<T> cell = cellAt((int) note - 1);
      if (take(cell, collided)) {
        return cell;
      }
      // A shrink leaves the notes of the cells that it empties, with no collision.
      collided |= cell.resource != null;
    }
  }

  /** Takes an idle cell, with or without a note. */
  @Nullable Cell<T> takeAny() {
    for (Cell<T> cell : cells) {
      if (take(cell, true)) {
        return cell;
      }
    }
    return null;
  }

  private boolean take(Cell<T> cell, boolean collided) {
    if (!cell.takeIfIdle()) {
      return false;
    }
    if (collided) {
      cell.favouredBorrows = favour;
    } else if (cell.favouredBorrows > 0) {
      cell.favouredBorrows--;
    }
    return true;
  }

  /** An index that was read in a race may be out of range; any cell is then a harmless guess. */
  private Cell<T> cellAt(int index) {
    Cell<T>[] all = cells;
    return all[index & (all.length - 1)];
  }

  /** Takes an empty cell. If there is no memory for more cells, nothing has changed. */
  Cell<T> takeEmpty() {
    while (true) {
      Cell<T>[] all = cells;
      int first = lastFilled;
      for (int step = 0; step < all.length; step++) {
        Cell<T> cell = all[(first + step) & (all.length - 1)];
        if (cell.takeIfEmpty()) {
          lastFilled = cell.index;
          return cell;
        }
      }
      grow(all);
    }
  }

  /** Counts the idle cells, but stops at the given number. */
  int countIdle(long enough) {
    Cell<T>[] all = cells;
    int count = 0;
    for (int index = 0; index < all.length && count < enough; index++) {
      if (Cell.isIdle(all[index].state())) {
        count++;
      }
    }
    return count;
  }

  /** Lists the idle cells, the coldest first. A spoiled one counts as colder than any other. */
  List<Sighting<T>> coldestFirst() {
    List<Sighting<T>> idle = new ArrayList<>();
    for (Cell<T> cell : cells) {
      int state = cell.state();
      if (Cell.isIdle(state)) {
        idle.add(new Sighting<>(cell, state, cell.spoiled ? 0 : cell.returnOrder));
      }
    }
    idle.sort(Comparator.comparingLong(Sighting::returnOrder));
    return idle;
  }

  private void grow(Cell<T>[] full) {
    Cell<T>[] larger = extended(full, 2 * full.length);
    long[] copy = newNotes(larger.length);
    if (CELLS.compareAndSet(this, full, larger)) {
      long[] old = notes;
      long top = old[TOP];
      for (long position = top; position > top - ringLength(old); position--) {
        copy[placeOf(position, copy)] = old[placeOf(position, old)];
      }
      copy[TOP] = top;
      copy[RETURNS] = old[RETURNS];
      notes = copy;
    }
  }

  private static <T> Cell<T>[] extended(Cell<T>[] cells, int length) {
    Cell<T>[] larger = Arrays.copyOf(cells, length);
    for (int index = cells.length; index < length; index++) {
      larger[index] = Cell.empty(index);
    }
    return larger;
  }

  /** Has two places for each cell, so that the notes of expired cells crowd out few others. */
  private static long[] newNotes(int cells) {
    return new long[RING + 2 * cells + PADDING];
  }

  private static int ringLength(long[] stack) {
    return stack.length - RING - PADDING;
  }

  private static int placeOf(long position, long[] stack) {
    return RING + ((int) position & (ringLength(stack) - 1));
  }
}

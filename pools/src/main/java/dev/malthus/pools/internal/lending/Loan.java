package dev.malthus.pools.internal.lending;

import dev.malthus.pools.Lease;
import org.jspecify.annotations.Nullable;

/**
 * A lease, and the only allocation of a borrow. It is open while its ticket is its cell's state.
 */
final class Loan<T> implements Lease<T> {
  private final int ticket;
  private final String title;

  // Cleared at the end only so that a lease that is kept pins nothing; the ticket decides races.
  private @Nullable Lender<T> lender;
  private @Nullable Cell<T> cell;

  Loan(Lender<T> lender, Cell<T> cell, String title) {
    this.ticket = cell.state();
    this.title = title;
    this.lender = lender;
    this.cell = cell;
  }

  boolean isOpen() {
    Cell<T> held = cell;
    return held != null && held.state() == ticket;
  }

  @Override
  public T get() {
    Cell<T> held = cell;
    // The ticket is checked last, so this cannot be a resource that came after the lease's own.
    T resource = held == null ? null : held.resource;
    if (resource == null || !isOpen()) {
      throw new IllegalStateException(
          "The lease has ended; was it used outside its try-with-resources statement?"
              + (" It came from " + title + "."));
    }
    return resource;
  }

  @Override
  public void close() {
    Lender<T> owner = lender;
    Cell<T> held = cell;
    if (owner != null && held != null) {
      owner.takeBack(held, ticket);
      lender = null;
      cell = null;
    }
  }

  @Override
  public void discard() {
    Lender<T> owner = lender;
    Cell<T> held = cell;
    if (owner != null && held != null) {
      owner.writeOff(held, ticket);
      lender = null;
      cell = null;
    }
  }

  @Override
  public String toString() {
    return isOpen() ? "Lease[open]" : "Lease[ended]";
  }
}

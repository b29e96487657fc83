package dev.malthus.pools;

import static java.util.Objects.requireNonNull;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * A lease while it is open, and afterwards the node that holds its resource in the {@link
 * IdleStack}. That makes it the only allocation of a borrow.
 */
final class Loan<T> implements Lease<T> {
  private static final VarHandle LENDER;

  static {
    try {
      LENDER = MethodHandles.lookup().findVarHandle(Loan.class, "lender", Lender.class);
    } catch (ReflectiveOperationException e) {
      throw new ExceptionInInitializerError(e);
    }
  }

  /** Null once the lease has ended; the thread that swaps it out owns the resource. */
  private volatile @Nullable Lender<T> lender;

  private @Nullable T resource;

  // These two belong to IdleStack, which publishes them through its top.
  @Nullable Loan<T> below;
  int depth;

  Loan(Lender<T> lender) {
    // A release store spares every borrow the fence of a volatile one.
    LENDER.setRelease(this, lender);
  }

  /** Supplies the resource, before the borrower sees this lease. */
  void fill(T resource) {
    this.resource = resource;
  }

  /** Moves the resource out, so that a caller who keeps the ended lease pins nothing. */
  T empty() {
    T taken = requireNonNull(resource);
    resource = null;
    return taken;
  }

  T resource() {
    return requireNonNull(resource);
  }

  boolean isOpen() {
    return lender != null;
  }

  @Override
  public T get() {
    // Another thread may be ending the lease; either field then says so, or this call came first.
    T held = resource;
    if (held == null || !isOpen()) {
      throw new IllegalStateException(
          "The lease has ended; was it used outside its try-with-resources statement?");
    }
    return held;
  }

  @Override
  public void close() {
    Lender<T> owner = end();
    if (owner != null) {
      owner.takeBack(this);
    }
  }

  @Override
  public void discard() {
    Lender<T> owner = end();
    if (owner != null) {
      owner.writeOff(this);
    }
  }

  @SuppressWarnings("unchecked") // The handle's type is the erasure of the field's.
  private @Nullable Lender<T> end() {
    return (Lender<T>) LENDER.getAndSet(this, (Lender<T>) null);
  }

  @Override
  public String toString() {
    return isOpen() ? "Lease[open]" : "Lease[ended]";
  }
}

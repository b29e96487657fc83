package dev.malthus.pools;

import dev.malthus.pools.internal.Log;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.util.function.Consumer;

/** A lease that reports where it was taken if it becomes unreachable while still open. */
final class WatchedLease<T> implements Lease<T> {
  /** Its thread starts with the first watched lease. */
  private static final Cleaner CLEANER = Cleaner.create();

  private final Loan<T> loan;
  private final Cleaner.Cleanable watch;

  private WatchedLease(Loan<T> loan, Consumer<? super Throwable> listener) {
    this.loan = loan;
    String borrower = Thread.currentThread().getName();
    Throwable origin = new Throwable("A lease taken here by " + borrower + " was never closed");
    this.watch = CLEANER.register(this, () -> reclaimIfOpen(loan, origin, listener));
  }

  static <T> Lease<T> watch(Loan<T> loan, Consumer<? super Throwable> listener) {
    try {
      return new WatchedLease<>(loan, listener);
    } catch (Error outOfMemory) {
      loan.close();
      throw outOfMemory;
    }
  }

  static void log(Throwable origin) {
    Log.warn("A lease leaked; its resource was destroyed", origin);
  }

  private static void reclaimIfOpen(
      Loan<?> loan, Throwable origin, Consumer<? super Throwable> listener) {
    if (loan.isOpen()) {
      try {
        // The borrower may have kept the resource without its lease, so it is never lent again.
        loan.discard();
      } finally {
        listener.accept(origin);
      }
    }
  }

  @Override
  public T get() {
    try {
      return loan.get();
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  @Override
  public void close() {
    end(loan::close);
  }

  @Override
  public void discard() {
    end(loan::discard);
  }

  private void end(Runnable ending) {
    try {
      ending.run();
    } finally {
      watch.clean();
      // Without this, a collection just before the loan ends could report a leak.
      Reference.reachabilityFence(this);
    }
  }

  @Override
  public String toString() {
    return loan.toString();
  }
}

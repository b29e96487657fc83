package dev.malthus.pools.internal.lending;

import dev.malthus.pools.Lease;
import dev.malthus.pools.internal.Log;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.util.function.Consumer;

/** A lease that reports where it was taken if it becomes unreachable while still open. */
public final class WatchedLease<T> implements Lease<T> {
  /** Its thread starts with the first watched lease, and leaves user code to other threads. */
  private static final Cleaner CLEANER = Cleaner.create();

  private final Loan<T> loan;
  private final Cleaner.Cleanable watch;

  WatchedLease(
      Loan<T> loan, String title, Consumer<? super Throwable> listener, Background background) {
    this.loan = loan;
    String borrower = Thread.currentThread().getName();
    Throwable origin =
        new Throwable("A lease taken here from " + title + " by " + borrower + " was never closed");
    Runnable reclaimIfOpen =
        () -> {
          if (loan.isOpen()) {
            background.execute("reclaimer", () -> reclaim(loan, origin, listener));
          }
        };
    this.watch = CLEANER.register(this, reclaimIfOpen);
  }

  /** The listener of a pool that was given none. */
  public static void log(Throwable origin) {
    Log.warn("A lease leaked; its resource was destroyed", origin);
  }

  /** Returns a listener for one pool, which calls the given one for one leak at a time. */
  public static Consumer<Throwable> oneAtATime(Consumer<? super Throwable> listener) {
    Object turn = new Object();
    return origin -> {
      synchronized (turn) {
        listener.accept(origin);
      }
    };
  }

  private static void reclaim(
      Loan<?> loan, Throwable origin, Consumer<? super Throwable> listener) {
    try {
      // The borrower may have kept the resource without its lease, so it is never lent again.
      loan.discard();
    } finally {
      listener.accept(origin);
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
    end(false);
  }

  @Override
  public void discard() {
    end(true);
  }

  /** Takes a flag, because a method reference would need memory that may not be there. */
  private void end(boolean discard) {
    try {
      if (discard) {
        loan.discard();
      } else {
        loan.close();
      }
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

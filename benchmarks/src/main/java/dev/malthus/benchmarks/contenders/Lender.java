package dev.malthus.benchmarks.contenders;

/** A blocking pool of a fixed number of resources. */
public interface Lender<T> {
  /** What a borrower does with a resource. */
  @FunctionalInterface
  interface Use<T> {
    /** Uses the resource, and keeps no reference to it. */
    void accept(T resource) throws Exception;
  }

  /** Waits for a resource, lends it for one use, and takes it back. */
  void lend(Use<T> use) throws Exception;

  /** Returns how many resources are out. Exact only while nobody is borrowing or returning. */
  int lent() throws InterruptedException;

  /** Stops whatever threads the pool has. The resources remain the creator's to close. */
  default void close() throws InterruptedException {}
}

package dev.malthus.pools;

/**
 * One borrowing of a pooled resource, meant for a try-with-resources statement.
 *
 * <p>Any thread may end a lease. The first {@link #close} or {@link #discard} ends it; later calls
 * do nothing, even after the resource has been lent again.
 *
 * @param <T> the type of the resource
 */
public interface Lease<T> extends AutoCloseable {
  /**
   * Returns the resource, which must not be used after the lease ends.
   *
   * @return the resource
   * @throws IllegalStateException if the lease has ended
   */
  T get();

  /** Ends the lease and gives the resource back to its pool. */
  @Override
  void close();

  /** Ends the lease and destroys the resource, so that the pool may create another. */
  void discard();
}

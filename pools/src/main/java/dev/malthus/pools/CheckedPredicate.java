package dev.malthus.pools;

/**
 * A test of a resource that may throw a checked exception, such as {@code c -> c.isValid(1)}.
 *
 * @param <T> the type of the resource
 */
@FunctionalInterface
public interface CheckedPredicate<T> {
  /**
   * Performs the test.
   *
   * @param resource the resource
   * @return whether the resource passes
   * @throws Exception if the test cannot be made
   */
  boolean test(T resource) throws Exception;
}

package dev.malthus.pools;

/**
 * An action on a resource that may throw a checked exception, such as {@code Connection::close}.
 *
 * @param <T> the type of the resource
 */
@FunctionalInterface
public interface CheckedConsumer<T> {
  /**
   * Performs the action.
   *
   * @param resource the resource
   * @throws Exception if the action fails
   */
  void accept(T resource) throws Exception;
}

package dev.malthus.pools;

/**
 * Tells a borrower that the pool's factory failed; the cause is the factory's exception. The pool
 * stays usable, and calls the factory again for the next borrower.
 */
public final class ResourceCreationException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  ResourceCreationException(String message, Throwable cause) {
    super(message, cause);
  }
}

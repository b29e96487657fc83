package dev.malthus.pools;

/** One call's admission by a {@link CrLimiter}, meant for a try-with-resources statement. */
public interface Permit extends AutoCloseable {
  /** Ends the call. Any thread may, and later calls do nothing. */
  @Override
  void close();
}

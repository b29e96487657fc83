package dev.malthus.benchmarks.driver;

/** Something that clients call, each waiting for one answer before it asks again. */
public interface Service {
  /** What one client does, again and again. */
  @FunctionalInterface
  interface Call {
    /** Makes one call and checks the answer. Returns false if the call was refused. */
    boolean make() throws Exception;
  }

  /** Connects a client. */
  Call newClient() throws Exception;

  /** Runs the service's work on this thread for so long, to get it compiled before the load. */
  default void prepare(long nanos) throws Exception {}

  /** Checks the final state against the number of calls made, and releases everything. */
  void finish(long calls) throws Exception;
}

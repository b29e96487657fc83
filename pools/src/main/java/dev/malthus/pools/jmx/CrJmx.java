package dev.malthus.pools.jmx;

import static java.util.Objects.requireNonNull;

import dev.malthus.pools.CrBufferPool;
import dev.malthus.pools.CrLimiter;
import dev.malthus.pools.CrResourcePool;
import dev.malthus.pools.CrThreadPoolExecutor;
import dev.malthus.pools.internal.Arguments;

/**
 * Registers an executor, a pool or a limiter with the platform's MBean server, as {@code
 * dev.malthus:type=TYPE,name=NAME}. Nothing is registered unless the application asks for it here.
 *
 * <p>The attributes are the figures of {@code stats()}, and the sizes, which can also be written.
 * All are numbers or booleans, so a JMX client needs no class of this library.
 *
 * <p>A registration refers to its executor or pool weakly, so it keeps neither that nor the class
 * loaders of its factories and tasks alive. If the library itself is to be unloaded, as when it is
 * part of a web application, close the registration first.
 */
public final class CrJmx {
  private CrJmx() {}

  /** An MBean that stays registered until it is closed. */
  public interface Registration extends AutoCloseable {
    /**
     * Returns the MBean's object name, in which a name with special characters is quoted.
     *
     * @return the object name as a string
     */
    String objectName();

    /** Unregisters the MBean and leaves its subject running. A second call does nothing. */
    @Override
    void close();
  }

  /**
   * Publishes an executor. Its attributes {@code CoreThreads} and {@code MaxThreads} are writable.
   *
   * @param executor what to publish
   * @param name the name, which must be unique among the registrations of type {@code Executor}
   * @return the means to undo the registration
   * @throws IllegalArgumentException if {@code name} is blank or taken
   * @throws UnsupportedOperationException if the module {@code java.management} is absent
   */
  public static Registration register(CrThreadPoolExecutor executor, String name) {
    check(executor, "executor", name);
    return PoolBean.register(executor, "Executor", name, Figures.ofExecutor());
  }

  /**
   * Publishes a resource pool. Its attribute {@code MaxSize} is writable.
   *
   * @param pool what to publish
   * @param name the name, which must be unique among the registrations of type {@code ResourcePool}
   * @return the means to undo the registration
   * @throws IllegalArgumentException if {@code name} is blank or taken
   * @throws UnsupportedOperationException if the module {@code java.management} is absent
   */
  public static Registration register(CrResourcePool<?> pool, String name) {
    check(pool, "pool", name);
    return PoolBean.register(pool, "ResourcePool", name, Figures.ofResourcePool());
  }

  /**
   * Publishes a buffer pool, with the attributes of a resource pool.
   *
   * @param pool what to publish
   * @param name the name, which must be unique among the registrations of type {@code BufferPool}
   * @return the means to undo the registration
   * @throws IllegalArgumentException if {@code name} is blank or taken
   * @throws UnsupportedOperationException if the module {@code java.management} is absent
   */
  public static Registration register(CrBufferPool pool, String name) {
    check(pool, "pool", name);
    return PoolBean.register(pool, "BufferPool", name, Figures.ofBufferPool());
  }

  /**
   * Publishes a limiter. None of its attributes is writable.
   *
   * @param limiter what to publish
   * @param name the name, which must be unique among the registrations of type {@code Limiter}
   * @return the means to undo the registration
   * @throws IllegalArgumentException if {@code name} is blank or taken
   * @throws UnsupportedOperationException if the module {@code java.management} is absent
   */
  public static Registration register(CrLimiter limiter, String name) {
    check(limiter, "limiter", name);
    return PoolBean.register(limiter, "Limiter", name, Figures.ofLimiter());
  }

  private static void check(Object subject, String argument, String name) {
    requireNonNull(subject, argument);
    Arguments.notBlank(name, "name");
    if (ModuleLayer.boot().findModule("java.management").isEmpty()) {
      throw new UnsupportedOperationException(
          "JMX needs the module java.management, which this JVM has not loaded");
    }
  }
}

package dev.malthus.benchmarks.contenders;

import dev.malthus.primitives.CrSemaphore;
import java.util.concurrent.Semaphore;
import java.util.function.IntSupplier;

/** A counting semaphore; the JDK has no interface for one. */
public record Permits(Blocking acquire, Runnable release, IntSupplier available) {
  /** Adapts our semaphore. */
  public static Permits of(CrSemaphore semaphore) {
    return new Permits(semaphore::acquire, semaphore::release, semaphore::availablePermits);
  }

  /** Adapts the JDK's semaphore. */
  public static Permits of(Semaphore semaphore) {
    return new Permits(semaphore::acquire, semaphore::release, semaphore::availablePermits);
  }
}

package dev.malthus.benchmarks.contenders;

import static dev.malthus.benchmarks.contenders.Names.APPEND;
import static dev.malthus.benchmarks.contenders.Names.FAIR_SEMAPHORE;
import static dev.malthus.benchmarks.contenders.Names.NO_GATE;
import static dev.malthus.benchmarks.contenders.Names.OURS;
import static dev.malthus.benchmarks.contenders.Names.SEMAPHORE;

import dev.malthus.primitives.CrSemaphore;
import java.util.concurrent.Semaphore;
import java.util.function.IntSupplier;

/** A counting semaphore; the JDK has no interface for one. */
public record Permits(Blocking acquire, Runnable release, IntSupplier available) {
  /** An action that may wait. */
  @FunctionalInterface
  public interface Blocking {
    /** Runs the action. */
    void run() throws InterruptedException;
  }

  /** Returns a side's semaphore. */
  public static Permits named(String side, int permits) {
    if (side.startsWith(APPEND)) {
      return of(new CrSemaphore(permits, Locks.appending(side)));
    }
    return switch (side) {
      case OURS -> of(new CrSemaphore(permits));
      case SEMAPHORE -> of(new Semaphore(permits));
      case FAIR_SEMAPHORE -> of(new Semaphore(permits, true));
      case NO_GATE -> new Permits(() -> {}, () -> {}, () -> permits);
      default -> throw Names.unknown(side);
    };
  }

  private static Permits of(CrSemaphore semaphore) {
    return new Permits(semaphore::acquire, semaphore::release, semaphore::availablePermits);
  }

  private static Permits of(Semaphore semaphore) {
    return new Permits(semaphore::acquire, semaphore::release, semaphore::availablePermits);
  }
}

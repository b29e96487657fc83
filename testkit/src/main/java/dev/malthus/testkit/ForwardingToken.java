package dev.malthus.testkit;

import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** A token made of four methods of a primitive. */
record ForwardingToken(Wait untimed, BooleanSupplier immediate, TimedWait timed, Runnable release)
    implements WaitingContract.Token {
  interface Wait {
    void run() throws InterruptedException;
  }

  interface TimedWait {
    boolean run(long timeout, TimeUnit unit) throws InterruptedException;
  }

  @Override
  public void take() throws InterruptedException {
    untimed.run();
  }

  @Override
  public boolean tryTake() {
    return immediate.getAsBoolean();
  }

  @Override
  public boolean tryTake(long timeout, TimeUnit unit) throws InterruptedException {
    return timed.run(timeout, unit);
  }

  @Override
  public void give() {
    release.run();
  }
}

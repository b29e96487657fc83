package dev.malthus.testkit;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/** Runs actions at once, each on its own thread, from a common start. */
public final class Race {
  /** Lets runners that have a processor each leave the line within nanoseconds of each other. */
  private static final int SPINS_PER_YIELD = 200;

  private Race() {}

  /**
   * Races the actions and waits for them all.
   *
   * @param actions one for each thread
   * @throws AssertionError if an action throws or outlasts {@link Await#DEADLINE}
   */
  public static void run(Action... actions) {
    run(List.of(actions));
  }

  /**
   * Races several threads through the same action and waits for them all.
   *
   * @param threads how many threads
   * @param action what each does
   * @throws AssertionError if an action throws or outlasts {@link Await#DEADLINE}
   */
  public static void run(int threads, Action action) {
    run(Collections.nCopies(threads, action));
  }

  /**
   * Races the actions and waits for them all.
   *
   * @param actions one for each thread
   * @throws AssertionError if an action throws or outlasts {@link Await#DEADLINE}
   */
  public static void run(List<? extends Action> actions) {
    AtomicInteger absent = new AtomicInteger(actions.size());
    List<Actor<?>> runners = new ArrayList<>();
    for (Action action : actions) {
      runners.add(
          Actor.run(
              "racer-" + runners.size(),
              () -> {
                lineUp(absent);
                action.run();
              }));
    }
    joinAll(runners);
  }

  @SuppressWarnings("ThreadPriorityCheck") // Yielding only lets the other runners arrive sooner.
  private static void lineUp(AtomicInteger absent) {
    absent.decrementAndGet();
    for (int spins = 1; absent.get() > 0; spins++) {
      if (spins % SPINS_PER_YIELD == 0) {
        Thread.yield();
      } else {
        Thread.onSpinWait();
      }
    }
  }

  private static void joinAll(List<Actor<?>> runners) {
    for (int index = 0; index < runners.size(); index++) {
      try {
        runners.get(index).join();
      } catch (AssertionError first) {
        // One runner often hangs only because another has failed, so report those too.
        for (Actor<?> other : runners.subList(index + 1, runners.size())) {
          addFailure(other, first);
        }
        throw first;
      }
    }
  }

  private static void addFailure(Actor<?> runner, AssertionError report) {
    if (runner.isDone()) {
      try {
        runner.join();
      } catch (AssertionError failure) {
        report.addSuppressed(failure);
      }
    }
  }
}

package dev.malthus.pools.parity;

import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.pools.parity.Place.Maker;
import dev.malthus.testkit.Actor;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * A thread enters and leaves at every level of an endless recursion, among rivals, until its stack
 * overflows somewhere inside the primitive. It then gives back what it may have lost. A trial is
 * <i>spoilt</i> if a thread hangs or fails after that, and ours may spoil no more than the JDK's.
 */
final class RunawayRecursion {
  private static final int TRIALS = Integer.getInteger("trials", 100);

  /** Little more than the JVM keeps for itself, so that a trial is short. */
  private static final long STACK_BYTES = 160 << 10;

  /** How long a trial has the machine to itself. One that takes longer is judged at the end. */
  private static final long TRIAL_MILLIS = 100;

  /** Only threads that hang are still there this long after the last trial. */
  private static final long GRACE_MILLIS = 3_000;

  private final Passage passage;
  private final AtomicBoolean over = new AtomicBoolean();
  private final AtomicInteger started = new AtomicInteger();

  private RunawayRecursion(Passage passage) {
    this.passage = passage;
  }

  /** Takes the name of a {@link Place}. */
  public static void main(String[] arguments) throws Exception {
    Place place = Place.valueOf(arguments[0]);
    List<Actor<?>> theirs = spoiltTrials(place, Maker.JDK);
    List<Actor<?>> ours = spoiltTrials(place, Maker.MALTHUS);
    String counts =
        "%s: of %d trials the JDK spoilt %d, and Malthus %d"
            .formatted(place, TRIALS, theirs.size(), ours.size());
    System.out.println(counts);
    if (ours.size() > theirs.size()) {
      ours.get(0).join();
    }
    assertTrue(ours.size() <= theirs.size(), counts);
  }

  /** Returns one thread that hung or failed from each spoilt trial. */
  private static List<Actor<?>> spoiltTrials(Place place, Maker maker) throws Exception {
    // An overflow inside a class initializer is fatal to any class, so they all run beforehand.
    place.open(maker).assertIntact();
    List<List<Actor<?>>> trials = new ArrayList<>();
    for (int trial = 0; trial < TRIALS; trial++) {
      trials.add(new RunawayRecursion(place.open(maker)).start(trial));
      awaitEnd(trials.get(trial), TRIAL_MILLIS);
    }
    awaitEnd(trials.stream().flatMap(List::stream).toList(), GRACE_MILLIS);
    return trials.stream()
        .flatMap(trial -> trial.stream().filter(RunawayRecursion::hungOrFailed).limit(1))
        .toList();
  }

  private static void awaitEnd(List<Actor<?>> threads, long millis) throws InterruptedException {
    long end = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(millis);
    for (Actor<?> actor : threads) {
      TimeUnit.NANOSECONDS.timedJoin(actor.thread(), end - System.nanoTime());
    }
  }

  private static boolean hungOrFailed(Actor<?> actor) {
    try {
      return !actor.isDone() || actor.join() == null;
    } catch (AssertionError failed) {
      return true;
    }
  }

  private List<Actor<?>> start(int trial) {
    ThreadFactory shallow = task -> new Thread(null, task, "", STACK_BYTES);
    return List.of(
        Actor.call("rival", this::compete),
        Actor.call("rival", this::compete),
        Actor.call(shallow, "runaway", () -> runAway(trial)));
  }

  private boolean compete() throws Exception {
    started.incrementAndGet();
    while (!over.get()) {
      passage.visit(false);
    }
    return passage.visit(false);
  }

  private boolean runAway(int trial) throws Exception {
    while (started.get() < 2) {
      Thread.onSpinWait();
    }
    try {
      recurse(trial % 2 == 0);
    } catch (StackOverflowError expected) {
      passage.makeUpForALostPass();
    } finally {
      over.set(true);
    }
    return passage.visit(false) && passage.inspect() != null;
  }

  @SuppressWarnings("InfiniteRecursion")
  private void recurse(boolean timed) throws Exception {
    passage.visit(timed);
    recurse(timed);
  }
}

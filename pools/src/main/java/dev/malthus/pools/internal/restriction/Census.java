package dev.malthus.pools.internal.restriction;

import dev.malthus.primitives.internal.runtime.Threads;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.LockSupport;

/** Sorts the running tasks into those of a {@link Sample}. One thread uses it at a time. */
final class Census {
  /** A look costs some microseconds, so beyond this many, a random choice stands for the rest. */
  private static final int LEAST_LOOKS = 16;

  /** The JDK's locks park their waiters on objects of private classes, whose names begin so. */
  private static final String JDK_LOCKS = "java.util.concurrent.locks.Reentrant";

  private final Probe probe;
  private final Costs costs;
  private final CpuClocks clocks;
  private final SplittableRandom random = new SplittableRandom();

  // The costliest kind that kept others waiting at the last sample, and its cost.
  int costliestKind;
  long costliestNanos;

  // The counts of the sample that is being taken.
  private int lasting;
  private double runnable;
  private double passing;
  private double onIo;
  private boolean allVirtual;

  Census(Probe probe, Costs costs, CpuClocks clocks) {
    this.probe = probe;
    this.costs = costs;
    this.clocks = clocks;
  }

  /** Takes a sample, given how many permits are taken. */
  Sample take(
      int permits,
      List<ObservedThread> threads,
      long now,
      int processors,
      long completed,
      int heldBack) {
    List<ObservedThread> uncertain = new ArrayList<>();
    int excused = 0;
    int others = Math.max(1, permits - lasting);
    lasting = 0;
    int blocked = 0;
    int seen = 0;
    int virtual = 0;
    long oldestRunnable = 0;
    long oldest = 0;
    costliestNanos = 0;
    for (ObservedThread observed : threads) {
      observed.note(now, completed);
      if (!observed.isInTask()) {
        continue;
      }
      Thread.State state = observed.thread.getState();
      boolean awake = state == Thread.State.RUNNABLE;
      long age = observed.age(now);
      observed.beyondLimit =
          observed.passed || LimitRules.isLasting(age, observed.outlived(completed), others);
      if (awake) {
        uncertain.add(observed);
      }
      if (observed.passed) {
        continue;
      }
      seen++;
      virtual += Threads.isVirtual(observed.thread) ? 1 : 0;
      oldest = Math.max(oldest, age);
      if (!observed.beyondLimit || (awake && observed.wantedProcessor)) {
        noteCost(observed.kind, 0); // A lasting task that is blocked is in nobody's way.
      }
      if (observed.beyondLimit) {
        excused++;
        lasting++;
      } else if (awake) {
        oldestRunnable = Math.max(oldestRunnable, age);
      } else if (waitsForLock(observed.thread, state)) {
        excused++;
      } else {
        blocked++;
      }
    }
    allVirtual = seen == 0 ? allVirtual : virtual == seen;
    look(uncertain, now, processors);
    guessUnmeasuredCosts(uncertain, now);
    int awake = seen - excused - blocked;
    int inIo = (int) Math.round(runnable + onIo == 0 ? 0 : awake * onIo / (runnable + onIo));
    // The other permits belong to tasks that wait for their threads to wake up or to start.
    int starting = Math.max(0, permits - seen);
    long cpuNanos = clocks.read(threads, now);
    return new Sample(
        now,
        clocks.processors(processors),
        completed,
        heldBack,
        excused,
        lasting,
        awake - inIo + starting,
        blocked + inIo,
        inIo,
        (int) Math.round(passing),
        oldestRunnable,
        oldest,
        cpuNanos,
        costs.spread(),
        allVirtual,
        starting);
  }

  /**
   * A runnable task of a kind that has never ended costs its age. One that is seen for the first
   * time counts as one sample old, or cheap tasks would be queued behind it in the meantime.
   */
  private void guessUnmeasuredCosts(List<ObservedThread> threads, long now) {
    for (ObservedThread observed : threads) {
      if (observed.wantedProcessor && !observed.beyondLimit) {
        noteCost(observed.kind, Math.max(observed.age(now), LimitRules.LONGEST_PAUSE_NANOS));
      }
    }
  }

  private void noteCost(int kind, long guessNanos) {
    long nanos = costs.meanOr(kind, guessNanos);
    if (nanos > costliestNanos) {
      costliestKind = kind;
      costliestNanos = nanos;
    }
  }

  /** More tasks would only lengthen such a wait, unlike one for a backend. */
  private static boolean waitsForLock(Thread thread, Thread.State state) {
    Object blocker = LockSupport.getBlocker(thread);
    return state == Thread.State.BLOCKED
        || blocker instanceof Lock
        || (blocker != null && blocker.getClass().getName().startsWith(JDK_LOCKS));
  }

  /** Finds out which of the threads that Java calls runnable really are. */
  private void look(List<ObservedThread> threads, long now, int processors) {
    int looks = Math.min(threads.size(), Math.max(LEAST_LOOKS, processors));
    double weight = looks == 0 ? 0 : (double) threads.size() / looks;
    runnable = passing = onIo = 0;
    for (int look = 0; look < looks; look++) {
      Collections.swap(threads, look, random.nextInt(look, threads.size()));
      ObservedThread observed = threads.get(look);
      // A thread whose task has just ended may be asleep by now, but it was running.
      boolean wants = observed.watch.wantsProcessor(now) || !observed.isInTask();
      observed.wantedProcessor = wants;
      if (observed.beyondLimit) {
        passing += wants ? weight : 0;
      } else if (wants) {
        runnable += weight;
      } else {
        onIo += weight;
      }
    }
    probe.endRound(now, weight, processors);
  }
}

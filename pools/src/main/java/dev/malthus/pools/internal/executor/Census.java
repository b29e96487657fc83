package dev.malthus.pools.internal.executor;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.LockSupport;

/** Sorts a pool's running tasks into those of a {@link Sample}. One thread uses it at a time. */
final class Census {
  /** A look costs some microseconds, so beyond this many, a random choice stands for the rest. */
  private static final int LEAST_LOOKS = 16;

  /** The JDK's locks park their waiters on objects of private classes, whose names begin so. */
  private static final String JDK_LOCKS = "java.util.concurrent.locks.Reentrant";

  private final Probe probe;
  private final SplittableRandom random = new SplittableRandom();

  Census(Probe probe) {
    this.probe = probe;
  }

  /**
   * Takes a sample.
   *
   * @param turns the turns that are taken
   * @param workers those of their holders that can be observed
   */
  Sample take(
      int turns, List<Subject> workers, long now, int processors, long completed, int heldBack) {
    List<Subject> uncertain = new ArrayList<>();
    int excused = 0;
    int runnable = 0;
    // The other turns wait for a thread to start, which can take long on a busy machine.
    int blocked = Math.max(0, turns - workers.size());
    for (Subject worker : workers) {
      worker.note(now, completed);
      Thread.State state = worker.thread.getState();
      if (!worker.isInTask()) {
        runnable++; // It is between two tasks.
      } else if (Limiter.isLasting(worker.age(now), worker.outlived(completed), workers.size())) {
        excused++;
      } else if (state == Thread.State.RUNNABLE) {
        uncertain.add(worker);
      } else if (waitsForLock(worker.thread, state)) {
        excused++;
      } else {
        blocked++;
      }
    }
    int found = countRunnable(uncertain, now, processors);
    runnable += found;
    int onIo = uncertain.size() - found;
    return new Sample(
        now, processors, completed, heldBack, excused, runnable, blocked + onIo, onIo);
  }

  /** More tasks would only lengthen such a wait, unlike one for a backend. */
  private static boolean waitsForLock(Thread thread, Thread.State state) {
    Object blocker = LockSupport.getBlocker(thread);
    return state == Thread.State.BLOCKED
        || blocker instanceof Lock
        || (blocker != null && blocker.getClass().getName().startsWith(JDK_LOCKS));
  }

  private int countRunnable(List<Subject> workers, long now, int processors) {
    int looks = Math.min(workers.size(), Math.max(LEAST_LOOKS, processors));
    int found = 0;
    for (int look = 0; look < looks; look++) {
      Collections.swap(workers, look, random.nextInt(look, workers.size()));
      Subject worker = workers.get(look);
      // A worker whose task has just ended may be asleep by now, but it was running.
      found += worker.watch.wantsProcessor(now) || !worker.isInTask() ? 1 : 0;
    }
    double weight = looks == 0 ? 0 : (double) workers.size() / looks;
    probe.endRound(now, weight, processors);
    return (int) Math.round(found * weight);
  }
}

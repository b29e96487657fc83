package dev.malthus.pools.internal.executor;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;

/** Sorts a pool's running tasks into those of a {@link Sample}. One thread uses it at a time. */
final class Census {
  /** A look costs some microseconds, so beyond this many, a random choice stands for the rest. */
  private static final int LEAST_LOOKS = 16;

  private final Probe probe;
  private final SplittableRandom random = new SplittableRandom();

  Census(Probe probe) {
    this.probe = probe;
  }

  Sample take(List<Subject> workers, long now, int processors, long completed, int heldBack) {
    List<Subject> busy = new ArrayList<>();
    for (Subject worker : workers) {
      if (worker.isInTask()) {
        busy.add(worker);
      }
    }
    List<Subject> uncertain = new ArrayList<>();
    int lasting = 0;
    int blocked = 0;
    for (Subject worker : busy) {
      worker.note(now, completed);
      if (Limiter.isLasting(worker.age(now), worker.outlived(completed), busy.size())) {
        lasting++;
      } else if (worker.thread.getState() == Thread.State.RUNNABLE) {
        uncertain.add(worker);
      } else if (worker.isInTask()) {
        blocked++;
      }
    }
    int runnable = countRunnable(uncertain, now, processors);
    blocked += uncertain.size() - runnable;
    return new Sample(now, processors, completed, heldBack, lasting, runnable, blocked);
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

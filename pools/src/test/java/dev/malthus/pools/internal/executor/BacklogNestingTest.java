package dev.malthus.pools.internal.executor;

import static dev.malthus.primitives.AdmissionPolicy.lifo;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.pools.internal.restriction.ConcurrencyLimit;
import dev.malthus.pools.internal.restriction.Costs;
import dev.malthus.pools.internal.restriction.HoldListener;
import java.util.List;
import org.junit.jupiter.api.Test;

class BacklogNestingTest implements HoldListener {
  private static final int THREADS = 64;

  private final Capacity capacity = new Capacity(() -> THREADS, Integer.MAX_VALUE, lifo());
  private final ConcurrencyLimit permits = new ConcurrencyLimit();
  private final AdaptiveBacklog backlog =
      new AdaptiveBacklog(capacity, lifo(), permits, new Costs(), this, () -> {});

  @Test
  void aDeepSubtaskStartsThoughAShallowOneThatMayNotCameAfterIt() {
    ThreadReserve reserve = new ThreadReserve();
    reserve.keep();
    permits.setLimit(0);
    Job parent = job(null);
    Job child = job(parent);
    while (permits.tryAcquire(reserve.threadsFor(child.depth, THREADS))) {
      job(null);
    }
    backlog.holdBack(job(null));
    assertTrue(backlog.ready.isEmpty());

    Job grandchild = job(child);
    backlog.addInspectors(1); // Both arrive before a job is moved.
    backlog.holdBack(grandchild);
    backlog.holdBack(job(parent));
    backlog.addInspectors(-1);

    assertEquals(List.of(grandchild), List.copyOf(backlog.ready));
  }

  private Job job(Job parent) {
    Job job = new Job(() -> {}, parent);
    capacity.count(job);
    return job;
  }

  @Override
  public boolean knowsOfHeldBackTasks() {
    return true;
  }

  @Override
  public void taskHeldBack() {}
}

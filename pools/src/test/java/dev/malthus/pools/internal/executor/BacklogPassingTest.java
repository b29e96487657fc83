package dev.malthus.pools.internal.executor;

import static dev.malthus.primitives.AdmissionPolicy.lifo;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.pools.internal.restriction.ConcurrencyLimit;
import dev.malthus.pools.internal.restriction.Costs;
import dev.malthus.pools.internal.restriction.HoldListener;
import dev.malthus.pools.internal.restriction.KnownCosts;
import dev.malthus.testkit.Actor;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A cheap job arrives in a burst of costly ones, before the first sample. */
class BacklogPassingTest implements HoldListener {
  private int maxThreads = 64;
  private final Capacity capacity = new Capacity(() -> maxThreads, Integer.MAX_VALUE, lifo());
  private final ConcurrencyLimit permits = new ConcurrencyLimit();
  private final Costs costs = new Costs();
  private final AdaptiveBacklog backlog =
      new AdaptiveBacklog(capacity, lifo(), permits, costs, this, () -> {});
  private final Job costly = new Job(() -> {}, null);
  private final Job cheap = new Job(() -> {}, null);

  @BeforeEach
  void holdBothBack() {
    permits.setLimit(0);
    KnownCosts.measure(costs, costly.kind(), 40_000_000);
    KnownCosts.measure(costs, cheap.kind(), 1_000);
    for (Job job : List.of(costly, cheap)) {
      capacity.count(job);
      assertFalse(backlog.tryAdmit(job));
      backlog.holdBack(job);
    }
    KnownCosts.seeRunning(costs, costly.kind());
  }

  @Test
  void itPassesOnceTheOthersHaveBeenSeen() {
    backlog.passCheapJobs();

    assertEquals(List.of(List.of(cheap), List.of(costly)), readyAndHeld());
    assertEquals(1, backlog.heldBack());
    backlog.release(cheap);
    capacity.retire();
    assertEquals(1, backlog.heldBack());
    assertEquals(0, permits.taken());
  }

  @Test
  void itKeepsItsPlaceIfAPlainPoolWouldHaveQueuedIt() {
    maxThreads = 1;
    backlog.passCheapJobs();
    assertEquals(List.of(List.of(), List.of(costly, cheap)), readyAndHeld());
  }

  @Test
  void theSamplerDoesNotWaitForADrain() {
    backlog.addInspectors(1);
    @SuppressWarnings("serial")
    List<Job> target =
        new ArrayList<>() {
          @Override
          public boolean add(Job job) {
            Actor.run("sampler", backlog::passCheapJobs).join();
            return super.add(job);
          }
        };
    backlog.queues().get(1).drainTo(target);
    assertEquals(List.of(costly, cheap), target);
  }

  @Test
  void manyThatPassTogetherLeaveThreadsForTheirSubtasks() {
    while (capacity.unfinished() < maxThreads) {
      Job another = new Job(cheap.task, null);
      capacity.count(another);
      backlog.holdBack(another);
    }
    ThreadReserve reserve = new ThreadReserve();
    reserve.keep();

    backlog.passCheapJobs();

    assertEquals(reserve.threadsFor(0, maxThreads), backlog.ready.size());
    assertTrue(backlog.ready.size() < maxThreads - 1);
  }

  @Test
  void itDoesNotStartOnceItHasBeenTakenBack() {
    assertTrue(cheap.claim());
    backlog.passCheapJobs();
    assertEquals(List.of(List.of(), List.of(costly)), readyAndHeld());
    assertEquals(Job.Admission.NONE, cheap.admission);
  }

  private List<List<Job>> readyAndHeld() {
    return backlog.queues().stream().map(List::copyOf).toList();
  }

  @Override
  public boolean knowsOfHeldBackTasks() {
    return true;
  }

  @Override
  public void taskHeldBack() {}
}

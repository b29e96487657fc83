package dev.malthus.pools.internal.executor;

import static dev.malthus.primitives.AdmissionPolicy.lifo;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.pools.VirtualThreads;
import dev.malthus.pools.internal.restriction.ConcurrencyLimit;
import dev.malthus.pools.internal.restriction.Costs;
import dev.malthus.pools.internal.restriction.HoldListener;
import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;

/** One thread moves the jobs of an adaptive pool, and the others do not line up behind it. */
class BacklogMoverTest implements HoldListener {
  private final ConcurrencyLimit permits = new ConcurrencyLimit();
  private final AtomicInteger nudges = new AtomicInteger();
  private final Backlog backlog =
      new AdaptiveBacklog(
          new Capacity(this::maxThreads, Integer.MAX_VALUE, lifo()),
          lifo(),
          permits,
          new Costs(),
          this,
          nudges::incrementAndGet);

  /** Runs at each step of a move. */
  private volatile Runnable duringMove = () -> {};

  @Test
  void aSubmitterLeavesItsJobToAMoverThatIsDelayed() {
    Actor<Void> mover;
    synchronized (backlog) {
      mover = blocked(submit());
      submit().join();
      assertEquals(0, backlog.ready.size());
    }
    mover.join();
    assertEquals(2, backlog.ready.size());
  }

  @Test
  void aPermitThatComesAtAnyStepOfAMoveIsUsed() {
    AtomicInteger stepsLeft = new AtomicInteger();
    duringMove =
        () -> {
          if (stepsLeft.decrementAndGet() == 0) {
            permits.setLimit(permits.limit() + 1);
            Actor.run("worker", backlog::admit).join();
          }
        };
    permits.setLimit(0);
    for (int step = 1; stepsLeft.get() <= 0; step++) {
      submit().join();
      submit().join();
      permits.setLimit(permits.limit() + 1);
      stepsLeft.set(step);
      backlog.admit();
      assertEquals(permits.limit(), backlog.ready.size(), "at step " + step);
    }
    assertTrue(backlog.ready.size() > 2, "a move has steps");
  }

  @Test
  void aMoverThatFailsHasTheWorkersTryAgain() {
    Actor<Void> mover;
    synchronized (backlog) {
      mover = blocked(submit());
      submit().join();
      duringMove =
          () -> {
            throw new OutOfMemoryError("planted");
          };
    }
    mover.joinFailure(OutOfMemoryError.class);
    assertTrue(nudges.get() > 0);

    duringMove = () -> {};
    backlog.admit();
    assertEquals(2, backlog.ready.size());
  }

  @Test
  @EnabledForJreRange(min = JRE.JAVA_21)
  void nobodyLeavesAJobToAVirtualThread() {
    Actor<Void> virtual;
    Actor<Void> mover;
    synchronized (backlog) {
      virtual = blocked(submit(VirtualThreads.factory()));
      mover = blocked(submit());
    }
    virtual.join();
    mover.join();
    assertEquals(2, backlog.ready.size());
  }

  private static Actor<Void> blocked(Actor<Void> mover) {
    Await.until("the mover is blocked", () -> mover.thread().getState() == Thread.State.BLOCKED);
    return mover;
  }

  private Actor<Void> submit() {
    return submit(Thread::new);
  }

  private Actor<Void> submit(ThreadFactory threads) {
    return Actor.call(
        threads,
        "submitter",
        () -> {
          backlog.holdBack(new Job(() -> {}, null));
          return null;
        });
  }

  private int maxThreads() {
    if (backlog != null && Thread.holdsLock(backlog)) {
      duringMove.run();
    }
    return 64;
  }

  @Override
  public boolean knowsOfHeldBackTasks() {
    return true;
  }

  @Override
  public void taskHeldBack() {}
}

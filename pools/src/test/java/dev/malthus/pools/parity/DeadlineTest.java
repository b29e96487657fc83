package dev.malthus.pools.parity;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.malthus.pools.parity.Place.Maker;
import dev.malthus.testkit.Action;
import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import dev.malthus.testkit.Race;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * A timed call is not refused where arrival order would have served it. A slow machine can make any
 * call time out, so these tests judge a refusal by the grants that were made before it.
 */
@Tag("slow")
@ParameterizedClass
@EnumSource(Maker.class)
class DeadlineTest {
  private static final long TIMEOUT_NANOS = MILLISECONDS.toNanos(1_000);

  /** By this age a call must no longer be overtaken, which leaves it some time to be served. */
  private static final long OLD_NANOS = TIMEOUT_NANOS * 6 / 10;

  /** Where a timeout is a failure, unlike that of a consumer or of a wait on a condition. */
  private static final List<Place> GATES =
      List.of(Place.LOCK, Place.SEMAPHORE, Place.QUEUE_PUT, Place.RESOURCE_POOL, Place.BUFFER_POOL);

  @Parameter Maker maker;

  /** One call. It began before {@code asleepAt}, and cannot time out before {@code deadline}. */
  private static final class Call {
    final long deadline = System.nanoTime() + TIMEOUT_NANOS;
    final Semaphore mayLeave = new Semaphore(0);
    final Actor<Boolean> actor;
    final long asleepAt;
    volatile long grantedAt;
    volatile boolean granted;

    Call(Passage passage, boolean timed) {
      actor = Actor.call("caller", () -> perform(passage, timed));
      Await.until(
          "the caller sleeps",
          () -> actor.isDone() || LockSupport.getBlocker(actor.thread()) != null);
      asleepAt = System.nanoTime();
    }

    private boolean perform(Passage passage, boolean timed) throws Exception {
      try (AutoCloseable pass = timed ? passage.tryEnter(TIMEOUT_NANOS) : passage.enter()) {
        if (pass != null) {
          grantedAt = System.nanoTime();
          granted = true;
          mayLeave.acquire();
        }
        return granted;
      }
    }
  }

  /** Runs at every gate at once, since the time goes into waiting. */
  private void atEveryGate(Scenario scenario) {
    Race.run(
        GATES.stream().<Action>map(gate -> () -> scenario.play(gate, gate.open(maker))).toList());
  }

  private interface Scenario {
    void play(Place place, Passage passage) throws Exception;
  }

  private static void awaitTime(long nanoTime) {
    Await.until("the time has come", () -> System.nanoTime() - nanoTime > 0);
  }

  @Test
  void oldTimedCallsAndThoseAheadOfThemAreServedBeforeNewcomers() {
    atEveryGate(
        (place, passage) -> {
          AutoCloseable pass = passage.enter();
          List<Call> calls = new ArrayList<>();
          Consumer<Boolean> arrive = timed -> calls.add(new Call(passage, timed));
          Stream.of(false, false, true, true, false, true, true).forEach(arrive);
          List<Call> elders = List.copyOf(calls);
          awaitTime(System.nanoTime() + OLD_NANOS);
          Stream.of(true, false, true, false, true, true).forEach(arrive);
          calls.forEach(call -> call.mayLeave.release());
          pass.close();
          calls.forEach(call -> call.actor.join());

          long lastDeadline = elders.get(elders.size() - 1).deadline;
          List<Call> newcomers = calls.subList(elders.size(), calls.size());
          for (Call elder : elders) {
            long waitedUntil = elder.granted ? elder.grantedAt : elder.deadline;
            long protectedUntil = Math.min(waitedUntil, lastDeadline);
            assertEquals(0, grantsBetween(newcomers, elder.asleepAt, protectedUntil), place.name());
          }
        });
  }

  /**
   * A crowd calls in a loop, at a pace at which arrival order needs a third of the timeout. Only
   * this thread says when to leave and to call again, so no running thread passes a sleeper.
   */
  @Test
  void aCrowdThatArrivalOrderCouldServeIsNotRefused() {
    int crowd = 20;
    long pace = TIMEOUT_NANOS / 3 / crowd;
    atEveryGate(
        (place, passage) -> {
          AutoCloseable pass = passage.enter();
          List<Call> calls = new CopyOnWriteArrayList<>();
          Stream.generate(() -> new Call(passage, true)).limit(crowd).forEach(calls::add);
          pass.close();
          List<Call> waiting = new ArrayList<>(calls);
          long start = System.nanoTime();
          for (int turn = 1; turn <= 5 * crowd && !waiting.isEmpty(); turn++) {
            Await.until(
                "a call ends", () -> waiting.stream().anyMatch(c -> c.granted || c.actor.isDone()));
            List<Call> holders = waiting.stream().filter(call -> call.granted).toList();
            waiting.removeIf(
                call -> holders.contains(call) || (call.actor.isDone() && !call.granted));
            for (Call holder : holders) {
              Call next = new Call(passage, true);
              calls.add(next);
              waiting.add(next);
              awaitTime(start + turn * pace);
              holder.mayLeave.release();
            }
          }
          calls.forEach(call -> call.mayLeave.release());
          for (Call call : calls) {
            if (!call.actor.join()) {
              // Fewer than the crowd were ahead of it, so that many grants would have reached it.
              long late = grantsBetween(calls, call.asleepAt + OLD_NANOS, call.deadline);
              assertEquals(
                  0, late / crowd, place + " refused an old call despite " + late + " grants");
            }
          }
        });
  }

  private static long grantsBetween(List<Call> calls, long from, long until) {
    return calls.stream()
        .filter(call -> call.granted && call.grantedAt - from > 0 && until - call.grantedAt > 0)
        .count();
  }
}

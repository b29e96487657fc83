package dev.malthus.benchmarks.stress;

import static dev.malthus.benchmarks.stress.Checks.check;
import static dev.malthus.benchmarks.stress.Checks.checkEqual;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.CrBlockingQueue;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;

/** Producers, takers and batches at a queue that is resized, and that only completion ends. */
final class PipelineSubject implements Subject {
  private final CrBlockingQueue<AtomicBoolean> queue;
  private final LongAdder inside = new LongAdder();

  PipelineSubject(AdmissionPolicy policy, Dice dice) {
    queue = new CrBlockingQueue<>(1 + dice.below(4), policy);
  }

  @Override
  public void step(Dice dice) throws InterruptedException {
    List<AtomicBoolean> taken = new ArrayList<>();
    try {
      switch (dice.below(6)) {
        case 0 -> taken.add(queue.take());
        case 1 -> queue.takeBatch(taken, 1 + dice.below(6), Duration.ofNanos(dice.nanos()));
        case 2 -> inside.add(queue.offer(new AtomicBoolean(), dice.nanos(), NANOSECONDS) ? 1 : 0);
        default -> {
          queue.put(new AtomicBoolean());
          inside.increment();
        }
      }
    } catch (IllegalStateException refused) {
      check(queue.isAddingCompleted(), "put refuses only after completeAdding");
      LockSupport.parkNanos(dice.nanos()); // Leaves the carrier to others.
    } catch (NoSuchElementException ended) {
      check(queue.isCompleted(), "take throws only when nothing is left");
    }
    taken.forEach(this::account);
  }

  private void account(AtomicBoolean element) {
    check(!element.getAndSet(true), "an element leaves once");
    inside.decrement();
  }

  @Override
  public void disturb(Dice dice) {
    queue.setCapacity(1 + dice.below(4));
  }

  @Override
  public boolean needsShutDown() {
    return true;
  }

  @Override
  public void shutDown(Dice dice) {
    queue.completeAdding();
  }

  @Override
  public void audit() {
    queue.forEach(this::account);
    checkEqual(0, inside.sum(), "the elements accepted less those taken or left");
  }
}

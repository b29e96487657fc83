package dev.malthus.benchmarks.stress;

import dev.malthus.primitives.AdmissionPolicy;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;

/** A few milliseconds in the life of one fresh primitive, ending in an audit. */
record Episode(Episode.Kind kind, AdmissionPolicy policy, Threads threads, long seed) {
  /*
   * Under traffic, the next release, timeout or interrupt makes up for a lost wake-up. It shows only
   * when the traffic ends, so the soak is many short episodes rather than one long one, and one in
   * three is calm: no timeouts, interrupts, stray unparks or resizing.
   */

  enum Kind {
    MUTEX,
    CONDITION,
    SEMAPHORE,
    QUEUE,
    PIPELINE,
    RESOURCE_POOL,
    BUFFER_POOL,
    FIXED_EXECUTOR,
    ELASTIC_EXECUTOR,
    ADAPTIVE_EXECUTOR,
    LIMITER
  }

  private static final List<Integer> CREW_SIZES = List.of(2, 2, 3, 3, 4, 8, 24);

  /** Mostly short, for many endings; the longest outlasts several rounds of the default policy. */
  private static final List<Integer> LENGTHS_MICROS = List.of(100, 500, 500, 2_000, 2_000, 20_000);

  /** Plays the episode and returns its number of operations. */
  long play() throws InterruptedException {
    boolean calm = seed % 3 == 0;
    Dice dice = new Dice(seed, calm);
    Subject subject = newSubject(dice);
    AtomicBoolean over = new AtomicBoolean();
    Crew crew = new Crew(threads);
    List<Thread> workers = new ArrayList<>();
    for (int left = dice.pick(CREW_SIZES); left > 0; left--) {
      Dice own = dice.split();
      workers.add(crew.start(() -> work(subject, own, over, crew)));
    }

    // On a thread of its own, so that the watchdog also covers resizing and shutting down.
    Crew director = new Crew(Threads.PLATFORM);
    director.start(
        () -> {
          long end = System.nanoTime() + 1_000L * dice.pick(LENGTHS_MICROS);
          do {
            LockSupport.parkNanos(dice.nanos());
            if (!calm) {
              harass(subject, dice.pick(workers), dice);
            }
          } while (end - System.nanoTime() > 0);
          if (dice.oneIn(3) || subject.needsShutDown()) {
            subject.shutDown(dice);
          }
          over.set(true);
        });
    director.join();
    crew.join();
    director.start(subject::audit);
    director.join();
    return crew.operations();
  }

  private Subject newSubject(Dice dice) {
    return switch (kind) {
      case MUTEX -> new MutexSubject(policy);
      case CONDITION -> new ConditionSubject(policy);
      case SEMAPHORE -> new SemaphoreSubject(policy);
      case QUEUE -> new QueueSubject(policy, dice);
      case PIPELINE -> new PipelineSubject(policy, dice);
      case RESOURCE_POOL -> new ResourcePoolSubject(policy, dice);
      case BUFFER_POOL -> new BufferPoolSubject(policy, dice);
      case LIMITER -> new LimiterSubject(policy, dice);
      case FIXED_EXECUTOR -> ExecutorSubject.fixed(policy, threads);
      case ELASTIC_EXECUTOR -> ExecutorSubject.elastic(policy, threads, dice);
      case ADAPTIVE_EXECUTOR -> ExecutorSubject.adaptive(policy, threads, dice);
    };
  }

  private static void work(Subject subject, Dice dice, AtomicBoolean over, Crew crew) {
    do {
      try {
        subject.step(dice);
      } catch (InterruptedException e) {
        // The director's doing; the step took nothing.
      }
      crew.advance();
      dice.dawdle();
      if (dice.oneIn(4)) {
        Thread.interrupted(); // A flag that is left set tests the next step's entry.
      }
    } while (!over.get());
  }

  private static void harass(Subject subject, Thread worker, Dice dice) {
    switch (dice.below(3)) {
      case 0 -> worker.interrupt();
      case 1 -> LockSupport.unpark(worker);
      default -> subject.disturb(dice);
    }
  }
}

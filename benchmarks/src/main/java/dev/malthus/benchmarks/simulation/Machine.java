package dev.malthus.benchmarks.simulation;

import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.Queue;

/** A virtual clock, its events, and CPUs that serve runnable threads first come, first served. */
final class Machine {
  private record Event(long nanos, long sequence, Runnable action) {}

  private final Queue<Event> events =
      new PriorityQueue<>(
          Comparator.comparingLong(Event::nanos).thenComparingLong(Event::sequence));
  private final Queue<Runnable> runnable = new ArrayDeque<>();
  private final int cpus;
  private int busy;
  private long now;
  private long sequence;
  private long busyNanos;

  Machine(int cpus) {
    this.cpus = cpus;
  }

  long now() {
    return now;
  }

  double averageBusyCpus() {
    return (double) busyNanos / now;
  }

  void after(long nanos, Runnable action) {
    events.add(new Event(now + nanos, sequence++, action));
  }

  /** Runs the earliest event; throws if there is none, which would be a lost wake-up. */
  void advance() {
    Event event = events.remove();
    busyNanos += busy * (event.nanos() - now);
    now = event.nanos();
    event.action().run();
  }

  /** Continues a thread as soon as it has a CPU. */
  void schedule(Runnable continuation) {
    if (busy < cpus) {
      busy++;
      continuation.run();
    } else {
      runnable.add(continuation);
    }
  }

  /** Gives up the calling thread's CPU. */
  void vacate() {
    Runnable next = runnable.poll();
    if (next == null) {
      busy--;
    } else {
      after(0, next);
    }
  }
}

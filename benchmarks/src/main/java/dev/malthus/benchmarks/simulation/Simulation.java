package dev.malthus.benchmarks.simulation;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.SimulatedWaitList;
import dev.malthus.testkit.AdmissionHistory;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** RandArray's threads and one lock, whose every choice is made by the library's wait list. */
public final class Simulation {
  /*
   * A thread that cannot enter joins the list and spins, keeping its CPU, and then parks. A release
   * hands the lock to the next waiter if that one is spinning or the list admits no running thread.
   * Otherwise the lock stays free, and the waiter is woken to compete, one at a time. Caches and
   * pipelines are not modelled, so a section's length does not depend on who ran before.
   */

  /** As in the paper's table. */
  public static final int THREADS = 32;

  /** The paper's best rate, 1.6 million a second, bounds its critical section at this. */
  static final long CRITICAL_NANOS = 625;

  private static final long NON_CRITICAL_NANOS = 4 * CRITICAL_NANOS;

  /** Each section is longer or shorter by up to this share, so that ties do not decide. */
  private static final double JITTER = 0.1;

  /** The paper's 30,000 cycles from unpark until the thread runs, at 3.6 GHz. */
  private static final long WAKE_NANOS = 8_300;

  /** A running thread gives way to a runnable one after this, between sections. */
  private static final long TIME_SLICE_NANOS = 3_000_000;

  private static final long SEED = 1;

  /** How a thread waits. */
  public enum Waiting {
    /** Without ever parking. This needs a CPU for each thread. */
    SPIN(0),
    /** For the paper's 20,000 cycles, at 3.6 GHz. */
    SPIN_THEN_PARK(5_600);

    private final long spinNanos;

    Waiting(long spinNanos) {
      this.spinNanos = spinNanos;
    }
  }

  /** The figures of a run; the rate is in admissions a second of virtual time. */
  public record Outcome(
      AdmissionHistory history, double rate, double busyCpus, long worstWaitNanos) {}

  private static final class Worker {
    final String name;
    long arrivedNanos = -1;
    long sliceStartNanos;
    boolean spinning;

    /** Tells the end of the current spin from the ends of earlier ones. */
    long spins;

    Worker(String name) {
      this.name = name;
    }
  }

  private final SplittableRandom random = new SplittableRandom(SEED);
  private final List<String> order = new ArrayList<>();
  private final Machine machine;
  private final Waiting waiting;
  private final SimulatedWaitList<Worker> list;
  private @Nullable Worker owner;
  private @Nullable Worker heir;
  private long worstWaitNanos;

  private Simulation(AdmissionPolicy policy, Waiting waiting, int cpus) {
    this.machine = new Machine(cpus);
    this.waiting = waiting;
    this.list = new SimulatedWaitList<>(policy, machine::now, random::nextDouble);
  }

  /** Simulates a number of admissions. The same arguments always give the same outcome. */
  public static Outcome run(AdmissionPolicy policy, Waiting waiting, int cpus, int admissions) {
    int needed = waiting == Waiting.SPIN ? THREADS : 1;
    if (cpus < needed) {
      throw new IllegalArgumentException("cpus is " + cpus + "; " + waiting + " needs " + needed);
    }
    return new Simulation(policy, waiting, cpus).run(admissions);
  }

  private Outcome run(int admissions) {
    List<Worker> workers = new ArrayList<>();
    for (int index = 0; index < THREADS; index++) {
      Worker worker = new Worker("thread-" + index);
      workers.add(worker);
      schedule(worker, () -> arrive(worker));
    }
    while (order.size() < admissions) {
      machine.advance();
    }
    workers.forEach(this::endWait);
    return new Outcome(
        AdmissionHistory.ofOrder(order),
        order.size() * 1e9 / machine.now(),
        machine.averageBusyCpus(),
        worstWaitNanos);
  }

  private void arrive(Worker worker) {
    worker.arrivedNanos = machine.now();
    if (!tryToBarge(worker)) {
      list.add(worker);
      spin(worker);
    }
  }

  private boolean tryToBarge(Worker worker) {
    if (owner != null || !list.admitsRunningThread()) {
      return false;
    }
    grant(worker);
    enter(worker);
    return true;
  }

  private void spin(Worker worker) {
    worker.spinning = true;
    long spin = ++worker.spins;
    if (waiting == Waiting.SPIN_THEN_PARK) {
      machine.after(
          waiting.spinNanos,
          () -> {
            if (worker.spinning && worker.spins == spin) {
              worker.spinning = false;
              machine.vacate();
            }
          });
    }
    dispatch();
  }

  private void dispatch() {
    Worker next = list.next();
    if (owner != null || next == null) {
      return;
    }
    if (next.spinning) {
      grant(next);
      enter(next);
    } else if (!list.admitsRunningThread()) {
      grant(next);
      if (next != heir) {
        wake(next);
      }
    } else if (heir == null) {
      heir = next;
      wake(next);
    }
  }

  private void wake(Worker worker) {
    machine.after(WAKE_NANOS, () -> schedule(worker, () -> resume(worker)));
  }

  private void resume(Worker worker) {
    if (heir == worker) {
      heir = null;
    }
    if (owner == worker) {
      enter(worker);
    } else if (!tryToBarge(worker)) {
      spin(worker);
    }
  }

  private void grant(Worker worker) {
    list.granted(worker);
    owner = worker;
    worker.spinning = false;
  }

  private void enter(Worker worker) {
    order.add(worker.name);
    endWait(worker);
    machine.after(jittered(CRITICAL_NANOS), () -> release(worker));
  }

  private void endWait(Worker worker) {
    if (worker.arrivedNanos >= 0) {
      worstWaitNanos = Math.max(worstWaitNanos, machine.now() - worker.arrivedNanos);
      worker.arrivedNanos = -1;
    }
  }

  private void release(Worker worker) {
    owner = null;
    dispatch();
    machine.after(jittered(NON_CRITICAL_NANOS), () -> comeAround(worker));
  }

  private void comeAround(Worker worker) {
    if (machine.now() - worker.sliceStartNanos < TIME_SLICE_NANOS) {
      arrive(worker);
    } else {
      machine.vacate();
      schedule(worker, () -> arrive(worker));
    }
  }

  private void schedule(Worker worker, Runnable continuation) {
    machine.schedule(
        () -> {
          worker.sliceStartNanos = machine.now();
          continuation.run();
        });
  }

  private long jittered(long nanos) {
    return Math.round(nanos * random.nextDouble(1 - JITTER, 1 + JITTER));
  }
}

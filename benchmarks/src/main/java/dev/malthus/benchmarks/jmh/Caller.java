package dev.malthus.benchmarks.jmh;

import dev.malthus.testkit.AdmissionRecorder;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** One thread of a benchmark. It counts its steps and, if asked to, times its waits. */
@State(Scope.Thread)
@Fork(3)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 1)
@SuppressWarnings("NullAway.Init") // JMH calls the set-up methods.
public abstract class Caller<S extends Subject> {
  /** What is noted about each wait. Two clock readings cost more than some of the operations. */
  public enum Timing {
    NONE,
    WAITS,
    WAITS_AND_ORDER
  }

  /** Under JMH, has an effect only with {@link WallClock}. */
  @Param("NONE")
  public Timing timing;

  S subject;
  private long steps;
  private long arrivedNanos;
  private @Nullable Histogram waits;
  private AdmissionRecorder.@Nullable Log order;

  /** Joins the subject's callers, and creates what this thread needs for itself. */
  public abstract void start(S shared);

  /** Makes one operation, with the work around it. */
  public abstract void step() throws Exception;

  void join(S shared) {
    subject = shared;
    shared.join();
  }

  /** Begins one of JMH's iterations. */
  @Setup(Level.Iteration)
  public void beginIteration() {
    subject.resume();
    Iteration iteration = WallClock.current();
    if (iteration != null) {
      enter(iteration);
    }
  }

  /** JMH calls this once every thread has ended its last operation. */
  @TearDown(Level.Iteration)
  public void endIteration() throws Exception {
    Iteration iteration = WallClock.current();
    subject.pause(iteration == null ? () -> {} : iteration.window()::close);
  }

  /** Waits for the other threads. */
  final void enter(Iteration iteration) {
    order = timing == Timing.WAITS_AND_ORDER ? iteration.recorder().newLog() : null;
    Histogram own = iteration.window().enter();
    waits = timing == Timing.NONE ? null : own;
  }

  /** Has the results checked. */
  @TearDown
  public void leave() throws Exception {
    subject.leave(steps);
  }

  /** Notes that a step, and its wait, begins. */
  final void arrive() {
    steps++;
    if (waits != null) {
      if (order != null) {
        order.arrive();
      }
      arrivedNanos = System.nanoTime();
    }
  }

  /** Notes that the wait has ended. */
  final void admit() {
    if (waits != null) {
      waits.recordValue(System.nanoTime() - arrivedNanos);
      if (order != null) {
        order.admit();
      }
    }
  }
}

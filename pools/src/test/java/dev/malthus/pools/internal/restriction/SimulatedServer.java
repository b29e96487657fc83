package dev.malthus.pools.internal.restriction;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Random;

/**
 * A limiter's rules in front of shared processors and a pool of connections. Calls arrive at
 * random, compute, use a connection, and give up after 300 ms in line.
 */
final class SimulatedServer {
  private static final double STEP_MILLIS = 0.5;
  private static final double TIMEOUT_MILLIS = 300;
  private static final double TOLERANCE_MILLIS = 50;

  /** The calls of a period, and the mean number of holders. */
  record Period(int served, int cheapServed, int refused, double holders) {}

  private static final class Call {
    double cpuMillis;
    double waitMillis;
    double awakeAt;
    double since;
    double firstSeen = Double.MAX_VALUE;
    long completedBefore;
    boolean cheap;
    boolean passed;
  }

  int connections;

  /** Calls beyond so many wait upstream, where the limiter sees nothing of them. */
  int threads = Integer.MAX_VALUE;

  /** If it is set, the waits are spread exponentially. */
  boolean skewed;

  boolean virtual;

  /** If it is set, three calls in a hundred wait this long. */
  int slowMillis;

  /** How long a call that slept in line takes to get onto a processor. */
  double wakeMillis;

  /** The rate of a second kind, which computes for a millisecond. */
  double cheapPerMilli;

  private final int processors;
  private final Random random;
  private final LimiterRules rules = new LimiterRules();
  private final Deque<Call> line = new ArrayDeque<>();
  private final List<Call> holders = new ArrayList<>();
  private int limit;
  private int lasting;
  private int permits;
  private double now;
  private double nextSample;
  private long completed;
  private int served;
  private int cheapServed;

  SimulatedServer(long seed, int processors, int connections) {
    this.random = new Random(seed);
    this.processors = processors;
    this.connections = connections;
    this.limit = LimitRules.baseLimit(processors);
  }

  Period run(int millis, double perMilli, double cpuMillis, double waitMillis) {
    served = cheapServed = 0;
    int refused = 0;
    double holderMillis = 0;
    for (double end = now + millis; now < end; now += STEP_MILLIS) {
      arrive(perMilli, cpuMillis, waitMillis, false);
      arrive(cheapPerMilli, 1, 0, true);
      for (; !line.isEmpty() && now - line.getFirst().since > TIMEOUT_MILLIS; refused++) {
        line.removeFirst();
      }
      for (; permits < limit && !line.isEmpty(); permits++) {
        start(now - line.getFirst().since < TOLERANCE_MILLIS ? line.pollFirst() : line.pollLast());
      }
      sample();
      advance();
      holderMillis += holders.size() * STEP_MILLIS;
    }
    return new Period(served, cheapServed, refused, holderMillis / millis);
  }

  private void arrive(double perMilli, double cpuMillis, double waitMillis, boolean cheap) {
    double at = random.nextExponential();
    for (;
        at < perMilli * STEP_MILLIS && line.size() + holders.size() < threads;
        at += random.nextExponential()) {
      Call call = new Call();
      boolean slow = slowMillis > 0 && random.nextInt(100) < 3;
      call.cpuMillis = cpuMillis;
      double spread = skewed ? random.nextExponential() : 0.5 + random.nextDouble();
      call.waitMillis = slow ? slowMillis : waitMillis * spread;
      call.since = now;
      call.cheap = cheap;
      call.passed =
          cheap && rules.allowsPassing() && holders.stream().anyMatch(other -> !other.cheap);
      if (call.passed) {
        start(call);
      } else {
        line.addLast(call);
      }
    }
  }

  private void start(Call call) {
    call.awakeAt = call.since < now ? now + wakeMillis : now;
    call.since = now;
    call.completedBefore = completed;
    holders.add(call);
  }

  private void advance() {
    List<Call> awake = holders.stream().filter(call -> call.awakeAt <= now).toList();
    long runnable = awake.stream().filter(call -> call.cpuMillis > 0).count();
    double speed = Math.min(1, (double) processors / Math.max(1, runnable));
    int connected = 0;
    for (Call call : awake) {
      if (call.cpuMillis > 0) {
        call.cpuMillis -= STEP_MILLIS * speed;
      } else if (connected++ < connections) {
        // The fraction of a step that is left over must not lengthen the mean.
        call.waitMillis -= call.waitMillis < 1.5 * STEP_MILLIS ? 1 : STEP_MILLIS;
      }
    }
    holders.removeIf(call -> call.cpuMillis <= 0 && call.waitMillis <= 0 && end(call));
  }

  private boolean end(Call call) {
    permits -= call.passed ? 0 : 1;
    completed += call.passed ? 0 : 1;
    served += call.cheap ? 0 : 1;
    cheapServed += call.cheap ? 1 : 0;
    return true;
  }

  private void sample() {
    if (now < nextSample) {
      return;
    }
    int others = Math.max(1, permits - lasting);
    lasting = 0;
    int runnable = 0;
    int passing = 0;
    for (Call call : holders) {
      call.firstSeen = Math.min(call.firstSeen, now);
      int awake = call.cpuMillis > 0 ? 1 : 0;
      if (call.passed) {
        passing += awake;
      } else if (LimitRules.isLasting(
          nanos(now - call.since), completed - call.completedBefore, others)) {
        lasting++;
        passing += awake;
      } else {
        runnable += awake;
      }
    }
    int blocked = permits - lasting - runnable;
    limit =
        rules.next(
            new Sample(
                nanos(now),
                processors,
                completed,
                line.size(),
                lasting,
                lasting,
                runnable,
                blocked,
                blocked,
                passing,
                0,
                holders.stream()
                    .filter(call -> !call.passed)
                    .mapToLong(call -> nanos(now) - nanos(call.firstSeen))
                    .max()
                    .orElse(0),
                Sample.UNREAD,
                0,
                virtual,
                virtual ? Math.max(0, runnable - processors) : 0));
    nextSample = now + rules.pauseNanos() / 1e6;
  }

  private static long nanos(double millis) {
    return (long) (millis * 1e6);
  }
}

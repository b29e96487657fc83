package dev.malthus.pools.internal.executor;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.malthus.pools.internal.restriction.ConcurrencyLimit;
import dev.malthus.pools.internal.restriction.Costs;
import dev.malthus.pools.internal.restriction.HoldListener;
import dev.malthus.primitives.AdmissionPolicy;
import java.util.ArrayList;
import java.util.List;

/**
 * A pool's own capacity and backlog, with workers and two processors that exist only as arithmetic.
 * The limit is the strictest that the rules ever set: one runnable task for each processor.
 */
final class BacklogSimulation implements HoldListener {
  private static final int PROCESSORS = 2;

  /** After this long in which no task has moved, the rest never will. */
  private static final int STUCK_MILLIS = 2_000;

  /** A task computes, then waits, and then submits a subtask and awaits it, to the given depth. */
  record Arrival(int afterMillis, double cpuMillis, int waitMillis, int depth) {}

  record Result(int rejected, int unfinished, int mostUnfinished) {}

  private static final class Task implements Runnable {
    double cpuMillis;
    int waitMillis;
    int depth;
    Task subtask;
    boolean done;

    Task(double cpuMillis, int waitMillis, int depth) {
      this.cpuMillis = cpuMillis;
      this.waitMillis = waitMillis;
      this.depth = depth;
    }

    @Override
    public void run() {
      done = true;
    }
  }

  private final int threads;
  private final Capacity capacity;
  private final ConcurrencyLimit permits = new ConcurrencyLimit();
  private final Backlog backlog;
  private final List<Job> running = new ArrayList<>();
  private int now;
  private int movedAt;
  private int rejected;
  private int mostUnfinished;

  BacklogSimulation(int threads, int queueCapacity, boolean adaptive) {
    AdmissionPolicy policy = AdmissionPolicy.lifo();
    this.threads = threads;
    this.capacity = new Capacity(() -> threads, queueCapacity, policy);
    this.backlog =
        adaptive
            ? new AdaptiveBacklog(capacity, policy, permits, new Costs(), this, () -> {})
            : new Backlog(capacity, policy);
    permits.setLimit(PROCESSORS);
  }

  @Override
  public boolean knowsOfHeldBackTasks() {
    return true;
  }

  @Override
  public void taskHeldBack() {}

  Result run(List<Arrival> arrivals) {
    for (Arrival arrival : arrivals) {
      for (int millis = 0; millis < arrival.afterMillis(); millis++) {
        step();
      }
      submit(new Task(arrival.cpuMillis(), arrival.waitMillis(), arrival.depth()), null);
    }
    while (capacity.unfinished() > 0 && now - movedAt < STUCK_MILLIS) {
      step();
    }
    return new Result(rejected, capacity.unfinished(), mostUnfinished);
  }

  private void submit(Task task, Job parent) {
    movedAt = now;
    if (!capacity.tryAdmit()) {
      rejected++;
      task.done = true;
      return;
    }
    Job job = new Job(task, parent);
    capacity.count(job);
    mostUnfinished = Math.max(mostUnfinished, capacity.unfinished());
    if (backlog.tryAdmit(job)) {
      backlog.ready.add(job);
    } else {
      backlog.holdBack(job);
    }
  }

  private void step() {
    now++;
    while (running.size() < threads && !backlog.ready.isEmpty()) {
      Job job = backlog.ready.remove();
      if (job.claim()) {
        running.add(job);
      }
    }
    long runnable = running.stream().filter(job -> ((Task) job.task).cpuMillis > 0).count();
    if (backlog instanceof AdaptiveBacklog adaptive && now % 4 == 0) {
      permits.setLimit(running.size() - (int) runnable + PROCESSORS);
      adaptive.update(MILLISECONDS.toNanos(now));
    }
    for (Job job : List.copyOf(running)) {
      advance(job, Math.min(1, (double) PROCESSORS / Math.max(1, runnable)));
    }
  }

  private void advance(Job job, double speed) {
    Task task = (Task) job.task;
    if (task.cpuMillis > 0) {
      task.cpuMillis -= speed;
    } else if (task.waitMillis > 0) {
      task.waitMillis--;
    } else if (task.depth > 0 && task.subtask == null) {
      task.subtask = new Task(0, 0, task.depth - 1);
      submit(task.subtask, job);
    } else if (task.subtask == null || task.subtask.done) {
      end(job);
    } else {
      return;
    }
    movedAt = now;
  }

  private void end(Job job) {
    job.task.run();
    job.end();
    running.remove(job);
    capacity.retire();
    Job next = backlog.exchange(job, threads);
    backlog.release(job);
    if (next == null) {
      backlog.admit();
    } else {
      running.add(next);
    }
  }
}

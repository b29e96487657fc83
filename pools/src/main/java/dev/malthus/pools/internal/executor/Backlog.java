package dev.malthus.pools.internal.executor;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.CrBlockingQueue;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The jobs that have not started. In a plain pool every job may start as soon as there is a thread,
 * so this is one queue, on which the idle workers wait. {@link AdaptiveBacklog} holds some back.
 */
class Backlog {
  /** The jobs that may start. */
  final CrBlockingQueue<Job> ready;

  final Capacity capacity;

  Backlog(Capacity capacity, AdmissionPolicy idlePolicy) {
    this.capacity = capacity;
    this.ready = new CrBlockingQueue<>(Integer.MAX_VALUE, idlePolicy);
  }

  /** Admits a new job if it may start now. It must then reach a worker, or be {@link #release}d. */
  boolean tryAdmit(Job job) {
    return true;
  }

  /** Queues a job that was not admitted. */
  void holdBack(Job job) {
    ready.add(job);
  }

  /** Gives back what a job was admitted with, because it has ended or will never run. */
  void release(Job job) {}

  /** Returns a worker's next job, claimed, if it can take over the admission of the last one. */
  @Nullable Job exchange(Job ended, int threads) {
    return null;
  }

  /** Admits the jobs that have become able to start. */
  void admit() {}

  /** Whether the jobs need more than so many threads. */
  boolean needsMoreThan(int threads) {
    return threads < capacity.unfinished();
  }

  /** The queues, in the order in which their jobs start. */
  List<CrBlockingQueue<Job>> queues() {
    return List.of(ready);
  }

  /** Changes the number of callers for whom no job may move from one queue to another. */
  void addInspectors(int change) {}

  /** Changes the number of users who wait for a job at the ready queue. */
  void addTakers(int change) {}
}

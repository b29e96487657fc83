package dev.malthus.primitives.internal.waiting;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.Engine;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** The real wait list on a virtual clock, with a record of what each waiter has been through. */
final class SimulatedLine {
  /** A finished wait: the waiters that it found, and what happened before its own grant. */
  record Served(int thread, int found, long overtakes, long waitedNanos, boolean wasNewest) {}

  private record Arrival(int thread, int found, long grants, long time) {}

  private final WaitList list;
  private final List<Waiter> byArrival = new ArrayList<>();
  private final Map<Waiter, Arrival> arrivals = new HashMap<>();
  private long grants;

  /** Starts just short of overflow, as {@code System.nanoTime} may. */
  private long now = Long.MAX_VALUE - 1_000_000;

  SimulatedLine(AdmissionPolicy policy, long seed) {
    list = new WaitList(Engine.rulesOf(policy), () -> now, new Random(seed)::nextDouble);
  }

  int size() {
    return list.size();
  }

  void pass(long nanos) {
    now += nanos;
  }

  void arrive(int thread) {
    Waiter waiter = new Waiter(1, Waiter.NO_DEADLINE);
    arrivals.put(waiter, new Arrival(thread, byArrival.size(), grants, now));
    byArrival.add(waiter);
    list.add(waiter);
  }

  /** Takes a grant for a running thread, if the list allows that. */
  boolean barge() {
    boolean admitted = list.reserved() == null && list.admits(1);
    if (admitted) {
      countGrant();
    }
    return admitted;
  }

  Served serve() {
    Waiter next = list.next();
    Served served = soFar(next);
    countGrant();
    unlink(next);
    return served;
  }

  /** Cancels the waiter with so many elders, and returns its wait up to now. */
  Served cancel(int elders) {
    Waiter waiter = byArrival.get(elders);
    Served served = soFar(waiter);
    unlink(waiter);
    return served;
  }

  private Served soFar(Waiter waiter) {
    Arrival arrival = arrivals.get(waiter);
    boolean newest = byArrival.get(byArrival.size() - 1) == waiter;
    return new Served(
        arrival.thread, arrival.found, grants - arrival.grants, now - arrival.time, newest);
  }

  private void countGrant() {
    grants++;
    list.overtaken(1);
  }

  private void unlink(Waiter waiter) {
    list.remove(waiter);
    byArrival.remove(waiter);
    arrivals.remove(waiter);
  }
}

package dev.malthus.primitives;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** The rules of {@link AdmissionPolicy}, restated on plain lists as an oracle. */
final class LineModel<W> {
  private final AdmissionPolicy policy;
  private final List<W> byArrival = new ArrayList<>();
  private final List<W> byGrant = new ArrayList<>();
  private long overtakes;
  private long nanosAsEldest;

  LineModel(AdmissionPolicy policy) {
    this.policy = policy;
  }

  List<W> byArrival() {
    return List.copyOf(byArrival);
  }

  int size() {
    return byArrival.size();
  }

  void add(W waiter, boolean appended) {
    if (byArrival.isEmpty()) {
      beginRound();
    }
    byArrival.add(waiter);
    byGrant.add(appended ? byGrant.size() : 0, waiter);
  }

  void remove(W waiter) {
    if (byArrival.indexOf(waiter) == 0) {
      beginRound();
    }
    byArrival.remove(waiter);
    byGrant.remove(waiter);
  }

  void countGrant() {
    overtakes++;
  }

  void pass(long nanos) {
    nanosAsEldest += nanos;
  }

  /** The waiter that nobody may pass, or null. */
  W reserved() {
    boolean strict = policy.appendProbability() == 1 && !policy.barging();
    boolean due =
        policy.hasPatience()
            && overtakes >= policy.patienceOvertakes()
            && nanosAsEldest >= policy.patienceTime().toNanos();
    return (strict || due) && !byArrival.isEmpty() ? byArrival.get(0) : null;
  }

  /** The waiter to serve now, given whose requests can be met, or null. */
  W next(Predicate<W> fits) {
    List<W> candidates = reserved() != null ? List.of(reserved()) : byGrant;
    return candidates.stream().filter(fits).findFirst().orElse(null);
  }

  private void beginRound() {
    overtakes = 0;
    nanosAsEldest = 0;
  }
}

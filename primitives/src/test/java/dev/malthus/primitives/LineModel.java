package dev.malthus.primitives;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** The rules of {@link AdmissionPolicy}, restated on plain lists as an oracle. */
public final class LineModel<W> {
  private final AdmissionPolicy policy;
  private final List<W> byArrival = new ArrayList<>();
  private final List<W> byGrant = new ArrayList<>();
  private long overtakes;
  private long nanosAsEldest;

  public LineModel(AdmissionPolicy policy) {
    this.policy = policy;
  }

  public List<W> byArrival() {
    return List.copyOf(byArrival);
  }

  public int size() {
    return byArrival.size();
  }

  public void add(W waiter, boolean appended) {
    if (byArrival.isEmpty()) {
      beginRound();
    }
    byArrival.add(waiter);
    byGrant.add(appended ? byGrant.size() : 0, waiter);
  }

  public void remove(W waiter) {
    if (byArrival.indexOf(waiter) == 0) {
      beginRound();
    }
    byArrival.remove(waiter);
    byGrant.remove(waiter);
  }

  public void countGrant() {
    overtakes++;
  }

  public void pass(long nanos) {
    nanosAsEldest += nanos;
  }

  /** The waiter that nobody may pass, or null. */
  public W reserved() {
    boolean strict = policy.appendProbability() == 1 && !policy.barging();
    boolean due =
        policy.hasPatience()
            && overtakes >= policy.patienceOvertakes()
            && nanosAsEldest >= policy.patienceTime().toNanos();
    return (strict || due) && !byArrival.isEmpty() ? byArrival.get(0) : null;
  }

  /** The waiter to serve now, given whose requests can be met, or null. */
  public W next(Predicate<W> fits) {
    List<W> candidates = reserved() != null ? List.of(reserved()) : byGrant;
    return candidates.stream().filter(fits).findFirst().orElse(null);
  }

  private void beginRound() {
    overtakes = 0;
    nanosAsEldest = 0;
  }
}

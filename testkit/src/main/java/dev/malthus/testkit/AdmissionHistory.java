package dev.malthus.testkit;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * An immutable history of attempts on one primitive, and its fairness metrics.
 *
 * <p>The working set size and the time to reacquire measure short-term fairness, and the Gini
 * coefficient and relative standard deviation long-term fairness, as in Dave Dice's "Malthusian
 * Locks". The most overtakes and the longest wait describe the worst single attempt. A metric that
 * has no data, such as any metric of an empty history, is zero.
 */
public final class AdmissionHistory {
  /** The paper's window, well above the number of threads in most experiments. */
  private static final int DEFAULT_WINDOW = 1000;

  private final List<Attempt> attempts;
  private final List<String> order;

  private AdmissionHistory(List<Attempt> attempts) {
    this.attempts = attempts;
    this.order = attempts.stream().filter(Attempt::admitted).map(Attempt::thread).toList();
  }

  /**
   * Makes a history from plain data, such as a simulation's.
   *
   * @param attempts in any order; those that end at the same time keep the order given
   * @return the history
   */
  public static AdmissionHistory of(Collection<Attempt> attempts) {
    return new AdmissionHistory(
        attempts.stream().sorted(Comparator.comparingLong(Attempt::endedNanos)).toList());
  }

  /**
   * Makes a history from an order of admission alone, in which nobody waits or is overtaken.
   *
   * @param threads the thread admitted each time, identified by its {@code toString()}
   * @return the history
   */
  public static AdmissionHistory ofOrder(List<?> threads) {
    List<Attempt> attempts = new ArrayList<>();
    for (Object thread : threads) {
      attempts.add(new Attempt(thread.toString(), attempts.size(), attempts.size(), true));
    }
    return of(attempts);
  }

  /** {@return all attempts, admitted or not, in the order in which they ended} */
  public List<Attempt> attempts() {
    return attempts;
  }

  /** {@return the thread of each admission, in order} */
  public List<String> order() {
    return order;
  }

  /** {@return the number of admissions of each thread that made an attempt, sorted by name} */
  public Map<String, Long> admissionsByThread() {
    Map<String, Long> counts = new TreeMap<>();
    for (Attempt attempt : attempts) {
      counts.merge(attempt.thread(), attempt.admitted() ? 1L : 0L, Long::sum);
    }
    return Collections.unmodifiableMap(counts);
  }

  /**
   * Returns the lock working set size (LWSS) of a period: how many distinct threads it admitted.
   *
   * @param from the ordinal of the period's first admission, counted from zero
   * @param to the ordinal after its last
   * @return the number of threads
   * @throws IndexOutOfBoundsException if the period is not within the history
   */
  public int workingSetSize(int from, int to) {
    if (from < 0 || from > to || to > order.size()) {
      throw new IndexOutOfBoundsException(
          "from is %d and to is %d, in %d admissions".formatted(from, to, order.size()));
    }
    return new HashSet<>(order.subList(from, to)).size();
  }

  /** {@return the average LWSS over windows of 1000 admissions} */
  public double averageWorkingSetSize() {
    return averageWorkingSetSize(DEFAULT_WINDOW);
  }

  /**
   * Returns the average LWSS over disjoint, abutting windows. A partial last window would bias the
   * average, so it is left out unless it is the only one.
   *
   * @param window admissions in each window; should be well above the number of threads
   * @return the average number of distinct threads in a window
   * @throws IllegalArgumentException if {@code window} is not positive
   */
  public double averageWorkingSetSize(int window) {
    if (window <= 0) {
      throw new IllegalArgumentException("window is " + window + ", but must be positive");
    }
    return IntStream.range(0, order.size() / window)
        .map(index -> workingSetSize(index * window, (index + 1) * window))
        .average()
        .orElseGet(() -> workingSetSize(0, order.size()));
  }

  /**
   * Returns the median time to reacquire (MTTR): the number of other admissions between two
   * successive admissions of one thread. It is n - 1 when n threads take turns.
   *
   * @return the median, which for an even count is the mean of the middle two
   */
  public double medianTimeToReacquire() {
    Map<String, Integer> latest = new HashMap<>();
    IntStream.Builder gaps = IntStream.builder();
    for (int ordinal = 0; ordinal < order.size(); ordinal++) {
      Integer previous = latest.put(order.get(ordinal), ordinal);
      if (previous != null) {
        gaps.add(ordinal - previous - 1);
      }
    }
    int[] sorted = gaps.build().sorted().toArray();
    int count = sorted.length;
    return count == 0 ? 0 : (sorted[(count - 1) / 2] + (double) sorted[count / 2]) / 2;
  }

  /**
   * Returns the Gini coefficient of the admissions of each thread.
   *
   * @return 0 for equal shares, up to (n - 1) / n when one of n threads had them all
   */
  public double gini() {
    double[] shares = sortedShares();
    double differences = 0;
    for (int rank = 0; rank < shares.length; rank++) {
      // Over all pairs, this share is the larger in `rank` of them and the smaller in the rest.
      differences += shares[rank] * (rank - (shares.length - 1 - rank));
    }
    return order.isEmpty() ? 0 : differences / shares.length / order.size();
  }

  /** {@return RSTDDEV: the population standard deviation of admissions by thread, over the mean} */
  public double relativeStandardDeviation() {
    if (order.isEmpty()) {
      return 0;
    }
    double[] shares = sortedShares();
    double mean = (double) order.size() / shares.length;
    double squares = Arrays.stream(shares).map(share -> (share - mean) * (share - mean)).sum();
    return Math.sqrt(squares / shares.length) / mean;
  }

  private double[] sortedShares() {
    return admissionsByThread().values().stream().mapToDouble(Long::doubleValue).sorted().toArray();
  }

  /**
   * Counts how often each attempt was overtaken: how many attempts arrived strictly later, and were
   * admitted before it ended.
   *
   * @return a count for each of {@link #attempts()}, in the same order
   */
  public int[] overtakes() {
    // A Fenwick tree counts the admissions so far by rank of arrival, the latest arrival first.
    // Equal times get equal ranks, since a binary search for one key always ends in one place.
    long[] arrivals = attempts.stream().mapToLong(Attempt::arrivedNanos).sorted().toArray();
    int[] tree = new int[arrivals.length + 1];
    int[] overtakes = new int[arrivals.length];
    for (int index = 0; index < overtakes.length; index++) {
      Attempt attempt = attempts.get(index);
      int rank = arrivals.length - Arrays.binarySearch(arrivals, attempt.arrivedNanos());
      for (int node = rank - 1; node > 0; node -= Integer.lowestOneBit(node)) {
        overtakes[index] += tree[node];
      }
      if (attempt.admitted()) {
        for (int node = rank; node < tree.length; node += Integer.lowestOneBit(node)) {
          tree[node]++;
        }
      }
    }
    return overtakes;
  }

  /** {@return the largest of {@link #overtakes()}, which is zero for first come, first served} */
  public int mostOvertakes() {
    return Arrays.stream(overtakes()).max().orElse(0);
  }

  /** {@return the longest time that any attempt waited, admitted or not} */
  public Duration longestWait() {
    return attempts.stream()
        .map(Attempt::waited)
        .max(Comparator.naturalOrder())
        .orElse(Duration.ZERO);
  }

  /** {@return all metrics on one line} */
  @Override
  public String toString() {
    return String.format(
        Locale.ROOT,
        "%d admissions of %d threads: LWSS %.1f, MTTR %.1f, Gini %.3f, RSTDDEV %.3f,"
            + " most overtakes %d, longest wait %.3f ms",
        order.size(),
        admissionsByThread().size(),
        averageWorkingSetSize(),
        medianTimeToReacquire(),
        gini(),
        relativeStandardDeviation(),
        mostOvertakes(),
        longestWait().toNanos() / 1e6);
  }
}

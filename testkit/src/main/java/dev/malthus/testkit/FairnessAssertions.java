package dev.malthus.testkit;

import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;

/**
 * Assertions on an {@link AdmissionHistory}, for any test framework. A failure names the starved
 * thread, lists its attempts up to the worst one, and shows who was admitted while it waited. An
 * empty history fails every assertion, since it means that nothing was recorded.
 */
public final class FairnessAssertions {
  /** Enough attempts to show a pattern, and few enough to fit a screen. */
  private static final int ATTEMPTS_SHOWN = 10;

  /** Enough admissions to show which threads were circulating. */
  private static final int ADMISSIONS_SHOWN = 24;

  private FairnessAssertions() {}

  /**
   * Asserts that no attempt was overtaken more than so often. Being a count, this does not depend
   * on the machine's speed, but a thread descheduled just after it logs its arrival is overtaken
   * through no fault of the primitive.
   *
   * @param limit the most overtakes allowed
   * @param history the history to check
   * @throws AssertionError if the limit is exceeded
   */
  public static void assertOvertakesAtMost(long limit, AdmissionHistory history) {
    int[] overtakes = history.overtakes();
    int worst = worst(history, index -> overtakes[index]);
    if (overtakes[worst] > limit) {
      throw starved(
          history, worst, "was overtaken " + overtakes[worst] + " times; the limit is " + limit);
    }
  }

  /**
   * Asserts that no attempt waited longer than so long.
   *
   * @param limit the longest wait allowed
   * @param history the history to check
   * @throws AssertionError if the limit is exceeded
   */
  public static void assertWaitsAtMost(Duration limit, AdmissionHistory history) {
    int worst = worst(history, index -> history.attempts().get(index).waited().toNanos());
    Duration waited = history.attempts().get(worst).waited();
    if (waited.compareTo(limit) > 0) {
      throw starved(
          history,
          worst,
          "waited " + millis(waited.toNanos()) + "; the limit is " + millis(limit.toNanos()));
    }
  }

  /**
   * Asserts that admissions were shared evenly enough among the threads.
   *
   * @param limit the largest {@linkplain AdmissionHistory#gini Gini coefficient} allowed
   * @param history the history to check
   * @throws AssertionError if the limit is exceeded
   */
  public static void assertGiniAtMost(double limit, AdmissionHistory history) {
    Map.Entry<String, Long> poorest = poorest(history);
    double gini = history.gini();
    if (!(gini <= limit)) {
      throw starved(
          history,
          poorest.getKey(),
          "was admitted %d times, and the Gini coefficient is %s; the limit is %s"
              .formatted(poorest.getValue(), gini, limit));
    }
  }

  /**
   * Asserts that each thread that made an attempt was admitted at least once.
   *
   * @param history the history to check
   * @throws AssertionError if one was not
   */
  public static void assertEveryThreadAdmitted(AdmissionHistory history) {
    Map.Entry<String, Long> poorest = poorest(history);
    if (poorest.getValue() == 0) {
      throw starved(history, poorest.getKey(), "was never admitted");
    }
  }

  private static Map.Entry<String, Long> poorest(AdmissionHistory history) {
    requireAttempts(history);
    return Collections.min(history.admissionsByThread().entrySet(), Map.Entry.comparingByValue());
  }

  private static int worst(AdmissionHistory history, IntToLongFunction badness) {
    requireAttempts(history);
    return IntStream.range(0, history.attempts().size())
        .boxed()
        .max(Comparator.comparingLong(badness::applyAsLong))
        .orElseThrow();
  }

  private static void requireAttempts(AdmissionHistory history) {
    if (history.attempts().isEmpty()) {
      throw new AssertionError("the history is empty; did the threads write to their logs?");
    }
  }

  private static AssertionError starved(AdmissionHistory history, String thread, String complaint) {
    List<Attempt> all = history.attempts();
    int longest =
        worst(
            history,
            index ->
                all.get(index).thread().equals(thread) ? all.get(index).waited().toNanos() : -1);
    return starved(history, longest, complaint);
  }

  private static AssertionError starved(AdmissionHistory history, int worst, String complaint) {
    List<Attempt> all = history.attempts();
    Attempt victim = all.get(worst);
    int[] overtakes = history.overtakes();
    int[] own =
        IntStream.rangeClosed(0, worst)
            .filter(index -> all.get(index).thread().equals(victim.thread()))
            .toArray();
    StringBuilder text = new StringBuilder(victim.thread()).append(' ').append(complaint);
    text.append("\nIts attempts, up to the worst:");
    for (int number = Math.max(0, own.length - ATTEMPTS_SHOWN); number < own.length; number++) {
      Attempt attempt = all.get(own[number]);
      text.append(
          "\n  #%d arrived at %s, waited %s, overtaken %d times, %s"
              .formatted(
                  number + 1,
                  millis(attempt.arrivedNanos()),
                  millis(attempt.waited().toNanos()),
                  overtakes[own[number]],
                  attempt.admitted() ? "admitted" : "not admitted"));
    }
    List<String> meanwhile =
        all.subList(0, worst).stream()
            .filter(other -> other.admitted() && other.endedNanos() > victim.arrivedNanos())
            .map(Attempt::thread)
            .toList();
    text.append("\nAdmitted during that wait (").append(meanwhile.size()).append("): ");
    text.append(String.join(" ", meanwhile.stream().limit(ADMISSIONS_SHOWN).toList()));
    text.append(meanwhile.size() > ADMISSIONS_SHOWN ? " ...\n" : "\n").append(history);
    return new AssertionError(text.toString());
  }

  private static String millis(long nanos) {
    return String.format(Locale.ROOT, "%.3f ms", nanos / 1e6);
  }
}

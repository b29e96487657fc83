package dev.malthus.testkit;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class AdmissionHistoryTest {
  private static final double ROUNDING = 1e-12;

  /** The example in the introduction of "Malthusian Locks". */
  private final AdmissionHistory paper =
      AdmissionHistory.ofOrder(List.of("A", "B", "C", "A", "B", "C", "D", "A", "E"));

  @Test
  void thePapersExampleHasAWorkingSetOfThreeForTimesZeroToFive() {
    assertEquals(3, paper.workingSetSize(0, 6));
    assertEquals(5, paper.workingSetSize(0, 9));
  }

  @Test
  void theAverageWorkingSetLeavesOutAPartialWindowUnlessItIsAlone() {
    assertEquals(3.5, paper.averageWorkingSetSize(4)); // ABCA has 3 and BCDA has 4.
    assertEquals(5, paper.averageWorkingSetSize());
  }

  @Test
  void timeToReacquireCountsTheAdmissionsInBetween() {
    assertEquals(2, paper.medianTimeToReacquire()); // 2, 2, 2 and 3.
    assertEquals(0.5, AdmissionHistory.ofOrder(List.of(1, 1, 2, 1)).medianTimeToReacquire());
  }

  @Test
  void longTermMetricsMatchValuesWorkedFromTheirDefinitions() {
    assertEquals(Map.of("A", 3L, "B", 2L, "C", 2L, "D", 1L, "E", 1L), paper.admissionsByThread());
    // The 25 ordered pairs differ by 20 in all, and the mean share is 1.8.
    assertEquals(20 / (2 * 25 * 1.8), paper.gini(), ROUNDING);
    // The squared deviations are 1.44, 0.04, 0.04, 0.64 and 0.64.
    assertEquals(Math.sqrt(2.8 / 5) / 1.8, paper.relativeStandardDeviation(), ROUNDING);
  }

  @Test
  void thirtyTwoThreadsInTurnGiveThePapersFiguresForFifo() {
    AdmissionHistory fifo =
        AdmissionHistory.ofOrder(IntStream.range(0, 3200).mapToObj(turn -> turn % 32).toList());
    assertEquals(
        "3200 admissions of 32 threads: LWSS 32.0, MTTR 31.0, Gini 0.000, RSTDDEV 0.000,"
            + " most overtakes 0, longest wait 0.000 ms",
        fifo.toString());
  }

  @Test
  void aThreadThatIsNeverAdmittedCountsAgainstFairness() {
    AdmissionHistory history =
        AdmissionHistory.of(
            List.of(
                new Attempt("starved", 0, 90, false),
                new Attempt("hog", 1, 2, true),
                new Attempt("hog", 3, 4, true)));
    assertEquals(List.of("hog", "hog"), history.order());
    assertEquals(0.5, history.gini());
    assertEquals(1, history.relativeStandardDeviation());
    assertEquals(2, history.mostOvertakes());
    assertEquals(Duration.ofNanos(90), history.longestWait());
  }

  @Test
  void overtakesAgreeWithCountingEveryPair() {
    Random random = new Random(1);
    List<Attempt> attempts = new ArrayList<>();
    for (int count = 0; count < 500; count++) {
      long arrived = random.nextInt(200) - 100L; // A narrow range, for many ties.
      attempts.add(new Attempt("t", arrived, arrived + random.nextInt(50), random.nextInt(5) > 0));
    }
    AdmissionHistory history = AdmissionHistory.of(attempts);
    List<Attempt> sorted = history.attempts();
    int[] expected = new int[sorted.size()];
    for (int index = 0; index < expected.length; index++) {
      for (Attempt earlier : sorted.subList(0, index)) {
        if (earlier.admitted() && earlier.arrivedNanos() > sorted.get(index).arrivedNanos()) {
          expected[index]++;
        }
      }
    }
    assertArrayEquals(expected, history.overtakes());
  }

  @Test
  void everyMetricOfAnEmptyHistoryIsZero() {
    assertEquals(
        "0 admissions of 0 threads: LWSS 0.0, MTTR 0.0, Gini 0.000, RSTDDEV 0.000,"
            + " most overtakes 0, longest wait 0.000 ms",
        AdmissionHistory.of(List.of()).toString());
  }

  @Test
  void badArgumentsAreRefused() {
    assertThrows(IllegalArgumentException.class, () -> paper.averageWorkingSetSize(0));
    assertThrows(IndexOutOfBoundsException.class, () -> paper.workingSetSize(3, 2));
    assertThrows(IndexOutOfBoundsException.class, () -> paper.workingSetSize(0, 10));
    assertThrows(IllegalArgumentException.class, () -> new Attempt("t", 2, 1, true));
  }
}

package dev.malthus.testkit;

import static dev.malthus.testkit.FairnessAssertions.assertEveryThreadAdmitted;
import static dev.malthus.testkit.FairnessAssertions.assertGiniAtMost;
import static dev.malthus.testkit.FairnessAssertions.assertOvertakesAtMost;
import static dev.malthus.testkit.FairnessAssertions.assertWaitsAtMost;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;

class FairnessAssertionsTest {
  private final AdmissionHistory history =
      AdmissionHistory.of(
          List.of(
              admitted("slow", 0, 1),
              admitted("slow", 2, 9),
              admitted("hog", 3, 4),
              admitted("hog", 5, 6),
              admitted("hog", 7, 8)));

  @Test
  void aHistoryExactlyAtTheLimitsPasses() {
    assertOvertakesAtMost(3, history);
    assertWaitsAtMost(Duration.ofMillis(7), history);
    assertGiniAtMost(0.1, history);
    assertEveryThreadAdmitted(history);
  }

  @Test
  void aFailureShowsTheStarvedThreadsHistory() {
    assertEquals(
        """
        slow was overtaken 3 times; the limit is 2
        Its attempts, up to the worst:
          #1 arrived at 0.000 ms, waited 1.000 ms, overtaken 0 times, admitted
          #2 arrived at 2.000 ms, waited 7.000 ms, overtaken 3 times, admitted
        Admitted during that wait (3): hog hog hog
        """
            + history,
        assertThrows(AssertionError.class, () -> assertOvertakesAtMost(2, history)).getMessage());
  }

  @Test
  void eachAssertionNamesTheStarvedThread() {
    assertFails("slow waited 7.000 ms", () -> assertWaitsAtMost(Duration.ofMillis(6), history));
    assertFails("slow was admitted 2 times", () -> assertGiniAtMost(0.09, history));
    AdmissionHistory shutOut =
        AdmissionHistory.of(List.of(admitted("hog", 1, 2), new Attempt("out", 0, 5, false)));
    assertFails("out was never admitted", () -> assertEveryThreadAdmitted(shutOut));
  }

  @Test
  void anEmptyHistoryProvesNothing() {
    AdmissionHistory empty = AdmissionHistory.of(List.of());
    assertFails("the history is empty", () -> assertOvertakesAtMost(1, empty));
    assertFails("the history is empty", () -> assertGiniAtMost(1, empty));
  }

  private static void assertFails(String start, Executable assertion) {
    String message = assertThrows(AssertionError.class, assertion).getMessage();
    assertTrue(message.startsWith(start), message);
  }

  private static Attempt admitted(String thread, long arrivedMillis, long endedMillis) {
    return new Attempt(thread, arrivedMillis * 1_000_000, endedMillis * 1_000_000, true);
  }
}

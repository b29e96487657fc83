package dev.malthus.testkit;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class AdmissionRecorderTest {
  private final AdmissionRecorder recorder = new AdmissionRecorder();

  @Test
  void mergedLogsGiveTheTrueOrderOfAdmission() {
    List<String> truth = new ArrayList<>();
    Race.run(
        4,
        () -> {
          AdmissionRecorder.Log log = recorder.newLog();
          for (int round = 0; round < 1000; round++) {
            log.arrive();
            synchronized (truth) {
              log.admit();
              truth.add(Thread.currentThread().getName());
              awaitClockTick();
            }
          }
        });
    assertEquals(truth, recorder.history().order());
  }

  @Test
  void abandonedAndOpenWaitsAreKeptAsUnadmitted() {
    AdmissionRecorder.Log log = recorder.newLog("t");
    log.arrive();
    log.giveUp();
    log.arrive();
    log.admit();
    log.arrive();
    assertEquals(
        List.of(false, true, false),
        recorder.history().attempts().stream().map(Attempt::admitted).toList());
  }

  @Test
  void logsWithTheSameNameOrNoneStayApart() {
    for (String name : List.of("t", "t", "")) {
      AdmissionRecorder.Log log = recorder.newLog(name);
      log.arrive();
      log.admit();
    }
    assertEquals(Map.of("t", 1L, "t#1", 1L, "#2", 1L), recorder.history().admissionsByThread());
  }

  @Test
  void callsOutOfOrderAreRefused() {
    AdmissionRecorder.Log log = recorder.newLog();
    assertThrows(IllegalStateException.class, log::admit);
    assertThrows(IllegalStateException.class, log::giveUp);
    log.arrive();
    assertThrows(IllegalStateException.class, log::arrive);
  }

  private static void awaitClockTick() {
    long start = System.nanoTime();
    while (System.nanoTime() == start) {
      Thread.onSpinWait();
    }
  }
}

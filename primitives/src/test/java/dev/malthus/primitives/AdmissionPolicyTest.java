package dev.malthus.primitives;

import static dev.malthus.primitives.AdmissionPolicy.adaptiveLifo;
import static dev.malthus.primitives.AdmissionPolicy.fifo;
import static dev.malthus.primitives.AdmissionPolicy.lifo;
import static dev.malthus.primitives.AdmissionPolicy.mostlyLifo;
import static dev.malthus.primitives.Misuse.assertRefused;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.common.testing.EqualsTester;
import dev.malthus.testkit.Actor;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class AdmissionPolicyTest {
  private static final Duration SECOND = Duration.ofSeconds(1);

  @Test
  void theDefaultIsMostlyLifoWithABound() {
    assertEquals(0.001, mostlyLifo().appendProbability());
    assertTrue(mostlyLifo().hasPatience());
    assertEquals(4, mostlyLifo().patienceOvertakes());
    long millis = mostlyLifo().patienceTime().toMillis();
    assertTrue(millis >= 1 && millis <= 10, millis + " ms");
    assertTrue(mostlyLifo().barging());
  }

  @Test
  void fifoAlwaysAppendsAndLifoNever() {
    assertEquals(1, fifo().appendProbability());
    assertFalse(fifo().barging());
    assertEquals(0, lifo().appendProbability());
    assertFalse(lifo().hasPatience());
  }

  @Test
  void settingsAccumulateInAnyOrderAndLeaveTheOriginalAlone() {
    AdmissionPolicy original = lifo().withSpin(Duration.ZERO);
    AdmissionPolicy changed =
        original
            .withAppendProbability(0.25)
            .withPatience(SECOND, 7)
            .withBarging(false)
            .withSpin(SECOND.multipliedBy(2));
    assertEquals(0.25, changed.appendProbability());
    assertEquals(SECOND, changed.patienceTime());
    assertEquals(7, changed.patienceOvertakes());
    assertEquals(Duration.ofSeconds(2), changed.spin());
    assertEquals(
        "AdmissionPolicy[append=0.25, patience=PT1S and 7 overtakes, barging=false, spin=PT2S]",
        changed.toString());
    assertEquals(
        changed,
        original
            .withSpin(changed.spin())
            .withBarging(false)
            .withPatience(SECOND, 7)
            .withAppendProbability(0.25));
    assertEquals(
        "AdmissionPolicy[append=0.0, patience=none, barging=true, spin=PT0S]", original.toString());
  }

  @Test
  void theAdaptivePolicyIsTheDefaultWithAToleranceThatEverySettingKeeps() {
    assertEquals(Optional.empty(), mostlyLifo().tolerance());
    assertEquals(
        mostlyLifo().toString().replaceFirst("]$", ", tolerance=PT1S]"),
        adaptiveLifo(SECOND).toString());
    AdmissionPolicy changed =
        adaptiveLifo(SECOND)
            .withAppendProbability(0)
            .withoutPatience()
            .withPatience(SECOND, 1)
            .withBarging(false)
            .withSpin(SECOND);
    assertEquals(Optional.of(SECOND), changed.tolerance());
    assertRefused(
        IllegalArgumentException.class, () -> adaptiveLifo(SECOND.negated()), "tolerance", "PT-1S");
    assertRefused(NullPointerException.class, () -> adaptiveLifo(null), "tolerance");
  }

  @Test
  void policiesAreEqualExactlyWhenAllTheirSettingsAre() {
    new EqualsTester()
        .addEqualityGroup(mostlyLifo(), mostlyLifo().withBarging(true))
        .addEqualityGroup(fifo(), mostlyLifo().withAppendProbability(1).withBarging(false))
        .addEqualityGroup(
            lifo(),
            lifo().withAppendProbability(-0.0),
            lifo().withPatience(SECOND, 9).withoutPatience())
        .addEqualityGroup(lifo().withPatience(Duration.ZERO, 0))
        .addEqualityGroup(lifo().withPatience(Duration.ZERO, 1))
        .addEqualityGroup(lifo().withPatience(SECOND, 0))
        .addEqualityGroup(lifo().withAppendProbability(0.5))
        .addEqualityGroup(lifo().withBarging(false))
        .addEqualityGroup(lifo().withSpin(SECOND))
        .addEqualityGroup(adaptiveLifo(SECOND), adaptiveLifo(SECOND).withBarging(true))
        .addEqualityGroup(adaptiveLifo(Duration.ZERO))
        .testEquals();
  }

  @Test
  void badSettingsAreRefusedByNameAndValue() {
    Class<IllegalArgumentException> illegal = IllegalArgumentException.class;
    for (double bad : new double[] {-0.1, 1.1, Double.NaN, Double.POSITIVE_INFINITY}) {
      assertRefused(
          illegal, () -> lifo().withAppendProbability(bad), "probability", String.valueOf(bad));
    }
    assertRefused(illegal, () -> lifo().withPatience(SECOND.negated(), 1), "time", "PT-1S");
    assertRefused(illegal, () -> lifo().withPatience(SECOND, -3), "overtakes", "-3");
    assertRefused(illegal, () -> lifo().withSpin(SECOND.negated()), "spin", "PT-1S");
    assertRefused(NullPointerException.class, () -> lifo().withPatience(null, 1), "time");
    assertRefused(NullPointerException.class, () -> lifo().withSpin(null), "spin");
  }

  @ParameterizedTest
  @EnumSource(Turnstile.Kind.class)
  void endlessPatienceAndSpinStillHonourATimeout(Turnstile.Kind kind) {
    Duration forever = ChronoUnit.FOREVER.getDuration();
    for (AdmissionPolicy base : List.of(mostlyLifo(), fifo())) {
      Turnstile turnstile =
          Turnstile.shut(kind, base.withPatience(forever, Integer.MAX_VALUE).withSpin(forever));
      assertFalse(Actor.call("timed", () -> turnstile.tryEnter(1_000_000)).join());
    }
  }

  @Test
  void onlyStrictArrivalOrderCountsAsFair() {
    for (AdmissionPolicy policy :
        List.of(fifo(), fifo().withBarging(true), mostlyLifo(), PolicyUnderTest.PAPER.policy)) {
      assertEquals(policy.equals(fifo()), new McscrLock(policy).isFair());
      assertEquals(policy.equals(fifo()), new CrSemaphore(1, policy).isFair());
    }
  }

  @Test
  void everyPrimitiveRefusesANullPolicy() {
    Stream.<Executable>of(
            () -> new McscrLock(null),
            () -> new McscrLock().newCondition(null),
            () -> new CrSemaphore(1, null),
            () -> new CrBlockingQueue<>(1, null),
            () -> new CrBlockingQueue<>(1, null, fifo()),
            () -> new CrBlockingQueue<>(1, fifo(), null))
        .forEach(call -> assertRefused(NullPointerException.class, call, "policy"));
  }
}

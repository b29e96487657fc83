package dev.malthus.primitives.internal.waiting;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.primitives.Engine;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The word that holds a semaphore's permits, its closed bit and its count of grants. */
class PermitGateTest {
  @Test
  void aCountThatWouldWrapIsRefusedAndKept() {
    PermitGate full = gateOf(Integer.MAX_VALUE);
    PermitGate owing = gateOf(Integer.MIN_VALUE);
    assertTrue(assertThrows(Error.class, () -> full.adjust(1)).getMessage().contains("Maximum"));
    assertTrue(assertThrows(Error.class, () -> owing.adjust(-1)).getMessage().contains("under"));
    assertEquals(Integer.MAX_VALUE, full.available());
    assertEquals(Integer.MIN_VALUE, owing.available());
  }

  @Test
  void aReleaseBeyondTheMaximumIsRefusedAndTouchesNothingElse() {
    PermitGate gate = gateOf(Integer.MAX_VALUE - 1);
    gate.release();
    assertTrue(assertThrows(Error.class, gate::release).getMessage().contains("Maximum"));
    assertEquals(List.of(0, false), List.of(gate.grants(), gate.isClosed()));
    assertEquals(Integer.MAX_VALUE, gate.drain());
    assertEquals(0, gate.available());
  }

  @Test
  void aCheckpointIsFoundAcrossTheWrapOfTheCount() {
    int wrap = 1 << 30;
    assertTrue(Supply.isBefore(wrap - 1, wrap + 1));
    assertTrue(Supply.isBefore(0, wrap + 1));
    assertFalse(Supply.isBefore(1, wrap + 1));
    assertFalse(Supply.isBefore(0, wrap - 1));
  }

  @Test
  void takingPermitsIsAGrantButForgivingADebtIsNot() {
    PermitGate gate = gateOf(-3);
    assertEquals(-3, gate.drain());
    assertSame(Outcome.GRANTED, gate.tryAcquire(0, null));
    assertEquals(0, gate.drain());
    assertEquals(0, gate.grants());
    gate.adjust(5);
    assertSame(Outcome.GRANTED, gate.tryAcquire(2, null));
    assertEquals(3, gate.drain());
    assertEquals(List.of(0, 2), List.of(gate.available(), gate.grants()));
  }

  @Test
  void forgivingADebtServesARequestForNothing() {
    PermitGate gate = gateOf(-1);
    Waiter waiter = Puppets.join(gate, 0);
    assertEquals(-1, gate.drain());
    Puppets.assertFinished(Outcome.GRANTED, waiter);
  }

  @Test
  void aDrainLeavesWhatIsBeingGatheredForTheEldest() {
    PermitGate gate = gateOf(1);
    Puppets.join(gate, 2);
    assertEquals(0, gate.drain());
    assertEquals(List.of(1, 0), List.of(gate.available(), gate.unreserved()));
  }

  @Test
  void closingRefusesEveryRequestAndKeepsTheCount() {
    for (int permits : List.of(-2, 2)) {
      PermitGate gate = gateOf(permits);
      Waiter waiter = Puppets.join(gate, 3);
      gate.close();
      gate.close();
      Puppets.assertFinished(Outcome.CLOSED, waiter);
      assertSame(Supply.SHORT, gate.tryAcquire(1, null));
      assertEquals(0, gate.drain());
      assertEquals(permits, gate.available());
    }
  }

  private PermitGate gateOf(int permits) {
    return new PermitGate(permits, Engine.rulesOf(Puppets.IMPATIENT), this, null);
  }
}

package dev.malthus.pools.parity;

import dev.malthus.pools.ChildJvm;
import dev.malthus.pools.parity.Place.Maker;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Starts the scenarios that need a JVM of their own. Each asserts its own results. */
@Tag("slow")
class ChildJvmTest {
  private static final List<String> ONE_CARRIER =
      List.of(
          "-Djdk.virtualThreadScheduler.parallelism=1",
          "-Djdk.virtualThreadScheduler.maxPoolSize=1");

  /** Without allocation buffers, a heap that is full for one thread is full for all. */
  private static final List<String> SMALL_HEAP =
      List.of("-Xmx16m", "-XX:+UseSerialGC", "-XX:-UseTLAB");

  @TempDir Path folder;

  @ParameterizedTest
  @EnumSource
  @EnabledForJreRange(min = JRE.JAVA_21)
  void threadsGoOnPastWaitersThatHaveNoCarrier(OneCarrier scenario) throws Exception {
    if (scenario != OneCarrier.TRYING_IN_TRAFFIC && scenario != OneCarrier.PINNED_WAITER) {
      // The JDK's classes can hang in those two.
      ChildJvm.run(folder, ONE_CARRIER, OneCarrier.class, scenario.name(), Maker.JDK.name());
    }
    ChildJvm.run(folder, ONE_CARRIER, OneCarrier.class, scenario.name(), Maker.MALTHUS.name());
  }

  @Test
  @EnabledForJreRange(min = JRE.JAVA_21)
  void aPollDoesNotWaitBehindOneThatHasNoCarrier() throws Exception {
    ChildJvm.run(folder, ONE_CARRIER, OneCarrier.class, "DRAIN");
  }

  @ParameterizedTest
  @EnumSource
  void aFullHeapDamagesNothing(FullHeap event) throws Exception {
    ChildJvm.run(folder, SMALL_HEAP, FullHeap.class, event.name(), Maker.MALTHUS.name());
  }

  @ParameterizedTest
  @EnumSource
  void aCallWithTheLastOfTheHeapOrStackDamagesNothing(LastResources scenario) throws Exception {
    ChildJvm.run(folder, SMALL_HEAP, LastResources.class, scenario.name());
  }

  @Test
  void aStackOverflowInExecuteLeavesThePoolUsable() throws Exception {
    ChildJvm.run(folder, List.of(), RunawaySubmitter.class);
  }

  @ParameterizedTest
  @EnumSource
  void aStackOverflowDoesNoMoreHarmThanInTheJdk(Place place) throws Exception {
    ChildJvm.run(folder, List.of(), RunawayRecursion.class, place.name());
  }
}

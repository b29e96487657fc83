package dev.malthus.primitives;

import static org.jetbrains.lincheck.datastructures.ManagedStrategyGuaranteeKt.forClasses;

import dev.malthus.primitives.internal.runtime.StackProbe;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;

/** What Lincheck has to be told about the engine. */
public final class ModelChecking {
  private ModelChecking() {}

  /** The stack probe shares no memory, and Lincheck would take its recursion for a livelock. */
  public static ModelCheckingOptions options() {
    return new ModelCheckingOptions()
        .addGuarantee(forClasses(StackProbe.class.getName()).allMethods().ignore());
  }
}

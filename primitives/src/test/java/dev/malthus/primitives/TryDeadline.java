package dev.malthus.primitives;

import dev.malthus.testkit.Actor;
import java.util.List;
import net.jqwik.api.lifecycle.AroundTryHook;
import net.jqwik.api.lifecycle.PropagationMode;
import net.jqwik.api.lifecycle.TryExecutionResult;
import net.jqwik.api.lifecycle.TryExecutor;
import net.jqwik.api.lifecycle.TryLifecycleContext;

/** Gives jqwik a timeout: a try that hangs falsifies its property, with a stack trace. */
public final class TryDeadline implements AroundTryHook {
  @Override
  public PropagationMode propagateTo() {
    return PropagationMode.ALL_DESCENDANTS;
  }

  @Override
  public TryExecutionResult aroundTry(
      TryLifecycleContext context, TryExecutor executor, List<Object> parameters) {
    try {
      return Actor.call(context.label(), () -> executor.execute(parameters)).join();
    } catch (AssertionError hang) {
      return TryExecutionResult.falsified(hang);
    }
  }
}

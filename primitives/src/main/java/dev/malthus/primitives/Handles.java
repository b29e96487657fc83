package dev.malthus.primitives;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/** Finds field handles without a static block in every class. */
final class Handles {
  private Handles() {}

  static VarHandle find(MethodHandles.Lookup owner, String field, Class<?> type) {
    try {
      return owner.findVarHandle(owner.lookupClass(), field, type);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("no field " + field + " in " + owner.lookupClass(), e);
    }
  }
}

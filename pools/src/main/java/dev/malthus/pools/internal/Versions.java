package dev.malthus.pools.internal;

import static dev.malthus.primitives.internal.runtime.Release.COMPILED_VERSION;

import dev.malthus.primitives.internal.runtime.Release;

/** Checks the jar of the primitives, because this one uses an internal package of it. */
public final class Versions {
  private Versions() {}

  /** Throws a {@link LinkageError} unless the two jars are of one release. */
  public static void requireSame() {
    String found;
    try {
      found = Release.loadedVersion();
    } catch (LinkageError beforeThatPackage) {
      found = "an earlier release";
    }
    if (!found.equals(COMPILED_VERSION)) {
      throw new LinkageError(
          "malthus-pools %s needs the same version of malthus-primitives, but found %s"
              .formatted(COMPILED_VERSION, found));
    }
  }
}

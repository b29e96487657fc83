package dev.malthus.primitives.internal.runtime;

/** The version of this jar. */
public final class Release {
  /** A constant, so the compiler copies it into every class that reads it. */
  public static final String COMPILED_VERSION = "0.1.0";

  private Release() {}

  /** Returns the version of the jar that was found at run time. */
  public static String loadedVersion() {
    return COMPILED_VERSION;
  }
}

package dev.malthus.pools;

/** Holds the logger, so that a program in which nothing goes wrong never starts the log system. */
final class Log {
  static final System.Logger LOGGER = System.getLogger(Log.class.getPackageName());

  private Log() {}
}

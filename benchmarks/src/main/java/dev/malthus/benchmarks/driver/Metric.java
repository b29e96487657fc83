package dev.malthus.benchmarks.driver;

import java.math.BigDecimal;
import java.math.MathContext;

/** A measured quantity. Times are in nanoseconds, sizes in bytes, and shares between 0 and 1. */
public enum Metric {
  RATE("rate"),
  CPU("CPU/op"),
  IDLE("idle"),
  SWITCHES("switches/1,000 ops"),
  P99("p99"),
  WORST_WAIT("worst wait"),
  THREADS("threads used"),
  ALLOCATION("allocated/op"),
  RETAINED("size"),
  REFUSED("refused"),
  PROMPT("served in 50 ms"),
  GOODPUT("goodput"),
  SERVED("served"),
  MEDIAN("median"),
  HEALTH("health p99"),
  RECOVERY("recovery"),
  OPENED("opened"),
  DEAD("given a dead connection"),
  LWSS("LWSS"),
  MTTR("MTTR"),
  GINI("Gini");

  private static final MathContext THREE_DIGITS = new MathContext(3);

  /** Rates and times differ between runs by some percent, so a third digit would be noise. */
  private static final MathContext TWO_DIGITS = new MathContext(2);

  private final String label;

  Metric(String label) {
    this.label = label;
  }

  /** Returns the name in tables. */
  public String label() {
    return label;
  }

  /** Returns whether a larger value is the better one. */
  public boolean moreIsBetter() {
    return this == RATE || this == PROMPT || this == GOODPUT || this == SERVED;
  }

  /** Formats a value with its unit, in ASCII so that any terminal shows it. */
  public String format(double value) {
    if (!Double.isFinite(value)) {
      return "-";
    }
    return switch (this) {
      case RATE -> scaled(value, "/s", "k/s", "M/s");
      case CPU, P99, WORST_WAIT, MEDIAN, HEALTH, RECOVERY ->
          value == 0 ? "0" : scaled(value, " ns", " us", " ms", " s");
      case ALLOCATION, RETAINED -> rounded(Math.rint(value * 100) / 100) + " B";
      case REFUSED, PROMPT -> rounded(value * 100, TWO_DIGITS) + "%";
      case SERVED -> rounded(Math.floor(value * 1000) / 10) + "%";
      case IDLE, GOODPUT -> Math.round(value * 100) + "%";
      case SWITCHES -> rounded(value * 1000, TWO_DIGITS);
      case GINI -> rounded(Math.rint(value * 1000) / 1000);
      case THREADS, OPENED, DEAD, LWSS, MTTR -> rounded(value);
    };
  }

  /** Formats a plain number to three significant digits. */
  public static String rounded(double value) {
    return rounded(value, THREE_DIGITS);
  }

  private static String rounded(double value, MathContext digits) {
    return Double.isFinite(value)
        ? new BigDecimal(value, digits).stripTrailingZeros().toPlainString()
        : "-";
  }

  private static String scaled(double value, String... units) {
    int unit = 0;
    double scaled = value;
    while (scaled >= 995 && unit < units.length - 1) {
      scaled /= 1000;
      unit++;
    }
    return rounded(scaled, TWO_DIGITS) + units[unit];
  }
}

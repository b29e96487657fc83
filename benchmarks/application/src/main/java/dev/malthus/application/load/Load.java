package dev.malthus.application.load;

import java.util.List;

/** The loads, in the order in which each shop gets them, with the adaptive pool's targets. */
enum Load {
  LIGHT("Light load", 4, 0.95, 1.1, Call.values()),
  WAITING("Waiting alone", 200, 0.95, 1.1, Call.SHIPPING),
  OVERLOAD("Overload", 200, 1.5, 0.5, Call.values());

  final String label;
  final int clients;

  /** The least rate, as a multiple of stock Tomcat's. */
  final double rateTarget;

  /** The highest 99th percentile of latency, as a multiple of stock Tomcat's. */
  final double p99Target;

  @SuppressWarnings("ImmutableEnumChecker") // The list is unmodifiable.
  final List<Call> calls;

  Load(String label, int clients, double rateTarget, double p99Target, Call... calls) {
    this.label = label;
    this.clients = clients;
    this.rateTarget = rateTarget;
    this.p99Target = p99Target;
    this.calls = List.of(calls);
  }
}

package dev.malthus.pools.micrometer;

import dev.malthus.primitives.WaitStats;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.FunctionTimer;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.TimeGauge;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.function.ToLongFunction;

/** Registers the meters of one object under a common prefix and tags. */
record Meters<T>(MeterRegistry registry, T subject, String prefix, Tags tags) {
  void gauge(String name, String description, ToDoubleFunction<T> value) {
    Gauge.builder(prefix + name, subject, value)
        .description(description)
        .tags(tags)
        .register(registry);
  }

  void counter(String name, String description, ToLongFunction<T> value) {
    FunctionCounter.builder(prefix + name, subject, it -> (double) value.applyAsLong(it))
        .description(description)
        .tags(tags)
        .register(registry);
  }

  void timer(String name, String description, ToLongFunction<T> count, ToDoubleFunction<T> nanos) {
    FunctionTimer.builder(prefix + name, subject, count, nanos, TimeUnit.NANOSECONDS)
        .description(description)
        .tags(tags)
        .register(registry);
  }

  Meters<T> side(String side) {
    return new Meters<>(registry, subject, prefix, tags.and("side", side));
  }

  void waits(Function<T, WaitStats> stats) {
    gauge("waiting", "Threads waiting now", it -> stats.apply(it).waiting());
    counter("parks", "Times that a waiter parked", it -> stats.apply(it).parks());
    counter("promotions", "Turns given to the eldest waiter", it -> stats.apply(it).promotions());
    counter("timeouts", "Waits that timed out", it -> stats.apply(it).timeouts());
    TimeGauge.builder(
            prefix + "wait.longest",
            subject,
            TimeUnit.NANOSECONDS,
            it -> (double) stats.apply(it).longestWait().toNanos())
        .description("The longest wait so far")
        .tags(tags)
        .register(registry);
  }
}

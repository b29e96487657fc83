package dev.malthus.pools.jmx;

import java.util.function.Function;
import java.util.function.ObjIntConsumer;
import java.util.function.ToIntFunction;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * One attribute of an MBean whose subject is a {@code T}. Only sizes have a writer, which throws
 * {@link IllegalArgumentException} for a size that the subject cannot take.
 */
record Figure<T>(
    String name,
    String description,
    Class<?> type,
    Function<T, Object> reader,
    @Nullable ObjIntConsumer<T> writer) {

  static <T> Figure<T> gauge(String name, String description, ToIntFunction<T> reader) {
    return new Figure<>(name, description, int.class, reader::applyAsInt, null);
  }

  static <T> Figure<T> total(String name, String description, ToLongFunction<T> reader) {
    return new Figure<>(name, description, long.class, reader::applyAsLong, null);
  }

  static <T> Figure<T> size(
      String name, String description, ToIntFunction<T> reader, ObjIntConsumer<T> writer) {
    return new Figure<>(name, description, int.class, reader::applyAsInt, writer);
  }
}

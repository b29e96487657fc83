package dev.malthus.benchmarks.stress;

import static dev.malthus.benchmarks.stress.Checks.check;
import static dev.malthus.benchmarks.stress.Checks.checkEqual;

import dev.malthus.pools.CrBufferPool;
import dev.malthus.pools.Lease;
import dev.malthus.pools.PoolStats;
import dev.malthus.primitives.AdmissionPolicy;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeoutException;

/** A zeroing buffer pool whose borrowers leave each buffer in disorder. */
final class BufferPoolSubject extends PoolSubject<ByteBuffer> {
  private static final int BYTES = 64;

  private final CrBufferPool pool;

  BufferPoolSubject(AdmissionPolicy policy, Dice dice) {
    CrBufferPool.Builder builder = CrBufferPool.builder(2, BYTES).zeroOnReturn().policy(policy);
    if (dice.oneIn(2)) {
      builder.name("soak").idleTimeout(Duration.ofNanos(dice.nanos()));
    }
    pool = builder.build();
  }

  @Override
  void use(ByteBuffer buffer, Dice dice) {
    check(
        buffer.remaining() == BYTES && buffer.order().equals(ByteOrder.BIG_ENDIAN),
        "a buffer is lent reset");
    checkEqual(0, buffer.getLong(0), "the content of a fresh lease");
    long stamp = dice.nanos();
    buffer.order(ByteOrder.LITTLE_ENDIAN).putLong(stamp).flip();
    dice.dawdle();
    checkEqual(stamp, buffer.getLong(), "what the borrower wrote");
  }

  @Override
  Lease<ByteBuffer> acquire() throws InterruptedException {
    return pool.acquire();
  }

  @Override
  Lease<ByteBuffer> acquire(Duration timeout) throws InterruptedException, TimeoutException {
    return pool.acquire(timeout);
  }

  @Override
  Optional<Lease<ByteBuffer>> tryAcquire() {
    return pool.tryAcquire();
  }

  @Override
  void resize(int size) {
    pool.setMaxSize(size);
  }

  @Override
  void close() {
    pool.close();
  }

  @Override
  PoolStats stats() {
    return pool.stats();
  }
}

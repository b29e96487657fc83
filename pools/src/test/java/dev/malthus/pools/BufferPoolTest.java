package dev.malthus.pools;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotSame;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.InvalidMarkException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BufferPoolTest {
  /** More than one page, and no multiple of it. */
  private static final int BYTES = 10_001;

  private static void scribble(CrBufferPool pool) throws InterruptedException {
    try (Lease<ByteBuffer> lease = pool.acquire()) {
      ByteBuffer buffer = lease.get();
      while (buffer.hasRemaining()) {
        buffer.put((byte) 7);
      }
      buffer.position(2).mark().limit(5).order(ByteOrder.LITTLE_ENDIAN);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aBorrowerGetsAResetBufferWithItsOldContent(boolean direct) throws Exception {
    CrBufferPool pool = direct ? CrBufferPool.direct(1, BYTES) : CrBufferPool.heap(1, BYTES);
    scribble(pool);
    ByteBuffer buffer = pool.acquire(Duration.ZERO).get();
    assertEquals(direct, buffer.isDirect());
    assertEquals(0, buffer.position());
    assertEquals(BYTES, buffer.limit());
    assertEquals(ByteOrder.BIG_ENDIAN, buffer.order());
    assertThrows(InvalidMarkException.class, buffer::reset);
    assertEquals(7, buffer.get(BYTES - 1));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void zeroingCoversTheWholeBufferAsItIsReturned(boolean direct) throws Exception {
    CrBufferPool.Builder builder = CrBufferPool.builder(1, BYTES).zeroOnReturn();
    CrBufferPool pool = (direct ? builder.direct() : builder).build();
    Lease<ByteBuffer> lease = pool.acquire();
    ByteBuffer view = lease.get().duplicate();
    lease.close();
    scribble(pool);
    assertEquals(ByteBuffer.allocate(BYTES), view);
  }

  @Test
  void runningOutOfMemoryLosesNoSlot() {
    // No JVM allocates an array of this length, whatever its heap.
    CrBufferPool pool = CrBufferPool.heap(1, Integer.MAX_VALUE);
    Actor.run("first", pool::tryAcquire).joinFailure(OutOfMemoryError.class);
    Actor.run("second", pool::tryAcquire).joinFailure(OutOfMemoryError.class);
    assertEquals(0, pool.stats().lent());
  }

  @Test
  void thePoolResizesAndCloses() throws Exception {
    CrBufferPool pool = CrBufferPool.direct(1, 8, AdmissionPolicy.fifo());
    ByteBuffer first = pool.acquire().get();
    assertEquals(Optional.empty(), pool.tryAcquire());
    pool.setMaxSize(2);
    assertNotSame(first, pool.acquire().get());
    Actor<?> waiter = Actor.run("waiter", pool::acquire).awaitParked();
    pool.close();
    waiter.joinFailure(IllegalStateException.class);
    assertEquals(
        "CrBufferPool[direct buffers of 8 bytes, closed, size 2, lent 2, idle 0, waiting 0]",
        pool.toString());
  }

  @Test
  void aDroppedLeaseIsReportedAndItsBufferIsNotLentAgain() throws Exception {
    CompletableFuture<Throwable> leak = new CompletableFuture<>();
    CrBufferPool pool = CrBufferPool.builder(1, 8).detectLeaks(leak::complete).build();
    ByteBuffer kept = pool.acquire().get();
    Await.until(
        "the leak is reported",
        () -> {
          System.gc();
          return leak.isDone();
        });
    try (Lease<ByteBuffer> lease = pool.acquire()) {
      assertNotSame(kept, lease.get());
    }
  }

  @Test
  void badArgumentsFailAtOnce() {
    assertThrows(IllegalArgumentException.class, () -> CrBufferPool.heap(0, 1));
    assertThrows(IllegalArgumentException.class, () -> CrBufferPool.direct(1, 0));
    assertThrows(NullPointerException.class, () -> CrBufferPool.heap(1, 1, null));
  }
}

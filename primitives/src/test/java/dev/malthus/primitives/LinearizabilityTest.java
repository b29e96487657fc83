package dev.malthus.primitives;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import org.jetbrains.lincheck.datastructures.IntGen;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.Param;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/**
 * Lincheck's model checker, for safety only: it lets every park return spuriously, so it cannot see
 * a lost wake-up. {@code -Dmalthus.thorough} explores far more scenarios and interleavings.
 */
@Timeout(value = 10, unit = TimeUnit.MINUTES)
public class LinearizabilityTest {
  private static final boolean THOROUGH = Boolean.getBoolean("malthus.thorough");

  /** A spin ends by the clock, which stands still under the model checker. */
  private static final AdmissionPolicy BARGING =
      AdmissionPolicy.lifo().withPatience(Duration.ZERO, 1).withSpin(Duration.ZERO);

  private static final AdmissionPolicy HANDING_OVER =
      AdmissionPolicy.fifo().withSpin(Duration.ZERO);

  private static final int CAPACITY = 2;

  @Test
  void theMutexExcludesWithAndWithoutBarging() {
    options(1).check(BargingCounter.class);
    options(1).check(HandingOverCounter.class);
  }

  @Test
  void theSemaphoreIsLinearizable() {
    options(6).sequentialSpecification(PlainPermits.class).check(Permits.class);
  }

  @Test
  void theQueueIsLinearizable() {
    options(4).sequentialSpecification(PlainElements.class).check(Elements.class);
  }

  @Test
  void completionIsLinearizable() {
    options(4).check(Ending.class);
  }

  private static ModelCheckingOptions options(int scenarios) {
    return ModelChecking.options()
        .iterations(THOROUGH ? 10 * scenarios : scenarios)
        .invocationsPerIteration(THOROUGH ? 1_000 : 60)
        .threads(THOROUGH ? 3 : 2)
        .actorsBefore(1)
        .actorsPerThread(2)
        .actorsAfter(2);
  }

  /** Two threads inside at once would return the same number. */
  public static class BargingCounter {
    private final McscrLock lock = new McscrLock(policy());
    private int count;

    AdmissionPolicy policy() {
      return BARGING;
    }

    @Operation
    public int increment() {
      lock.lock();
      try {
        return count++;
      } finally {
        lock.unlock();
      }
    }
  }

  public static class HandingOverCounter extends BargingCounter {
    @Override
    AdmissionPolicy policy() {
      return HANDING_OVER;
    }
  }

  @Param(name = "permits", gen = IntGen.class, conf = "1:2")
  public static class Permits {
    private final CrSemaphore semaphore = new CrSemaphore(1, BARGING);

    @Operation
    public boolean tryAcquire(@Param(name = "permits") int permits) {
      return semaphore.tryAcquire(permits);
    }

    @Operation
    public void release(@Param(name = "permits") int permits) {
      semaphore.release(permits);
    }

    @Operation
    public void reduce(@Param(name = "permits") int permits) {
      semaphore.reducePermits(permits);
    }

    @Operation
    public int drain() {
      return semaphore.drainPermits();
    }

    @Operation
    public int available() {
      return semaphore.availablePermits();
    }
  }

  public static class PlainPermits {
    private int count = 1;

    public boolean tryAcquire(int permits) {
      boolean enough = count >= permits;
      count -= enough ? permits : 0;
      return enough;
    }

    public void release(int permits) {
      count += permits;
    }

    public void reduce(int permits) {
      count -= permits;
    }

    public int drain() {
      int drained = count;
      count = 0;
      return drained;
    }

    public int available() {
      return count;
    }
  }

  @Param(name = "element", gen = IntGen.class, conf = "1:2")
  public static class Elements {
    private final CrBlockingQueue<Integer> queue = new CrBlockingQueue<>(CAPACITY, BARGING);

    public Elements() {
      queue.add(1);
    }

    @Operation
    public boolean offer(@Param(name = "element") int element) {
      return queue.offer(element);
    }

    @Operation
    public Integer poll() {
      return queue.poll();
    }

    @Operation
    public Integer peek() {
      return queue.peek();
    }

    @Operation
    public boolean remove(@Param(name = "element") int element) {
      return queue.remove(element);
    }

    @Operation
    public int size() {
      return queue.size();
    }

    @Operation
    public boolean isEmpty() {
      return queue.isEmpty();
    }

    @Operation
    public List<Object> toArray() {
      return List.of(queue.toArray());
    }
  }

  /** Its specification is itself, run by one thread, which {@link QueueModelTest} checks. */
  public static class Ending {
    private final CrBlockingQueue<Integer> queue = new CrBlockingQueue<>(1, BARGING);

    @Operation
    public boolean offer() {
      return queue.offer(1);
    }

    @Operation
    public Integer poll() {
      return queue.poll();
    }

    @Operation
    public void grow() {
      queue.setCapacity(CAPACITY);
    }

    @Operation
    public void completeAdding() {
      queue.completeAdding();
    }

    @Operation
    public boolean isAddingCompleted() {
      return queue.isAddingCompleted();
    }

    @Operation
    public boolean isCompleted() {
      return queue.isCompleted();
    }
  }

  public static class PlainElements {
    private final Queue<Integer> queue = new ArrayDeque<>(List.of(1));

    public boolean offer(int element) {
      return queue.size() < CAPACITY && queue.offer(element);
    }

    public Integer poll() {
      return queue.poll();
    }

    public Integer peek() {
      return queue.peek();
    }

    public boolean remove(int element) {
      return queue.remove(element);
    }

    public int size() {
      return queue.size();
    }

    public boolean isEmpty() {
      return queue.isEmpty();
    }

    public List<Object> toArray() {
      return List.of(queue.toArray());
    }
  }
}

package dev.malthus.benchmarks.rows;

import static dev.malthus.benchmarks.rows.PrimitiveRows.FAIR_LOCK;
import static dev.malthus.benchmarks.rows.PrimitiveRows.LOCK;
import static dev.malthus.benchmarks.rows.Row.OURS;

import dev.malthus.benchmarks.contenders.Channel;
import dev.malthus.benchmarks.contenders.HandWrittenLenders;
import dev.malthus.benchmarks.contenders.LifoCrLock;
import dev.malthus.benchmarks.contenders.Mutex;
import dev.malthus.benchmarks.contenders.Permits;
import dev.malthus.benchmarks.harness.Probing;
import dev.malthus.benchmarks.harness.Workload;
import dev.malthus.benchmarks.workloads.LeaseLoop;
import dev.malthus.benchmarks.workloads.LockLoop;
import dev.malthus.benchmarks.workloads.LockLoop.Sections;
import dev.malthus.benchmarks.workloads.LockSections;
import dev.malthus.benchmarks.workloads.ProducerConsumer;
import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.CrSemaphore;
import dev.malthus.primitives.McscrLock;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * One of the paper's benchmarks, over thread counts and variants.
 *
 * @param name part of the names of its rows and plots
 * @param title its name in headings
 * @param variants the workload of each variant, ours first
 */
public record Sweep(String name, String title, Map<String, Callable<Workload>> variants) {
  /** The thread counts of every sweep. */
  public static final List<Integer> THREADS = List.of(1, 2, 4, 8, 32, 128, 256);

  /** As in the paper, waits and fairness are examined at this many threads. */
  public static final int DETAILED_THREADS = 32;

  /** Enough threads to contend, and few enough to leave the compiler some CPU. */
  public static final int WARM_UP_THREADS = 4;

  private static final String MCSCR = "exact MCSCR";

  /** Returns all the sweeps. */
  public static List<Sweep> all() {
    return List.of(
        overLocks("randarray", "RandArray", LockSections::randArray),
        overLocks("ringwalker", "RingWalker", LockSections::ringWalker),
        overLocks("delay-loop", "Delay-loop stress", LockSections::delayLoop),
        overLocks("keymap", "keymap", LockSections::keymap),
        overLocks("lru-cache", "LRUCache", LockSections::lruCache),
        producerConsumer(),
        overConditions(
            "perl",
            "RandArray on a lock made from a condition",
            (lock, released) ->
                new LockLoop(Mutex.onCondition(lock, released), LockSections.perlArray())),
        overConditions(
            "pool-condition",
            "Buffer pool by condition",
            (lock, notEmpty) ->
                LeaseLoop.exchanging(
                    HandWrittenLenders.onCondition(PoolRows.buffers(), lock, notEmpty))),
        poolBySemaphore());
  }

  /** Returns the row at each thread count. */
  public List<Row> rows() {
    return THREADS.stream().map(this::row).toList();
  }

  /** Returns the row at one thread count. */
  public Row row(int threads) {
    Probing probing = threads == DETAILED_THREADS ? Probing.SECOND_RUN_WITH_ORDER : Probing.SAMPLED;
    Row row =
        new Row(
            "sweep/" + name + "-" + threads,
            title + ", " + PrimitiveRows.threads(threads),
            threads,
            probing);
    variants.forEach(row::side);
    // Each thread may have a 1 MB array, for which the collector sets aside up to 2 MB.
    return row.jvmArgument("-Xmx2g");
  }

  private static AdmissionPolicy asInThePaper() {
    return AdmissionPolicy.mostlyLifo().withoutPatience().withBarging(false);
  }

  private static Map<String, Callable<Workload>> lockVariants(Function<Lock, Workload> workload) {
    Map<String, Callable<Workload>> variants = new LinkedHashMap<>();
    variants.put(OURS, () -> workload.apply(new McscrLock()));
    variants.put(LOCK, () -> workload.apply(new ReentrantLock()));
    variants.put(FAIR_LOCK, () -> workload.apply(new ReentrantLock(true)));
    variants.put("classic MCS", () -> workload.apply(new McscrLock(AdmissionPolicy.fifo())));
    variants.put(MCSCR, () -> workload.apply(new McscrLock(asInThePaper())));
    return variants;
  }

  private static Sweep overLocks(String name, String title, Supplier<Supplier<Sections>> sections) {
    Map<String, Callable<Workload>> variants =
        lockVariants(lock -> new LockLoop(Mutex.of(lock), sections.get()));
    variants.put("LIFO-CR", () -> new LockLoop(new LifoCrLock(), sections.get()));
    variants.put(PrimitiveRows.MONITOR, () -> new LockLoop(Mutex.monitor(), sections.get()));
    return new Sweep(name, title, variants);
  }

  private static Sweep producerConsumer() {
    Map<String, Callable<Workload>> variants =
        lockVariants(lock -> passing(lock, lock::newCondition));
    // In the paper only the mutex restricts here, and the conditions are FIFO.
    variants.put(
        MCSCR,
        () -> {
          McscrLock lock = new McscrLock(asInThePaper());
          return passing(lock, () -> lock.newCondition(AdmissionPolicy.fifo()));
        });
    return new Sweep("producer-consumer", "Producer-consumer", variants);
  }

  private static Workload passing(Lock lock, Supplier<Condition> conditions) {
    return new ProducerConsumer(Channel.onLock(10_000, lock, conditions.get(), conditions.get()));
  }

  private static void addAppendProbabilities(
      Map<String, Callable<Workload>> variants, Function<AdmissionPolicy, Workload> workload) {
    for (int oneIn : new int[] {0, 1000, 100, 10, 1}) {
      double probability = oneIn == 0 ? 0 : 1.0 / oneIn;
      variants.put(
          "append " + (oneIn > 1 ? "1/" : "") + oneIn,
          () -> workload.apply(asInThePaper().withAppendProbability(probability)));
    }
  }

  /** As in the paper, the probability is the condition's, and its mutex is classic MCS. */
  private static Sweep overConditions(
      String name, String title, BiFunction<Lock, Condition, Workload> workload) {
    Function<Lock, Workload> plain = lock -> workload.apply(lock, lock.newCondition());
    Map<String, Callable<Workload>> variants = new LinkedHashMap<>();
    variants.put(OURS, () -> plain.apply(new McscrLock()));
    variants.put(LOCK, () -> plain.apply(new ReentrantLock()));
    addAppendProbabilities(
        variants,
        policy -> {
          McscrLock lock = new McscrLock(AdmissionPolicy.fifo());
          return workload.apply(lock, lock.newCondition(policy));
        });
    return new Sweep(name, title, variants);
  }

  private static Sweep poolBySemaphore() {
    Function<Permits, Workload> pool =
        permits ->
            LeaseLoop.exchanging(HandWrittenLenders.onSemaphore(PoolRows.buffers(), permits));
    Map<String, Callable<Workload>> variants = new LinkedHashMap<>();
    variants.put(OURS, () -> pool.apply(Permits.of(new CrSemaphore(PoolRows.SIZE))));
    variants.put(
        PrimitiveRows.SEMAPHORE, () -> pool.apply(Permits.of(new Semaphore(PoolRows.SIZE))));
    addAppendProbabilities(
        variants, policy -> pool.apply(Permits.of(new CrSemaphore(PoolRows.SIZE, policy))));
    return new Sweep("pool-semaphore", "Buffer pool by semaphore", variants);
  }
}

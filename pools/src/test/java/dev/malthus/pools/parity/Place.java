package dev.malthus.pools.parity;

import dev.malthus.pools.CrBufferPool;
import dev.malthus.pools.CrResourcePool;
import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.CrBlockingQueue;
import dev.malthus.primitives.CrSemaphore;
import dev.malthus.primitives.McscrLock;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.ReentrantLock;

/** Every place where the library makes a thread wait. Each new passage is open. */
enum Place {
  LOCK,
  CONDITION,
  SEMAPHORE,
  QUEUE_PUT,
  QUEUE_TAKE,
  RESOURCE_POOL,
  BUFFER_POOL;

  /** Whose classes a passage is made of, with their default settings. */
  enum Maker {
    JDK,
    MALTHUS
  }

  Passage open(Maker maker) {
    return maker == Maker.JDK ? openTheJdks() : open(AdmissionPolicy.mostlyLifo());
  }

  Passage open(AdmissionPolicy policy) {
    return switch (this) {
      case LOCK -> Passages.holding(new McscrLock(policy));
      case CONDITION -> new Passages.Monitor(new McscrLock(policy));
      case SEMAPHORE -> Passages.holding(new CrSemaphore(1, policy));
      case QUEUE_PUT -> Passages.filling(new CrBlockingQueue<>(1, policy));
      case QUEUE_TAKE -> Passages.emptying(new CrBlockingQueue<>(2, policy));
      case RESOURCE_POOL ->
          Passages.Loan.of(CrResourcePool.builder(Object::new).maxSize(1).policy(policy).build());
      case BUFFER_POOL -> Passages.Loan.of(CrBufferPool.heap(1, 8, policy));
    };
  }

  /** The JDK has no pool, and users build theirs on a semaphore. */
  private Passage openTheJdks() {
    return switch (this) {
      case LOCK -> Passages.holding(new ReentrantLock());
      case CONDITION -> new Passages.Monitor(new ReentrantLock());
      case SEMAPHORE, RESOURCE_POOL, BUFFER_POOL -> Passages.holding(new Semaphore(1));
      case QUEUE_PUT -> Passages.filling(new LinkedBlockingQueue<>(1));
      case QUEUE_TAKE -> Passages.emptying(new LinkedBlockingQueue<>(2));
    };
  }
}

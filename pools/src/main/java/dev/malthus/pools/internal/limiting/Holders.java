package dev.malthus.pools.internal.limiting;

import dev.malthus.pools.Permit;
import dev.malthus.pools.internal.restriction.ObservedThread;
import dev.malthus.pools.internal.restriction.Sampler;
import dev.malthus.primitives.internal.runtime.Threads;
import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** The threads that hold a limiter's permits. It notices a permit that was dropped unclosed. */
final class Holders {
  /** Gives back what a call had. */
  interface Exit {
    void leave(boolean passed);
  }

  private final Sampler sampler;
  private final Exit exit;
  private final Map<Long, Hold> holds = new ConcurrentHashMap<>();
  private final ReferenceQueue<Permit> dropped = new ReferenceQueue<>();

  /** Weak, so that a server's threads keep neither a limiter nor this library's loader alive. */
  @SuppressWarnings("ThreadLocalUsage") // Each limiter observes a thread for itself.
  private final ThreadLocal<@Nullable WeakReference<ObservedThread>> known = new ThreadLocal<>();

  Holders(Sampler sampler, Exit exit) {
    this.sampler = sampler;
    this.exit = exit;
  }

  boolean includeCurrentThread() {
    return holds.containsKey(currentId());
  }

  /** Makes the current thread a holder. If this throws, the caller still has to leave. */
  Permit add(int kind, boolean passed) {
    OpenPermit permit = new OpenPermit(passed);
    Hold hold = permit.hold;
    boolean added = false;
    try {
      holds.put(hold.threadId, hold);
      if (hold.observed != null) {
        hold.observed.beginTask(kind, passed);
      }
      added = true;
    } finally {
      if (!added && hold.ended.compareAndSet(false, true)) {
        holds.remove(hold.threadId);
      }
    }
    return permit;
  }

  /** Ends the holds whose permits nobody can close any more, and returns their number. */
  int reclaim() {
    int count = 0;
    for (Reference<?> next = dropped.poll(); next != null; next = dropped.poll()) {
      count += ((Hold) next).end(/* closed= */ false) ? 1 : 0;
    }
    return count;
  }

  List<ObservedThread> observed() {
    List<ObservedThread> threads = new ArrayList<>();
    for (Hold hold : holds.values()) {
      if (hold.observed != null) {
        threads.add(hold.observed);
      }
    }
    return threads;
  }

  private @Nullable ObservedThread observeCurrentThread() {
    if (Threads.isVirtual(Thread.currentThread())) {
      return sampler.observeCurrentThread();
    }
    WeakReference<ObservedThread> reference = known.get();
    ObservedThread observed = reference == null ? null : reference.get();
    if (observed == null && sampler.whyOff() == null) {
      try {
        observed = sampler.observeCurrentThread();
        known.set(new WeakReference<>(observed));
      } catch (RuntimeException unobserved) {
        // The call goes on, and counts as runnable.
      }
    }
    return observed;
  }

  @SuppressWarnings("deprecation") // Its successor, threadId, is not in Java 17.
  private static long currentId() {
    return Thread.currentThread().getId();
  }

  private final class OpenPermit implements Permit {
    final Hold hold;

    OpenPermit(boolean passed) {
      hold = new Hold(this, passed);
    }

    @Override
    public void close() {
      try {
        hold.end(/* closed= */ true);
      } finally {
        Reference.reachabilityFence(this); // Or it could be taken for dropped meanwhile.
      }
    }
  }

  private final class Hold extends WeakReference<Permit> {
    final Long threadId = currentId();
    final @Nullable ObservedThread observed = observeCurrentThread();
    final AtomicBoolean ended = new AtomicBoolean();
    private final boolean passed;

    Hold(Permit permit, boolean passed) {
      super(permit, dropped);
      this.passed = passed;
    }

    /** Returns true to the first caller only. */
    boolean end(boolean closed) {
      if (!ended.compareAndSet(false, true)) {
        return false;
      }
      try {
        // Before the removal, after which the holder's thread may begin its next call.
        if (observed != null) {
          if (!closed) {
            observed.discardMeasurement();
          }
          observed.endTask();
        }
        holds.remove(threadId);
      } finally {
        exit.leave(passed);
      }
      return true;
    }
  }
}

package dev.malthus.primitives.internal.waiting;

import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The threads that a section under the guard owes an unpark. Unparking is slow and often costs the
 * caller its processor, so it is put off until the guard has been released.
 */
final class Unparks {
  // A waiter that stays in line may be finished by the next section while this one is still
  // unparking, so it cannot be linked into the batch.
  @Nullable Thread heir;
  @Nullable Thread aside;
  @Nullable Thread timer;

  private @Nullable Waiter firstFinished;
  private @Nullable Waiter lastFinished;

  void addFinished(Waiter waiter) {
    if (lastFinished == null) {
      firstFinished = waiter;
    } else {
      lastFinished.nextInBatch = waiter;
    }
    lastFinished = waiter;
  }

  void unlockAndUnpark(Guard guard) {
    Waiter finished = firstFinished;
    Thread woken = heir;
    Thread wokenAside = aside;
    Thread timing = timer;
    firstFinished = lastFinished = null;
    heir = aside = timer = null;
    guard.held = 0;
    while (finished != null) {
      Waiter next = finished.nextInBatch;
      finished.nextInBatch = null;
      unpark(finished.thread);
      finished = next;
    }
    unpark(woken);
    unpark(wokenAside);
    unpark(timing);
  }

  private static void unpark(@Nullable Thread thread) {
    if (thread != Thread.currentThread()) {
      LockSupport.unpark(thread);
    }
  }
}

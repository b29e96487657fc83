package dev.malthus.primitives;

import jdk.jfr.Category;
import jdk.jfr.Description;
import jdk.jfr.Event;
import jdk.jfr.Label;
import jdk.jfr.Name;
import jdk.jfr.Threshold;
import org.jspecify.annotations.Nullable;

/** The flight recorder's view of one long wait. */
@Name("dev.malthus.LongWait")
@Label("Long Wait")
@Category("Malthus")
@Description("A thread waited in line at a Malthus primitive for longer than the threshold")
@Threshold("20 ms")
final class LongWaitEvent extends Event {
  @Label("Primitive")
  @Description("The primitive's class and identity hash code")
  @Nullable String primitive;

  @Label("Kind")
  @Description("LOCK, CONDITION, SEMAPHORE, QUEUE_PUT or QUEUE_TAKE")
  @Nullable String kind;

  @Label("Granted")
  @Description("False if the wait ended in a timeout, an interrupt or a close")
  boolean granted;

  static LongWaitEvent start() {
    LongWaitEvent event = new LongWaitEvent();
    event.begin();
    return event;
  }

  void finish(Object blocker, String waitKind, boolean wasGranted) {
    end();
    if (shouldCommit()) {
      primitive =
          blocker.getClass().getName()
              + "@"
              + Integer.toHexString(System.identityHashCode(blocker));
      kind = waitKind;
      granted = wasGranted;
      commit();
    }
  }
}

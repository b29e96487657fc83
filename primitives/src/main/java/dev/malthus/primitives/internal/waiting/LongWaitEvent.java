package dev.malthus.primitives.internal.waiting;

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

  @Label("Name")
  @Description("The name of the semaphore or pool, if it has one")
  @Nullable String name;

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

  void finish(Object blocker, String waitKind, @Nullable String givenName, boolean wasGranted) {
    end();
    if (shouldCommit()) {
      // Not the + operator, whose first use needs much stack and memory, and fails for good
      // without.
      String hash = Integer.toHexString(System.identityHashCode(blocker));
      primitive = String.join("@", blocker.getClass().getName(), hash);
      name = givenName;
      kind = waitKind;
      granted = wasGranted;
      commit();
    }
  }
}

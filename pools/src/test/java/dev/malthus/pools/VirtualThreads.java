package dev.malthus.pools;

import java.util.concurrent.ThreadFactory;

/** Reaches virtual threads by reflection, because the tests are compiled for Java 17. */
public final class VirtualThreads {
  private VirtualThreads() {}

  public static ThreadFactory factory() {
    try {
      return (ThreadFactory)
          Class.forName(Thread.class.getName() + "$Builder")
              .getMethod("factory")
              .invoke(Thread.class.getMethod("ofVirtual").invoke(null));
    } catch (ReflectiveOperationException tooOld) {
      throw new LinkageError("This test needs JDK 21", tooOld);
    }
  }
}

package dev.malthus.pools.internal;

import java.security.PrivilegedAction;

/** Makes the library's own threads, which must not keep a caller's class loader alive. */
public final class Daemons {
  private Daemons() {}

  /**
   * Returns an unstarted daemon that inherits nothing from the calling thread: not its group,
   * priority, thread-local values, context class loader or access control context.
   */
  // Before JDK 24, a thread keeps the loaders on its maker's stack.
  @SuppressWarnings({"removal", "ThreadPriorityCheck"})
  public static Thread newThread(String name, Runnable task) {
    PrivilegedAction<Thread> make = () -> new Thread(rootGroup(), task, name, 0, false);
    Thread thread = java.security.AccessController.doPrivileged(make);
    thread.setDaemon(true);
    thread.setPriority(Thread.NORM_PRIORITY);
    // The thread runs this library's code, so it keeps this loader alive in any case.
    thread.setContextClassLoader(Daemons.class.getClassLoader());
    return thread;
  }

  private static ThreadGroup rootGroup() {
    ThreadGroup group = Thread.currentThread().getThreadGroup();
    while (group.getParent() != null) {
      group = group.getParent();
    }
    return group;
  }
}

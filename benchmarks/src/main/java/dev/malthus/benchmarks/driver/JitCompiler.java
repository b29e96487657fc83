package dev.malthus.benchmarks.driver;

import com.sun.management.OperatingSystemMXBean;
import java.lang.management.ManagementFactory;

/** Gives the JIT compiler time, since dozens of runnable threads leave it no CPU. */
public final class JitCompiler {
  /** Twice the tick of the process's CPU clock. */
  private static final int QUIET_MILLIS = 20;

  /** Ends the wait if something else keeps the process busy. */
  private static final int MOST_TRIES = 25;

  private JitCompiler() {}

  /** Sleeps until this process uses no CPU, or for half a second. */
  public static void awaitQuiet() {
    OperatingSystemMXBean system =
        (OperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean();
    long used = -1;
    for (int tries = 0; tries < MOST_TRIES && used != system.getProcessCpuTime(); tries++) {
      used = system.getProcessCpuTime();
      Work.sleep(QUIET_MILLIS);
    }
  }
}

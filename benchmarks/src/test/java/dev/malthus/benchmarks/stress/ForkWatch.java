package dev.malthus.benchmarks.stress;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.malthus.testkit.Await;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/**
 * Turns a hang in one of jcstress's JVMs into a failure. Each of those lives for a second or two,
 * but jcstress waits for ever for an actor that has lost its wake-up.
 */
final class ForkWatch {
  private ForkWatch() {}

  /**
   * Runs a task that starts jcstress in a child JVM. Once a JVM forked by that child is older than
   * {@link Await#DEADLINE}, this interrupts the task and fails with the fork's stacks.
   */
  static <T> T during(Callable<T> jcstress) throws Exception {
    FutureTask<T> task = new FutureTask<>(jcstress);
    Thread runner = new Thread(task, "jcstress");
    runner.start();
    Map<ProcessHandle, Long> firstSeen = new HashMap<>();
    try {
      while (true) {
        try {
          return task.get(1, TimeUnit.SECONDS);
        } catch (TimeoutException running) {
          failIfAForkIsOverdue(firstSeen);
        }
      }
    } finally {
      runner.interrupt();
      runner.join();
    }
  }

  private static void failIfAForkIsOverdue(Map<ProcessHandle, Long> firstSeen) throws IOException {
    long now = System.nanoTime();
    for (ProcessHandle fork :
        ProcessHandle.current().children().flatMap(ProcessHandle::children).toList()) {
      if (now - firstSeen.computeIfAbsent(fork, unseen -> now) > Await.DEADLINE.toNanos()) {
        throw new AssertionError(
            "a jcstress test hangs, as after a lost wake-up:\n" + stacks(fork));
      }
    }
  }

  private static String stacks(ProcessHandle jvm) throws IOException {
    String jstack = Path.of(System.getProperty("java.home"), "bin", "jstack").toString();
    Process dump =
        new ProcessBuilder(jstack, Long.toString(jvm.pid())).redirectErrorStream(true).start();
    return new String(dump.getInputStream().readAllBytes(), UTF_8);
  }
}

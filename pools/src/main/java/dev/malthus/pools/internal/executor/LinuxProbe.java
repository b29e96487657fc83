package dev.malthus.pools.internal.executor;

import dev.malthus.pools.internal.executor.JvmThreads.Doing;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Asks the kernel. A thread's state in {@code /proc} is {@code R} while it runs or waits for a
 * processor, also when a container's quota has throttled it, whatever code it is in.
 *
 * <p>A thread that sleeps inside the JVM, as for the heap's lock or a collection, counts as wanting
 * a processor too. Its wait is the price of too many tasks, and more would only lengthen it.
 */
final class LinuxProbe implements Probe {
  /** Holds the thread's number, its name of at most 15 bytes in brackets, and its state. */
  private static final int PREFIX_BYTES = 64;

  private final byte[] line = new byte[PREFIX_BYTES];

  private final @Nullable JvmThreads jvm;

  LinuxProbe(@Nullable JvmThreads jvm) {
    this.jvm = jvm;
  }

  /** Whether the current thread, which is certainly running, is seen to be. */
  static boolean works() {
    return new LinuxProbe(null).watchCurrentThread().wantsProcessor(0);
  }

  @Override
  public Watch watchCurrentThread() {
    try {
      Path link = Path.of("/proc/thread-self");
      File stat = link.resolveSibling(Files.readSymbolicLink(link)).resolve("stat").toFile();
      long id = JvmThreads.currentId();
      return now -> {
        char state = state(stat);
        return state == 'R' || (state == 'S' && jvm != null && jvm.doing(id) == Doing.JAVA);
      };
    } catch (IOException | UnsupportedOperationException | SecurityException unavailable) {
      return now -> false;
    }
  }

  private char state(File stat) {
    // The file is opened for each look, since a descriptor for each worker could exhaust them.
    try (InputStream in = new FileInputStream(stat)) {
      return state(line, in.read(line));
    } catch (IOException | SecurityException unreadable) {
      return '?';
    }
  }

  /** Finds the state in the start of a stat line, after a name that may itself hold brackets. */
  static char state(byte[] line, int length) {
    for (int at = length - 3; at >= 0; at--) {
      if (line[at] == ')') {
        return (char) line[at + 2];
      }
    }
    return '?';
  }
}

package dev.malthus.pools.internal.executor;

import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Asks the kernel. A thread's state in {@code /proc} is {@code R} while it runs or waits for a
 * processor, also when a container's quota has throttled it, whatever code it is in.
 */
final class LinuxProbe implements Probe {
  /** Holds the thread's number, its name of at most 15 bytes in brackets, and its state. */
  private static final int PREFIX_BYTES = 64;

  private final byte[] line = new byte[PREFIX_BYTES];

  /** Whether the current thread, which is certainly running, is seen to be. */
  static boolean works() {
    return new LinuxProbe().watchCurrentThread().wantsProcessor(0);
  }

  @Override
  public Watch watchCurrentThread() {
    try {
      Path link = Path.of("/proc/thread-self");
      File stat = link.resolveSibling(Files.readSymbolicLink(link)).resolve("stat").toFile();
      return now -> isRunnable(stat);
    } catch (IOException | UnsupportedOperationException | SecurityException unavailable) {
      return now -> false;
    }
  }

  private boolean isRunnable(File stat) {
    // The file is opened for each look, since a descriptor for each worker could exhaust them.
    try (InputStream in = new FileInputStream(stat)) {
      return state(line, in.read(line)) == 'R';
    } catch (IOException | SecurityException unreadable) {
      return false;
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

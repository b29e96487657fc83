package dev.malthus.pools.internal.restriction;

import dev.malthus.pools.internal.restriction.JvmThreads.Doing;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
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
    try {
      return new LinuxProbe(null).state(statOfCurrentThread()) == 'R';
    } catch (RuntimeException | Error broken) {
      return false;
    }
  }

  @Override
  public Watch watchCurrentThread() {
    return new ThreadWatch(statOfCurrentThread());
  }

  private static File statOfCurrentThread() {
    Path link = Path.of("/proc/thread-self");
    try {
      return link.resolveSibling(Files.readSymbolicLink(link)).resolve("stat").toFile();
    } catch (IOException unavailable) {
      throw new UncheckedIOException(unavailable);
    }
  }

  /** Watches the current thread through the given file. */
  final class ThreadWatch implements Watch {
    private final File stat;
    private final long id = JvmThreads.currentId();
    private long lastCpuNanos;

    ThreadWatch(File stat) {
      this.stat = stat;
    }

    @Override
    public long cpuNanos() {
      return jvm == null ? -1 : jvm.cpuNanos(id);
    }

    @Override
    public boolean wantsProcessor(long now) {
      char state = state(stat);
      if (state != '?') {
        return state == 'R' || (state == 'S' && jvm != null && jvm.doing(id) == Doing.JAVA);
      }
      // The process may have run out of file descriptors. Only native code whose clock stands still
      // is taken for blocked; the other rules let more tasks in if that is too few.
      long before = lastCpuNanos;
      lastCpuNanos = cpuNanos();
      return jvm == null || jvm.doing(id) != Doing.NATIVE || lastCpuNanos != before;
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

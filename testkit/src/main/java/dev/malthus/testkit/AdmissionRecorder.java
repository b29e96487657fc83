package dev.malthus.testkit;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Records who waited for a primitive, and in what order they were admitted.
 *
 * <pre>{@code
 * AdmissionRecorder.Log log = recorder.newLog();  // once in each thread
 * log.arrive();
 * lock.lock();
 * log.admit();
 * lock.unlock();
 * AdmissionHistory history = recorder.history();  // after joining the threads
 * }</pre>
 *
 * <p>Each call reads {@link System#nanoTime} once and writes only to the caller's own log, so
 * recording adds no contention and no ordering between threads. A log takes 16 bytes an attempt.
 * Events closer together than the clock's resolution may be merged in either order.
 */
public final class AdmissionRecorder {
  private final long origin = System.nanoTime();
  private final Map<String, Log> logs = new LinkedHashMap<>();

  /** Creates a recorder whose clock starts now. */
  public AdmissionRecorder() {}

  /**
   * Adds a log named after the calling thread.
   *
   * @return the new log
   */
  public Log newLog() {
    return newLog(Thread.currentThread().getName());
  }

  /**
   * Adds a log. A number is appended to a name that is empty or taken, so each log counts as one
   * thread.
   *
   * @param thread the name for the log's attempts
   * @return the new log
   * @throws NullPointerException if {@code thread} is null
   */
  public synchronized Log newLog(String thread) {
    String name = Objects.requireNonNull(thread, "thread is null");
    while (name.isEmpty() || logs.containsKey(name)) {
      name += "#" + logs.size();
    }
    Log log = new Log(origin);
    logs.put(name, log);
    return log;
  }

  /**
   * Merges the logs. Their last use must happen before this call, as it does when the threads have
   * been joined. A wait that is still open counts as unadmitted and as lasting until now.
   *
   * @return the attempts of all threads, timed from this recorder's creation
   */
  public synchronized AdmissionHistory history() {
    List<Attempt> attempts = new ArrayList<>();
    logs.forEach((thread, log) -> log.copyTo(attempts, thread));
    return AdmissionHistory.of(attempts);
  }

  /** The attempts of one thread. Not safe for use by several threads at once. */
  public static final class Log {
    /** Even, as times come in pairs; small, so that thousands of threads can each have a log. */
    private static final int CHUNK_LENGTH = 512;

    private static final long NOT_WAITING = -1;

    private final long origin;

    // Pairs of arrival and end; the end is complemented, hence negative, if the thread gave up.
    // A log grows by chunks because copying a large array would stall a thread that holds a lock.
    private final List<long[]> fullChunks = new ArrayList<>();
    private long[] chunk = new long[CHUNK_LENGTH];
    private int used;
    private long arrived = NOT_WAITING;

    private Log(long origin) {
      this.origin = origin;
    }

    /**
     * Notes that the thread is about to ask for admission.
     *
     * @throws IllegalStateException if the previous attempt has not ended
     */
    public void arrive() {
      if (arrived != NOT_WAITING) {
        throw new IllegalStateException("arrive() called twice; is admit() or giveUp() missing?");
      }
      if (used == CHUNK_LENGTH) {
        fullChunks.add(chunk);
        chunk = new long[CHUNK_LENGTH];
        used = 0;
      }
      arrived = now();
    }

    /**
     * Notes that the thread has been admitted. Call this before releasing what was acquired.
     *
     * @throws IllegalStateException if the thread has not arrived
     */
    public void admit() {
      end(now());
    }

    /**
     * Notes that the thread stopped waiting without being admitted.
     *
     * @throws IllegalStateException if the thread has not arrived
     */
    public void giveUp() {
      end(~now());
    }

    private void end(long ended) {
      if (arrived == NOT_WAITING) {
        throw new IllegalStateException("no attempt is open; is arrive() missing?");
      }
      chunk[used++] = arrived;
      chunk[used++] = ended;
      arrived = NOT_WAITING;
    }

    private long now() {
      return System.nanoTime() - origin;
    }

    private void copyTo(List<Attempt> attempts, String thread) {
      for (long[] full : fullChunks) {
        decode(full, CHUNK_LENGTH, thread, attempts);
      }
      decode(chunk, used, thread, attempts);
      if (arrived != NOT_WAITING) {
        attempts.add(new Attempt(thread, arrived, now(), false));
      }
    }

    private static void decode(long[] times, int length, String thread, List<Attempt> attempts) {
      for (int index = 0; index < length; index += 2) {
        long ended = times[index + 1];
        boolean admitted = ended >= 0;
        attempts.add(new Attempt(thread, times[index], admitted ? ended : ~ended, admitted));
      }
    }
  }
}

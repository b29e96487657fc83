package dev.malthus.primitives;

import dev.malthus.primitives.internal.waiting.WaitSite;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * A snapshot of the waiting at one primitive. Counts run from its creation. Calls that succeed or
 * fail without joining the line are not counted, so they cost nothing.
 *
 * @param waiting the threads in line now
 * @param parks how often a thread went to sleep; one wait may sleep several times
 * @param promotions the grants made to an eldest waiter because its patience had run out, or a
 *     deadline was near
 * @param timeouts the waits that ended because their time ran out
 * @param longestWait the longest wait that has ended, however it ended
 */
public record WaitStats(
    int waiting, long parks, long promotions, long timeouts, Duration longestWait) {
  /** Reads the counts of a site, which exists only once a thread has had to wait. */
  static WaitStats of(int waiting, @Nullable WaitSite site) {
    if (site == null) {
      return new WaitStats(waiting, 0, 0, 0, Duration.ZERO);
    }
    Duration longest = Duration.ofNanos(site.longestNanos());
    return new WaitStats(waiting, site.parks(), site.promotions(), site.timeouts(), longest);
  }

  /** Joins the waits of two sites. */
  WaitStats plus(WaitStats other) {
    return new WaitStats(
        waiting + other.waiting,
        parks + other.parks,
        promotions + other.promotions,
        timeouts + other.timeouts,
        longestWait.compareTo(other.longestWait) >= 0 ? longestWait : other.longestWait);
  }
}

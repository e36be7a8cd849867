package io.shiftcache.node.cluster.runtime;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.shiftcache.node.store.Seconds;
import java.util.function.LongSupplier;

/**
 * Wall time, read once at the start and monotonic from there, as memcached's is. So no lifetime
 * jumps when the wall clock is stepped.
 */
public final class NodeClock {
  /** Clocks that are this close are taken to agree, so that lifetimes survive a move exactly. */
  private static final int SKEW_SECONDS = 2;

  private static final long ORIGIN_MICROS = SECONDS.toMicros(Seconds.toUnix(0));

  /** A wall clock that was never set starts here, where the earliest deadline has passed. */
  private static final long EARLIEST_MICROS = SECONDS.toMicros(Seconds.fromUnix(0));

  /** One instant, on both clocks. */
  public record Start(long unixMillis, long nanos) {
    private static final long SAME_INSTANT_NANOS = MILLISECONDS.toNanos(5);

    /** Reads both, again if the thread lost its CPU in between: that error would last for life. */
    public static Start read(LongSupplier unixMillis, LongSupplier nanos) {
      while (true) {
        long before = nanos.getAsLong();
        var start = new Start(unixMillis.getAsLong(), before);
        if (nanos.getAsLong() - before <= SAME_INSTANT_NANOS) {
          return start;
        }
      }
    }
  }

  private final long startMicros;
  private final long startNanos;
  private volatile long greatestLead = Long.MAX_VALUE;

  public NodeClock(Start start) {
    startMicros = Math.max(start.unixMillis() * 1000 - ORIGIN_MICROS, EARLIEST_MICROS);
    startNanos = start.nanos();
  }

  /** Microseconds since the origin of {@link Seconds}. */
  private long micros(long nanos) {
    return startMicros + (nanos - startNanos) / 1000;
  }

  public int seconds(long nanos) {
    return (int) (micros(nanos) / 1_000_000);
  }

  /**
   * Translates a time in a peer's frame, where 0 is never, into this node's. A frame that was long
   * on its way looks like one from a clock that is behind, but must not gain that time. So the
   * difference counts only as far as some peer's clock is known to be behind.
   */
  public int translate(int time, int theirNow, int now) {
    long skew = Math.min((long) now - theirNow, greatestLead);
    return time == 0 || Math.abs(skew) <= SKEW_SECONDS
        ? time
        : Math.clamp(time + skew, 1, Integer.MAX_VALUE);
  }

  void setGreatestLead(long seconds) {
    greatestLead = seconds;
  }

  long startNanos() {
    return startNanos;
  }

  long nanosUntil(int second, long nanos) {
    return Math.max(0, SECONDS.toMicros(second) - micros(nanos)) * 1000;
  }
}

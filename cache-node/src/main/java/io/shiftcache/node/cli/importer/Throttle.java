package io.shiftcache.node.cli.importer;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

/** One rate for all the threads that share it. */
final class Throttle {
  /** Time spent working counts towards the next turn, but a long pause earns no burst. */
  private static final long CREDIT_NANOS = MILLISECONDS.toNanos(100);

  private final double nanosPerUnit;
  private long paidUntil = System.nanoTime();

  /** A rate of 0 is no limit. */
  Throttle(long perSecond) {
    nanosPerUnit = perSecond == 0 ? 0 : 1e9 / perSecond;
  }

  /** Returns the nanoseconds that the caller must wait to pay for this much. */
  synchronized long charge(long units) {
    long now = System.nanoTime();
    if (now - paidUntil > CREDIT_NANOS) {
      paidUntil = now - CREDIT_NANOS;
    }
    paidUntil += (long) (units * nanosPerUnit);
    return paidUntil - now;
  }
}

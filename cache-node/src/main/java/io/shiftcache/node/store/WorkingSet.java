package io.shiftcache.node.store;

import java.util.Arrays;

/**
 * Live bytes by time of last access, in a ring of half-minute periods. An item changes period at
 * most once in each, so most hits leave the ring alone.
 */
final class WorkingSet {
  static final int WINDOW_SECONDS = 300;

  private static final int PERIOD_SHIFT = 5;
  private static final int RING = 16;

  private final int[] periods = new int[RING];
  private final long[] bytes = new long[RING];

  static boolean inSamePeriod(int time, int other) {
    return time >> PERIOD_SHIFT == other >> PERIOD_SHIFT;
  }

  /**
   * Adds bytes, or takes them away. Those of a period that the ring has left behind are ignored.
   */
  void add(int lastAccess, long change) {
    int period = lastAccess >> PERIOD_SHIFT;
    int at = period & (RING - 1);
    if (period > periods[at]) {
      periods[at] = period;
      bytes[at] = 0;
    }
    if (period == periods[at]) {
      bytes[at] += change;
    }
  }

  long bytes(int now) {
    int oldest = (now - WINDOW_SECONDS) >> PERIOD_SHIFT;
    long sum = 0;
    for (int at = 0; at < RING; at++) {
      sum += periods[at] >= oldest ? bytes[at] : 0;
    }
    // An item whose last access has wrapped around leaves a period that it was never added to.
    return Math.max(0, sum);
  }

  void clear() {
    Arrays.fill(bytes, 0);
  }
}

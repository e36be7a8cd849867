package io.shiftcache.node.sizing;

import java.util.BitSet;

/**
 * Slots that arrived with items bring no history, so the miniatures say little about them until
 * they have met their keys. That is when the number of those keys in the sample stops growing.
 */
final class WarmUp {
  private static final int SAMPLED_READS_PER_LOOK = 400;
  private static final double SETTLED_KEYS_PER_READ = 0.01;

  private final BitSet slots = new BitSet();
  private long readsAtLook;
  private int keysAtLook;

  boolean isOver() {
    return slots.isEmpty();
  }

  boolean covers(int slot) {
    return slots.get(slot);
  }

  /** {@code reads} is the real count so far. */
  void add(BitSet arrived, long reads) {
    slots.or(arrived);
    readsAtLook = reads;
  }

  boolean isLookDue(long reads, double rate) {
    return !isOver() && (reads - readsAtLook) * rate >= SAMPLED_READS_PER_LOOK;
  }

  /** {@code keys} is how many of the sample's are in the slots. */
  void look(long reads, double rate, int keys) {
    boolean isSettled = keys - keysAtLook <= (reads - readsAtLook) * rate * SETTLED_KEYS_PER_READ;
    readsAtLook = reads;
    keysAtLook = isSettled ? 0 : keys;
    if (isSettled) {
      slots.clear();
    }
  }
}

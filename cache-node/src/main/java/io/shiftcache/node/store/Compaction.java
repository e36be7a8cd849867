package io.shiftcache.node.store;

/**
 * Decides how dead a segment must be to be worth compacting.
 *
 * <p>Compacting a segment that is one n-th dead copies n - 1 bytes for each that it frees. That is
 * always worth it for a small n, or when much of the memory is dead. For a large n it is paid from
 * a credit that writes earn. So a store packs itself tight after a handover, while under constant
 * churn it trades some memory for a bounded cost.
 */
final class Compaction {
  // Each of these is an n.
  private static final int CHEAP = 4;
  private static final int DEAD_IN_ALL = 8;
  private static final int TO_KEEP_BACKUPS = 16;
  private static final int ON_CREDIT = 48;

  private final Shared shared;
  private final int segmentBytes;
  private final long memory;
  private final long creditLimit;

  /** In segments that may be compacted although it is not cheap. */
  private long credit;

  Compaction(Shared shared) {
    this.shared = shared;
    this.segmentBytes = shared.pool().segments().size();
    this.memory = (long) shared.pool().capacity() * segmentBytes;
    this.creditLimit = 2L * shared.pool().capacity() / shared.config().partitions();
    this.credit = creditLimit;
  }

  /** The dead bytes that a store which evicts leaves lying. */
  static long tolerated(long memory) {
    return memory / ON_CREDIT;
  }

  void earn(int segments) {
    credit = Math.min(creditLimit, credit + segments);
  }

  void spend(int deadBytes) {
    if (deadBytes < segmentBytes / CHEAP && credit > 0) {
      credit--;
    }
  }

  /**
   * Moving a record that spans two segments leaves a hole in the other one. So the last few dead
   * bytes can be chased around for ever, and are left to eviction.
   */
  boolean isDue(long deadInAll) {
    return deadInAll >= Math.max(segmentBytes, shared.config().evict() ? tolerated(memory) : 0);
  }

  /** The dead bytes that make a segment worth compacting, given those in the whole store. */
  int threshold(long deadInAll) {
    if (credit > 0 || deadInAll > memory / DEAD_IN_ALL || !shared.config().evict()) {
      return segmentBytes / ON_CREDIT;
    }
    return segmentBytes / (shared.backups().isReserved() ? TO_KEEP_BACKUPS : CHEAP);
  }

  /** Whether to search hard for such a segment: one surely exists, or a write depends on it. */
  boolean isWorthSearching(long deadInAll) {
    return deadInAll > memory / segmentBytes * threshold(deadInAll) || !shared.config().evict();
  }
}

package io.shiftcache.node.store;

/**
 * How the memory limit, and the reserve for values in transit, are divided.
 *
 * <pre>
 *  +----------------------------+-------------+------------------------------------+
 *  | segments                   | descriptors | per partition: notice, then ghosts |
 *  +----------------------------+-------------+------------------------------------+
 * </pre>
 *
 * Each partition keeps a few segments part empty, so segments are smaller when partitions are.
 */
record MemoryPlan(int segmentBytes, int segmentCount, int forLoans, int ghostBytes) {
  static final int GHOST_SHARE = 128;

  /** Room for a record without a value, in which a lost item is shown to the listener. */
  private static final int NOTICE_BYTES = 320;

  private static final int MIN_SEGMENT_BYTES = 1 << 10;
  private static final int MAX_SEGMENT_BYTES = 32 << 10;
  private static final int SEGMENTS_PER_PARTITION = 256;
  private static final int MAX_GHOST_BYTES = 1 << 30;

  static MemoryPlan of(StoreConfig config) {
    long each = config.bytes() / config.partitions();
    long even = Long.highestOneBit(each / SEGMENTS_PER_PARTITION);
    int segmentBytes = Math.clamp(even, MIN_SEGMENT_BYTES, MAX_SEGMENT_BYTES);
    int ghostBytes = (int) Math.min(MAX_GHOST_BYTES, each / GHOST_SHARE) & -Long.BYTES;
    long left = config.bytes() - (long) config.partitions() * (NOTICE_BYTES + ghostBytes);
    int forItems = (int) (left / (segmentBytes + Segments.DESCRIPTOR_BYTES));
    int forLoans = (int) Math.ceilDiv(config.transitBytes(), segmentBytes);
    return new MemoryPlan(segmentBytes, forItems + forLoans, forLoans, ghostBytes);
  }

  long bytes(int partitions) {
    return notice(0, partitions);
  }

  Segments segments(long base) {
    return new Segments(
        base, base + (long) segmentCount * segmentBytes, segmentBytes, segmentCount);
  }

  long notice(long base, int partition) {
    long start = base + (long) segmentCount * (segmentBytes + Segments.DESCRIPTOR_BYTES);
    return start + (long) partition * (NOTICE_BYTES + ghostBytes);
  }

  Ghosts ghosts(long base, int partition) {
    return new Ghosts(Native.slice(notice(base, partition) + NOTICE_BYTES, ghostBytes));
  }
}

package io.shiftcache.node.store;

import io.shiftcache.node.bytes.Native;
import java.lang.foreign.MemorySegment;

/**
 * How the memory limit, and the reserve for values in transit, are divided.
 *
 * <pre>
 *  +----------------------------+-------------+------------------------------------+
 *  | segments                   | descriptors | per partition: notice, then ghosts |
 *  +----------------------------+-------------+------------------------------------+
 * </pre>
 *
 * Each partition keeps a few segments part empty, so segments are smaller when partitions are. So
 * they are in a small store, where the pool's reserve would weigh.
 *
 * @param ghostBytes what a partition's ghosts have of their own
 */
record MemoryPlan(int segmentBytes, int segmentCount, int forLoans, int ghostBytes) {
  /** Ghosts have at most one part in this many of the memory. */
  static final int GHOST_SHARE = 128;

  /** They have one part in this many of that from the start, and take the rest from the pool. */
  private static final int OWN_SHARE = 4;

  /** Room for a record without a value, in which a lost item is shown to the listener. */
  private static final int NOTICE_BYTES = 320;

  private static final int MIN_SEGMENT_BYTES = 1 << 10;
  private static final int MAX_SEGMENT_BYTES = 32 << 10;
  private static final int SEGMENTS_PER_PARTITION = 256;
  private static final int SMALL_STORE_BYTES = 128 << 20;
  private static final int MAX_GHOST_BYTES = 1 << 28;
  private static final int MIN_GHOST_BYTES = 64;

  static MemoryPlan of(StoreConfig config) {
    long each = config.bytes() / config.partitions();
    long even = Long.highestOneBit(each / SEGMENTS_PER_PARTITION);
    int most = config.bytes() < SMALL_STORE_BYTES ? MAX_SEGMENT_BYTES / 2 : MAX_SEGMENT_BYTES;
    int segmentBytes = Math.clamp(even, MIN_SEGMENT_BYTES, most);
    int ghostBytes =
        Math.clamp(each / GHOST_SHARE / OWN_SHARE, MIN_GHOST_BYTES, MAX_GHOST_BYTES) & -Long.BYTES;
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

  Ghosts ghosts(long base, int partition, SegmentPool pool) {
    MemorySegment own = Native.slice(notice(base, partition) + NOTICE_BYTES, ghostBytes);
    int mostBytes = OWN_SHARE * ghostBytes;
    int mostPages = Math.round((float) (mostBytes - ghostBytes) / segmentBytes);
    return new Ghosts(GhostTable.growing(own, pool, mostPages), mostBytes);
  }
}

package io.shiftcache.node.store;

/**
 * The memory that a store keeps to, which can be set below what it started with. Thread-safe. The
 * store comes down to a lower limit in bounded steps, so that no write waits for all of it.
 */
final class MemoryLimit {
  private static final long LEAST_BYTES = 8 << 20;
  private static final int LEAST_SEGMENTS_PER_PARTITION = 16;
  private static final int SEGMENTS_PER_STEP = 16;

  private final StoreConfig config;
  private final SegmentPool pool;
  private final Mapping mapping;
  private final int fullCapacity;
  private volatile long bytes;

  MemoryLimit(StoreConfig config, SegmentPool pool, Mapping mapping) {
    this.config = config;
    this.pool = pool;
    this.mapping = mapping;
    fullCapacity = pool.capacity();
    bytes = config.bytes();
  }

  long bytes() {
    return bytes;
  }

  synchronized void set(long limit) {
    long most = config.bytes();
    long forPartitions =
        (long) config.partitions() * LEAST_SEGMENTS_PER_PARTITION * pool.segments().size();
    long least = Math.min(most, Math.max(LEAST_BYTES, forPartitions));
    if (limit > most) {
      throw new IllegalArgumentException(
          "cannot set maxbytes to more than the %dm of -m".formatted(most >> 20));
    }
    if (limit < least) {
      throw new IllegalArgumentException(
          "cannot set maxbytes to less than %dm".formatted(Math.ceilDiv(least, 1 << 20)));
    }
    bytes = limit;
    mapping.expectHoles(limit < most);
    pool.doWithout(fullCapacity - (int) (fullCapacity * ((double) limit / most)));
  }

  /** One step, under the latch of the reclaimer's partition. True if another should follow. */
  boolean approach(Reclaimer reclaimer, int now) {
    int wanted = Math.min(SEGMENTS_PER_STEP, pool.overLimit());
    if (wanted <= 0) {
      return false;
    }
    boolean madeRoom = pool.spare() >= wanted || reclaimer.refill(wanted, now);
    Segments segments = pool.segments();
    pool.withhold(wanted, segment -> mapping.discard(segments.address(segment), segments.size()));
    return madeRoom;
  }
}

package io.shiftcache.node.store;

import io.shiftcache.node.bytes.Blob;
import io.shiftcache.node.bytes.BlobAllocator;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * Lends segments to values in transit. Beyond its reserve it lends what items do not use, and a
 * little that they do, as memcached's uploads take memory from its items too.
 */
final class Loans implements BlobAllocator {
  /** Each kind of transfer may have one part in this many evicted for it. */
  private static final int EVICTED_SHARE = 32;

  private static final int MARGIN_SHARE = 4;

  private final Shared shared;
  private final SegmentPool pool;
  private final AtomicInteger turn = new AtomicInteger();

  Loans(Shared shared) {
    this.shared = shared;
    pool = shared.pool();
  }

  @Override
  public @Nullable Blob allocate(int length) {
    if (length > reservedBytes()) {
      return null;
    }
    int[] loan = pool.lend(pool.segments().toHold(length));
    if (loan != null) {
      return Pin.ofLoan(pool, loan, length);
    }
    Partition partition =
        shared.partitions().get(Math.floorMod(turn.getAndIncrement(), shared.partitions().size()));
    partition.lock();
    try {
      return partition.allocate(length, partition.contents().ledger().latestTime());
    } finally {
      partition.unlock();
    }
  }

  @Override
  public long reservedBytes() {
    return shared.config().transitBytes();
  }

  @Override
  public long spareBytes() {
    long unused = Math.max(0, pool.spare());
    long evictable = shared.config().evict() ? pool.capacity() / EVICTED_SHARE : 0;
    return (unused / 2 + evictable) * pool.segments().size();
  }

  @Override
  public long marginBytes() {
    return shared.config().evict() ? shared.limit().bytes() / MARGIN_SHARE : 0;
  }

  @Override
  public boolean isExhausted() {
    return (long) pool.pinned() * pool.segments().size()
        > reservedBytes() + pool.capacity() * 3L / 4 * pool.segments().size();
  }

  @Override
  public long usedBytes() {
    return (long) pool.lent() * pool.segments().size();
  }
}

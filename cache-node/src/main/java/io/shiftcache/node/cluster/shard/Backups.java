package io.shiftcache.node.cluster.shard;

import io.shiftcache.node.command.Command;
import io.shiftcache.node.command.Reply;
import io.shiftcache.node.sizing.Demand;
import io.shiftcache.node.store.ItemState;
import io.shiftcache.node.store.Partition;

/**
 * Answers plain reads from the items that a partition keeps as a backup. Guarded by its latch.
 *
 * <p>An owner shows no change before its backups have it, so a backup is never behind. It can be
 * ahead, of a second backup or of a hot copy. Such an item is marked until its owner commits it
 * (Terrace and Freedman, "Object Storage on CRAQ", ATC 2009). A backup may have dropped an item for
 * want of room, so a miss is only ever the owner's to give.
 */
public final class Backups {
  private static final int OWNERS_BUSINESS =
      ItemState.UNCOMMITTED | ItemState.STALE | ItemState.WIN_SENT;

  /** How far an item's last access at its owner may lag, as in memcached's LRU. */
  private static final int REPORT_EVERY_SECONDS = 60;

  private static final int EVICTING_SECONDS = 10;

  /** Takes the reads that were answered here, under the latch. */
  public interface HitListener {
    /** Of news the owner needs the key, or it would evict what is most read. */
    void hit(int owner, Command read, boolean isNews);
  }

  private final Partition partition;
  private final Demand demand;
  private int evictingUntil;

  Backups(Partition partition, Demand demand) {
    this.demand = demand;
    this.partition = partition;
  }

  /** Notes that an owner has removed an item, which is how its evictions look from here. */
  public void sawRemoval(int now) {
    evictingUntil = now + EVICTING_SECONDS;
  }

  /** Fills the reply, and tells whether it could. */
  boolean answer(Command read, Reply reply, int credit, int owner, HitListener hits, int now) {
    long item = partition.find(read.key, read.keyOffset, read.keyLength, now);
    if (item == 0 || (partition.state(item) & OWNERS_BUSINESS) != 0) {
      return false;
    }
    reply.hit(partition, item, now);
    if (reply.size <= credit) {
      boolean isNews = isNews(item, now) || demand.mayBeFollowed(read.hash);
      if (isNews) {
        partition.hit(item, now);
      }
      hits.hit(owner, read, isNews);
    }
    return true;
  }

  /** Only an owner that evicts spends an item's points, so only then can it use more of them. */
  private boolean isNews(long item, int now) {
    return now < evictingUntil
        || !partition.isSaturated(item)
        || now - partition.lastAccess(item) >= REPORT_EVERY_SECONDS;
  }
}

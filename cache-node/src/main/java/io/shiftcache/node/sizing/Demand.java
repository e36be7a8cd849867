package io.shiftcache.node.sizing;

import io.shiftcache.node.command.Command;
import io.shiftcache.node.command.Op;
import io.shiftcache.node.command.Reply;
import io.shiftcache.node.command.Status;
import io.shiftcache.node.sizing.Backlog.Kind;
import io.shiftcache.node.store.Partition;
import io.shiftcache.node.store.Store;

/**
 * What clients ask of one partition's own keys: it counts every read, and passes the commands on
 * followed keys to the estimator. Guarded by the partition's latch.
 */
public final class Demand {
  private final Partition partition;
  private final HitEstimator estimator;

  // The estimator reads these without the latch.
  private long hits;
  private long misses;

  Demand(Partition partition, HitEstimator estimator) {
    this.partition = partition;
    this.estimator = estimator;
  }

  /** Takes note of a command that has just run. */
  public void served(Command command, Reply reply, int now) {
    if (command.op == Op.GET) {
      if (reply.status == Status.OK) {
        hits++;
      } else {
        misses++;
      }
    }
    if (estimator.follows(command.hash)) {
      follow(command, reply, now);
    }
  }

  /** Whether the key's owner may need to hear of every read that a backup answers. */
  public boolean mayBeFollowed(long hash) {
    return estimator.peerMayFollow(hash);
  }

  /** Counts reads that backups have answered, of any of this node's keys. */
  public void countBackupHits(int count) {
    hits += count;
  }

  /** Takes note of a read of the item, which is counted apart. */
  public void read(long hash, long item, int now) {
    if (estimator.follows(hash)) {
      estimator.note(Kind.HIT, hash, size(item), partition.expiresAt(item), now);
    }
  }

  long hits() {
    return hits;
  }

  long misses() {
    return misses;
  }

  private void follow(Command command, Reply reply, int now) {
    long hash = command.hash;
    boolean isRead = command.op == Op.GET;
    if (isRead && reply.status != Status.OK) {
      estimator.note(Kind.MISS, hash, 0, 0, now);
      return;
    }
    long item = partition.find(command.key, command.keyOffset, command.keyLength, now);
    if (item == 0) {
      // A larger store may hold a key that this one had nothing to delete of.
      if (reply.changed || command.op == Op.DELETE) {
        estimator.note(Kind.DELETE, hash, 0, 0, now);
      }
    } else if (isRead) {
      read(hash, item, now);
      if (reply.changed) {
        estimator.note(Kind.TOUCH, hash, 0, partition.expiresAt(item), now);
      }
    } else if (reply.changed) {
      estimator.note(Kind.WRITE, hash, size(item), partition.expiresAt(item), now);
    }
  }

  private int size(long item) {
    return (int) partition.footprint(item) + Store.INDEX_BYTES_PER_ITEM;
  }
}

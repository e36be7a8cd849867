package io.shiftcache.node.store;

import static io.shiftcache.node.store.Segments.NONE;

/**
 * Walks the records of one segment, under its partition's latch. This is the bounded step that all
 * reclaiming is made of. Expired items go in every kind of walk.
 */
final class Sweeper {
  /** What becomes of the unexpired items. */
  enum Mode {
    /** They stay where they are. */
    EXPIRE,
    /** They move to the young end of their queue, which frees the segment. */
    COMPACT,
    /** The eviction policy picks those that move on. */
    EVICT,
    /** Only protected items move on. */
    EVICT_UNPROTECTED,
    /** None moves on. */
    EVICT_ALL
  }

  private final Segments segments;
  private final Contents contents;
  private final EvictionPolicy policy;
  private final BackupShare backups;

  /** The segments at the old end of the backup queue that may hold items no longer protected. */
  private int unreviewed;

  Sweeper(Segments segments, Contents contents, EvictionPolicy policy, BackupShare backups) {
    this.segments = segments;
    this.contents = contents;
    this.policy = policy;
    this.backups = backups;
  }

  void reviewBackups() {
    unreviewed = contents.log(Queue.BACKUP).list().size();
  }

  boolean hasUnreviewedBackups() {
    return unreviewed > 0;
  }

  /**
   * Returns the bytes of the items that it removed. Eviction stops early once it has removed a
   * segment's worth, since a few records can stand for many megabytes of extents.
   */
  long sweep(int segment, Mode mode, int now) {
    Queue queue = segments.queue(segment);
    Log log = contents.log(queue);
    boolean oldest = segment == log.list().oldest();
    boolean evicting = mode != Mode.EXPIRE && mode != Mode.COMPACT;
    long start = segments.address(segment);
    int end = segments.end(segment);
    int offset = segments.first(segment);
    long removed = 0;
    if (evicting) {
      policy.beginSweep(contents.index().count(), contents.ledger().bytes());
    } else if (mode == Mode.EXPIRE) {
      segments.setEarliestExpiry(segment, Seconds.NEVER);
    }
    log.pin(segment);
    try {
      if (mode != Mode.EXPIRE && segments.spill(segment) != 0) {
        long spilled = segments.address(segments.previous(segment)) + segments.spill(segment);
        removed += visit(spilled, queue, mode, now);
      }
      while (offset < end && !(evicting && removed >= segments.size())) {
        long item = start + offset;
        offset += Item.recordBytes(item);
        if (!Item.isDead(item)) {
          if (evicting && Item.isLarge(item)) {
            segments.setBorn(segment, segments.born(Item.firstExtent(item)));
          }
          removed += visit(item, queue, mode, now);
        }
      }
      if (evicting) {
        segments.setFirst(segment, Math.min(offset, end));
      }
    } finally {
      log.unpin(segment);
    }
    if (evicting && oldest && queue == Queue.BACKUP && offset >= end) {
      unreviewed = log.list().oldest() == NONE ? 0 : Math.max(0, unreviewed - 1);
    }
    return removed;
  }

  private long visit(long item, Queue queue, Mode mode, int now) {
    if (Item.isExpired(item, now)) {
      return remove(item, contents.index().hashOf(item), RemovalCause.EXPIRED, now);
    }
    switch (mode) {
      case EXPIRE -> contents.noteExpiry(item, Item.expiresAt(item));
      // With no memory to move to, the item stays, and so does the segment.
      case COMPACT -> contents.move(item, refuge(item, queue));
      case EVICT, EVICT_UNPROTECTED, EVICT_ALL -> {
        if (!rescue(item, queue, mode)) {
          long hash = contents.index().hashOf(item);
          policy.evicted(hash, queue);
          return remove(item, hash, RemovalCause.EVICTED, now);
        }
      }
    }
    return 0;
  }

  private Queue refuge(long item, Queue queue) {
    if (isProtected(item)) {
      return Queue.BACKUP;
    }
    return queue == Queue.BACKUP ? Queue.MAIN : queue;
  }

  private boolean rescue(long item, Queue queue, Mode mode) {
    if (isProtected(item)) {
      return mode != Mode.EVICT_ALL && contents.move(item, Queue.BACKUP);
    }
    int points =
        mode == Mode.EVICT
            ? policy.afterPass(Item.frequency(item), contents.values().footprint(item), queue)
            : EvictionPolicy.EVICTED;
    if (points == EvictionPolicy.EVICTED) {
      return false;
    }
    Item.setFrequency(item, points);
    return contents.move(item, Queue.MAIN);
  }

  private boolean isProtected(long item) {
    return backups.isReserved() && contents.ledger().isProtected(contents.slotOf(item));
  }

  private long remove(long item, long hash, RemovalCause cause, int now) {
    long footprint = contents.values().footprint(item);
    contents.remove(item, hash, cause, now);
    return footprint;
  }
}

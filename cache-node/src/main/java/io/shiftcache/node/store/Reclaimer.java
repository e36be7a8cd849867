package io.shiftcache.node.store;

import static io.shiftcache.node.store.Segments.NONE;

import io.shiftcache.node.store.Sweeper.Mode;
import java.util.List;

/**
 * Refills the pool for a writer that holds one partition's latch, from whichever partition can best
 * spare the memory: dead bytes first, then expired ones, then live ones.
 *
 * <p>Expired and dead bytes are found by sampling segment descriptors, which needs no ordered
 * structure and no latch.
 *
 * <p>It only ever tries another latch. While that is busy it chooses afresh, and in the end settles
 * for what it can reach, so writers that want each other's memory cannot deadlock.
 */
final class Reclaimer {
  /** A walk for expired items is in vain if it frees less than one part in this many. */
  private static final int WORTH_EXPIRING = 32;

  private static final int VAIN_EXPIRY_WALKS = 2;

  /** Compactions and expiry walks in a row that may free nothing, before live items go. */
  private static final int TIDYING_STEPS = 64;

  /** The same when the alternative is to refuse the write. */
  private static final int TIDYING_STEPS_WITHOUT_EVICTION = 512;

  /** Rounds of {@link Latch#backOff}: a few milliseconds, and a few seconds. */
  private static final int PATIENCE = 200;

  private static final int GIVE_UP = 50_000;

  private enum StepResult {
    PROGRESS,
    BUSY,
    NOTHING
  }

  private final Partition self;
  private final List<Partition> partitions;
  private final SegmentPool pool;
  private final Segments segments;
  private final Census census;
  private final BackupShare backups;
  private final Victims victims;
  private final Compaction compaction;
  private final boolean evict;

  // Counts within one call.
  private int tidyings;
  private int evictions;
  private int waits;
  private int vainExpiryWalks;

  Reclaimer(Partition self, Shared shared) {
    this.self = self;
    this.partitions = shared.partitions();
    this.pool = shared.pool();
    this.segments = pool.segments();
    this.census = shared.census();
    this.backups = shared.backups();
    this.victims = new Victims(self, shared);
    this.compaction = new Compaction(shared);
    this.evict = shared.config().evict();
  }

  /** Works until the pool has so many spare segments. False if it cannot. */
  boolean refill(int wanted, int now) {
    return refill(wanted, pool.borrowed() > 0, now);
  }

  boolean refillForLoan(int wanted, int now) {
    return refill(wanted, true, now);
  }

  /** While memory is short because it is lent, backups are not to blame. */
  private boolean refill(int wanted, boolean lending, int now) {
    begin();
    compaction.earn(wanted - Math.max(0, pool.spare()));
    for (int best = pool.spare(); pool.spare() < wanted; ) {
      StepResult outcome = tidy(now);
      if (outcome == StepResult.NOTHING && evict) {
        boolean ownersWithinPart = backups.isReserved() && !lending && excess(0) <= 0;
        outcome = evict(victims.toEvict(ownersWithinPart, evictions, waits > PATIENCE), now);
      }
      if (!mayContinue(outcome)) {
        return pool.spare() >= wanted;
      }
      if (pool.spare() > best) {
        best = pool.spare();
        tidyings = 0;
        evictions = 0;
      }
    }
    return true;
  }

  /**
   * Makes room within the owners' part for so many more bytes. A large excess, as after a failover,
   * is worked off over many writes. False if the write must be refused.
   */
  boolean trimOwners(long incoming, int now) {
    long excess = excess(incoming);
    if (excess <= 0) {
      return true;
    }
    if (incoming > backups.ownersPart(census.itemMemory())) {
      return false;
    }
    begin();
    long goal = Math.max(0, excess - 2 * incoming);
    while (excess > goal) {
      StepResult outcome = expire(now);
      if (outcome == StepResult.NOTHING && evict) {
        // Evicting backups would not lessen the excess, so what is out of reach is left for later.
        int segment = victims.unprotected(evictions, waits > PATIENCE);
        outcome = segment == NONE ? StepResult.NOTHING : evict(segment, now);
      }
      if (!mayContinue(outcome) || evictions > Victims.LAST_RESORT + TIDYING_STEPS) {
        return evict;
      }
      long left = excess(incoming);
      if (left <= excess - segments.size() / 2) {
        evictions = 0;
      }
      excess = left;
    }
    return true;
  }

  private long excess(long incoming) {
    return census.unprotectedBytes() + incoming - backups.ownersPart(census.itemMemory());
  }

  private void begin() {
    tidyings = 0;
    evictions = 0;
    waits = 0;
    vainExpiryWalks = 0;
  }

  private boolean mayContinue(StepResult outcome) {
    if (outcome == StepResult.BUSY) {
      Latch.backOff(waits++);
      return waits < GIVE_UP;
    }
    return outcome == StepResult.PROGRESS;
  }

  private StepResult tidy(int now) {
    if (tidyings >= (evict ? TIDYING_STEPS : TIDYING_STEPS_WITHOUT_EVICTION)) {
      return StepResult.NOTHING;
    }
    StepResult outcome = compact(now);
    if (outcome == StepResult.NOTHING) {
      outcome = expire(now);
    }
    if (outcome == StepResult.PROGRESS) {
      tidyings++;
    }
    return outcome == StepResult.BUSY && evict && waits > PATIENCE ? StepResult.NOTHING : outcome;
  }

  private StepResult expire(int now) {
    if (vainExpiryWalks >= VAIN_EXPIRY_WALKS) {
      return StepResult.NOTHING;
    }
    // A sample can miss the last few, which the partition's own pass does not.
    int segment = victims.expired(now, !evict);
    long removed = segment == NONE ? self.stepExpiryPass(now) : sweep(segment, Mode.EXPIRE, now);
    if (segment == NONE && removed == 0) {
      return StepResult.NOTHING;
    }
    if (removed < 0) {
      return evict && waits > PATIENCE ? StepResult.NOTHING : StepResult.BUSY;
    }
    if (evict && removed < segments.size() / WORTH_EXPIRING) {
      vainExpiryWalks++;
    }
    return StepResult.PROGRESS;
  }

  private StepResult compact(int now) {
    long dead = census.deadBytes();
    if (!compaction.isDue(dead)) {
      return StepResult.NOTHING;
    }
    int segment = victims.deadest(compaction.threshold(dead), compaction.isWorthSearching(dead));
    if (segment == NONE) {
      return StepResult.NOTHING;
    }
    int gain = segments.deadBytes(segment);
    if (sweep(segment, Mode.COMPACT, now) < 0) {
      return StepResult.BUSY;
    }
    compaction.spend(gain);
    return StepResult.PROGRESS;
  }

  private StepResult evict(int segment, int now) {
    if (segment == NONE) {
      boolean outOfReach = census.liveBytes() > 0 || census.hasExtentsOutside(self);
      return outOfReach ? StepResult.BUSY : StepResult.NOTHING;
    }
    if (sweep(segment, victims.mode(), now) < 0) {
      return StepResult.BUSY;
    }
    evictions++;
    return StepResult.PROGRESS;
  }

  /** Returns the bytes removed, or -1 if the segment's latch is busy or it has changed hands. */
  private long sweep(int segment, Mode mode, int now) {
    int owner = segments.owner(segment);
    if (owner == Segments.NO_OWNER) {
      return -1;
    }
    Partition partition = partitions.get(owner);
    boolean borrowed = owner != self.index();
    if (borrowed && !partition.tryLock()) {
      return -1;
    }
    try {
      boolean unchanged =
          segments.owner(segment) == owner
              && (mode != Mode.EVICT_ALL || segments.queue(segment) == Queue.BACKUP);
      return unchanged ? partition.sweep(segment, mode, now) : -1;
    } finally {
      if (borrowed) {
        partition.unlock();
      }
    }
  }
}

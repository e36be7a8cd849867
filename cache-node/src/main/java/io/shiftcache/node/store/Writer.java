package io.shiftcache.node.store;

import static io.shiftcache.node.store.Segments.NONE;

import io.shiftcache.node.bytes.Blob;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Stores items in one partition, under its latch: in place if it can, or else in new memory. */
final class Writer {
  /** Index entries moved per insertion, so a resize ends before the load has risen by 2%. */
  private static final int RESIZE_STEP = 96;

  private final SegmentPool pool;
  private final Segments segments;
  private final Contents contents;
  private final Index index;
  private final Ledger ledger;
  private final EvictionPolicy policy;
  private final CasSequence casSequence;
  private final Reclaimer reclaimer;
  private final BackupShare backups;
  private final Contents.Obituary obituary;
  private final long notice;

  /** Unprotected bytes written since they were last checked against the owners' part. */
  private long unchecked;

  // What allocate() found, besides the record.
  private long cell;
  private int firstExtent;

  Writer(
      Partition partition,
      Shared shared,
      Reclaimer reclaimer,
      Contents.Obituary obituary,
      long notice) {
    this.pool = shared.pool();
    this.segments = pool.segments();
    this.contents = partition.contents();
    this.index = contents.index();
    this.ledger = contents.ledger();
    this.policy = partition.policy();
    this.casSequence = partition.casSequence();
    this.reclaimer = reclaimer;
    this.backups = shared.backups();
    this.obituary = obituary;
    this.notice = notice;
  }

  /**
   * Returns the key's item, with room for the value, these flags, CAS and state, and last accessed
   * now; the caller writes the value and expiry. Returns 0 if there is no memory.
   *
   * @param loan segments that hold the value already, and become the item's extents
   */
  long write(
      int slot,
      byte[] key,
      int keyOffset,
      int keyLength,
      int length,
      @Nullable Pin loan,
      int flags,
      long givenCas,
      int state,
      int now) {
    // Checked first: an exception halfway would leave a record that no walk could step over.
    Objects.checkFromIndexSize(keyOffset, keyLength, key.length);
    Objects.checkIndex(keyLength, Item.MAX_KEY_BYTES + 1);

    long hash = index.hash(key, keyOffset, keyLength);
    long old = index.find(hash, key, keyOffset, keyLength);
    long oldCas = old == 0 ? 0 : Item.cas(old);
    long cas = givenCas == Partition.NEXT_CAS ? casSequence.next(oldCas) : givenCas;
    int prefix = Item.prefixBytes(keyLength, flags, cas);
    boolean large = length > segments.size() - prefix;
    if (old != 0 && !large && fits(old, prefix, length)) {
      // It keeps its place in the queue, which may be the very end.
      Item.setShape(old, flags, cas, state, Math.max(1, Item.frequency(old)), length);
      contents.setLastAccess(old, now);
      return old;
    }

    Queue queue = queueFor(slot, hash, old);
    int frequency = old != 0 ? Item.frequency(old) : queue == Queue.MAIN ? 1 : 0;
    if (old != 0) {
      contents.unlink(old, slot, hash);
    }
    prefix += large ? Item.LARGE_BYTES : 0;
    int inline = large ? contents.values().remainder(prefix, length) : length;
    int extents = segments.toHold(length - inline);
    long item = allocate(hash, queue, prefix, inline, extents, loan, now);
    if (item == 0) {
      ledger.count(Ledger.Event.REFUSAL, 1);
      if (old != 0) {
        Item.setKey(notice, key, keyOffset, keyLength);
        Item.setShape(notice, 0, oldCas, 0, 0, 0);
        obituary.announce(notice, RemovalCause.EVICTED);
      }
      return 0;
    }
    Item.setKey(item, key, keyOffset, keyLength);
    Item.setShape(item, flags, cas, state, frequency, inline);
    if (large) {
      Item.setLarge(item, length, firstExtent);
    }
    ledger.noteTime(now);
    Item.setLastAccess(item, now);
    contents.link(item, slot, hash, cell, queue);
    return item;
  }

  /** A blob to be filled, for which this makes room as for a write. Null if it cannot. */
  @Nullable Blob lend(int length, int now) {
    int count = segments.toHold(length);
    do {
      int[] loan = pool.lend(count);
      if (loan != null) {
        return Pin.ofLoan(pool, loan, length);
      }
    } while (reclaimer.refillForLoan(pool.costOfLending(count), now));
    return null;
  }

  /**
   * The prefix may not grow, because the record may leave its segment right after it. A long value
   * may be pinned.
   */
  private static boolean fits(long old, int prefix, int length) {
    return !Item.isLarge(old)
        && Item.inlineLength(old) <= Blob.THRESHOLD
        && prefix <= Item.prefixBytes(old)
        && Item.align(prefix + length) == Item.recordBytes(old);
  }

  private Queue queueFor(int slot, long hash, long old) {
    if (backups.isReserved() && ledger.isProtected(slot)) {
      return Queue.BACKUP;
    }
    if (old == 0) {
      return policy.admit(hash);
    }
    return contents.queueOf(old) == Queue.PROBATION ? Queue.PROBATION : Queue.MAIN;
  }

  private long allocate(
      long hash, Queue queue, int prefix, int inline, int extents, @Nullable Pin loan, int now) {
    int recordBytes = Item.align(prefix + inline);
    // The record and the index may each need a segment too.
    int needed = extents + (extents == 0 ? 1 : 2);
    if (needed > pool.capacity()
        || !isWithinPart(queue, recordBytes + (long) extents * segments.size(), now)) {
      return 0;
    }
    index.resize(RESIZE_STEP);
    policy.ghosts().provideFor(index.count());
    do {
      cell = index.reserve(hash);
      if (cell != Index.NO_ROOM && takeExtents(extents, loan)) {
        long item = contents.log(queue).append(prefix, recordBytes, false);
        if (item != 0) {
          return item;
        }
        // A loan's segments are pinned, so this leaves them as they were.
        contents.releaseExtents(firstExtent, extents);
      }
    } while (reclaimer.refill((loan == null ? extents : pool.costOfAdopting(extents)) + 1, now));
    return 0;
  }

  private boolean takeExtents(int count, @Nullable Pin loan) {
    if (count == 0) {
      return true;
    }
    SegmentList extents = contents.extents();
    int last = extents.newest();
    if (!(loan == null ? pool.takeExtents(count, extents) : loan.giveTo(extents, count))) {
      return false;
    }
    firstExtent = last == NONE ? extents.oldest() : segments.next(last);
    return true;
  }

  /** The check reads every partition's counts, so it is made once per segment's worth of writes. */
  private boolean isWithinPart(Queue queue, long bytes, int now) {
    if (queue == Queue.BACKUP || !backups.isReserved()) {
      return true;
    }
    if (unchecked + bytes < segments.size()) {
      unchecked += bytes;
      return true;
    }
    boolean within = reclaimer.trimOwners(unchecked + bytes, now);
    unchecked = within ? 0 : segments.size();
    return within;
  }
}

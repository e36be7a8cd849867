package io.shiftcache.node.store;

import io.shiftcache.node.bytes.Blob;
import io.shiftcache.placement.Slots;
import java.util.BitSet;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The items of the slots whose low bits are this partition's index.
 *
 * <p>Everything but {@link #index} and the latch itself needs the latch. An item is a {@code long}
 * handle, 0 for none, that is valid until the partition is next changed or unlocked. A handle is an
 * address and is not checked. The setters change an item in place and keep its handle valid.
 */
public final class Partition {
  /** In place of a CAS value: the partition chooses one. */
  public static final long NEXT_CAS = 0;

  /** Index entries moved by a background step of a resize. */
  private static final int RESIZE_STEP = 4096;

  private final int index;
  private final int slotMask;
  private final Latch latch = new Latch();
  private final CasSequence casSequence = new CasSequence();
  private final SegmentPool pool;
  private final Contents contents;
  private final EvictionPolicy policy;
  private final Sweeper sweeper;
  private final ExpiryPass expiry;
  private final MemoryLimit limit;
  private final Reclaimer reclaimer;
  private final Writer writer;

  private RemovalListener listener = (_, _, _) -> {};
  private RemovalListener evictionListener = (_, _, _) -> {};

  Partition(int index, Shared shared, Ghosts ghosts, long notice) {
    Segments segments = shared.pool().segments();
    Contents.Obituary obituary = (item, cause) -> listener.removed(this, item, cause);
    this.index = index;
    this.pool = shared.pool();
    this.slotMask = -Slots.COUNT | (shared.config().partitions() - 1);
    this.contents = new Contents(index, shared, this::leaving);
    this.policy = new EvictionPolicy(ghosts, new SplittableRandom(~shared.config().seed() - index));
    this.sweeper = new Sweeper(segments, contents, policy, shared.backups());
    this.expiry = new ExpiryPass(segments, contents, sweeper);
    this.limit = shared.limit();
    this.reclaimer = new Reclaimer(this, shared);
    this.writer = new Writer(this, shared, reclaimer, obituary, notice);
  }

  public int index() {
    return index;
  }

  /** Not reentrant. Throws {@link IllegalStateException} once the store is closed. */
  public void lock() {
    latch.lock();
  }

  public boolean tryLock() {
    return latch.tryLock();
  }

  public void unlock() {
    latch.unlock();
  }

  /** Looks a key up without counting it as read. An expired item is removed, and is a miss. */
  public long find(byte[] key, int offset, int length, int now) {
    long hash = contents.index().hash(key, offset, length);
    long item = contents.index().find(hash, key, offset, length);
    if (item != 0 && Item.isExpired(item, now)) {
      contents.remove(item, hash, RemovalCause.EXPIRED, now);
      contents.ledger().count(Ledger.Event.EXPIRED_LOOKUP, 1);
      return 0;
    }
    return item;
  }

  /** Whether further reads would earn the item nothing with eviction. */
  public boolean isSaturated(long item) {
    return Item.frequency(item) >= EvictionPolicy.MAX_FREQUENCY;
  }

  /** Counts a read. A hot item is not written to, except once a second. */
  public void hit(long item, int now) {
    EvictionPolicy.bump(item);
    if (!Item.isFetched(item)) {
      Item.setState(item, Item.state(item) | ItemState.FETCHED);
    }
    contents.setLastAccess(item, now);
  }

  /**
   * Inserts or replaces the key, whose slot must be the given one. Returns 0 when out of memory;
   * any old value is then gone too, and has been reported as evicted. May remove items from any
   * partition to make room.
   */
  public long put(
      int slot,
      byte[] key,
      int keyOffset,
      int keyLength,
      byte[] value,
      int offset,
      int length,
      int flags,
      int expiresAt,
      long cas,
      int state,
      int now) {
    Objects.checkFromIndexSize(offset, length, value.length);
    long item =
        writer.write(own(slot), key, keyOffset, keyLength, length, null, flags, cas, state, now);
    if (item != 0) {
      contents.values().write(item, value, offset, length);
      written(item, expiresAt, now);
    }
    return item;
  }

  /** The same for a blob, whose whole segments become the item's if this store lent them. */
  public long put(
      int slot,
      byte[] key,
      int keyOffset,
      int keyLength,
      Blob value,
      int flags,
      int expiresAt,
      long cas,
      int state,
      int now) {
    Pin loan = Pin.claim(value, pool);
    int length = value.length();
    long item =
        writer.write(own(slot), key, keyOffset, keyLength, length, loan, flags, cas, state, now);
    if (item != 0) {
      contents.values().write(item, value, loan == null ? 0 : length - Item.inlineLength(item));
      written(item, expiresAt, now);
    }
    return item;
  }

  /** A blob to be filled, or null. May remove items from any partition to make room. */
  public @Nullable Blob allocate(int length, int now) {
    return writer.lend(length, now);
  }

  /** The item's value, which must be long enough for a blob, safe from whatever happens to it. */
  public Blob pin(long item) {
    if (Item.valueLength(item) <= Blob.THRESHOLD) {
      throw new IllegalArgumentException("a short value may be overwritten in place");
    }
    return Pin.ofItem(pool, contents.values(), item);
  }

  public void remove(long item) {
    contents.remove(item, contents.index().hashOf(item), RemovalCause.DELETED, 0);
  }

  /** Removes everything at once, without telling the listener. Slots stay protected. */
  public void clear() {
    contents.clear();
    policy.ghosts().provideFor(0);
  }

  /** Replaces the listener. */
  public void onRemoval(RemovalListener listener) {
    this.listener = listener;
  }

  /** A second listener, which hears only of items that are evicted to make room. */
  public void onEviction(RemovalListener listener) {
    evictionListener = listener;
  }

  private void leaving(long item, RemovalCause cause) {
    if (cause == RemovalCause.EVICTED) {
      evictionListener.removed(this, item, cause);
    }
    listener.removed(this, item, cause);
  }

  public int flags(long item) {
    return Item.flags(item);
  }

  public long cas(long item) {
    return Item.cas(item);
  }

  public int expiresAt(long item) {
    return Item.expiresAt(item);
  }

  /** The bits of {@link ItemState}. */
  public int state(long item) {
    return Item.state(item);
  }

  public int lastAccess(long item) {
    return contents.ledger().lastAccess(item);
  }

  /** The item's standing with eviction, which fits a byte. Worth carrying along in a handover. */
  public int frequency(long item) {
    return Item.frequency(item);
  }

  public int slot(long item) {
    return contents.slotOf(item);
  }

  public int keyLength(long item) {
    return Item.keyLength(item);
  }

  public int valueLength(long item) {
    return Item.valueLength(item);
  }

  /** The memory that the item takes, without its index entry. */
  public long footprint(long item) {
    return contents.values().footprint(item);
  }

  public void copyKey(long item, byte[] to, int offset) {
    Item.copyKey(item, to, offset);
  }

  public void copyValue(long item, int from, int length, byte[] to, int offset) {
    contents.values().read(item, from, length, to, offset);
  }

  public void copyValue(long item, int from, int length, long address) {
    contents.values().read(item, from, length, address);
  }

  public void setExpiresAt(long item, int expiresAt) {
    contents.setExpiresAt(item, expiresAt);
  }

  /**
   * False, with nothing changed, if the value has more than 32 bits and the item no room for it.
   */
  public boolean trySetCas(long item, long cas) {
    if (Item.isWide(cas) && !Item.hasWideCas(item)) {
      return false;
    }
    Item.setCas(item, cas == NEXT_CAS ? casSequence.next(Item.cas(item)) : cas);
    return true;
  }

  /** Has CAS values go on from this one. A new partition counts from 1. */
  public void restartCas(int after) {
    casSequence.restart(after);
  }

  public void setState(long item, int state) {
    Item.setState(item, state);
  }

  public void setLastAccess(long item, int time) {
    contents.setLastAccess(item, time);
  }

  public void setFrequency(long item, int frequency) {
    Item.setFrequency(item, Math.clamp(frequency, 0, EvictionPolicy.MAX_FREQUENCY));
  }

  /**
   * One step of a walk over the unexpired items of some slots. Start with cursor 0 and pass each
   * result back until it is 0; the latch may be released in between. An item that is there
   * throughout is visited exactly once. A step may visit none, and exceeds {@code maxItems} only to
   * finish keys with the same hash.
   */
  public long scan(long cursor, IntPredicate slots, int maxItems, int now, ItemVisitor visitor) {
    return SlotWalk.step(
        contents,
        cursor,
        slots,
        maxItems,
        (item, _) -> {
          if (Item.isExpired(item, now)) {
            return SlotWalk.VisitResult.PASSED_OVER;
          }
          visitor.visit(this, item);
          return SlotWalk.VisitResult.VISITED;
        });
  }

  /** The same walk as {@link #scan}, removing the items without telling the listener. */
  public long drop(long cursor, IntPredicate slots, int maxItems) {
    long next =
        SlotWalk.step(
            contents,
            cursor,
            slots,
            maxItems,
            (item, hash) -> {
              contents.unlink(item, contents.slotOf(item), hash);
              return SlotWalk.VisitResult.REMOVED;
            });
    resizeIndex();
    return next;
  }

  /** The items that this partition has in the slots. */
  public long itemCount(BitSet slots) {
    return contents.ledger().slots().items(slots::get);
  }

  /** The memory that those items take, headers included. */
  public long byteCount(BitSet slots) {
    return contents.ledger().slots().bytes(slots::get);
  }

  /**
   * Says which slots hold other owners' data; see {@link Store#reserveForBackups}. The partition
   * keeps the set itself, which must never change.
   */
  public void protect(BitSet slots) {
    if (contents.ledger().protect(slots)) {
      sweeper.reviewBackups();
    }
  }

  /** One bounded step of expiry, of resizing the index and of shrinking. True if more is due. */
  public boolean maintain(int now) {
    contents.ledger().noteTime(now);
    boolean expiring = expiry.step(now);
    policy.ghosts().provideFor(contents.index().count());
    boolean shrinking = limit.approach(reclaimer, now);
    return resizeIndex() || expiring || shrinking;
  }

  Latch latch() {
    return latch;
  }

  Contents contents() {
    return contents;
  }

  CasSequence casSequence() {
    return casSequence;
  }

  EvictionPolicy policy() {
    return policy;
  }

  boolean hasUnreviewedBackups() {
    return sweeper.hasUnreviewedBackups();
  }

  /** Returns the bytes removed. */
  long stepExpiryPass(int now) {
    long before = contents.ledger().bytes();
    expiry.step(now);
    return before - contents.ledger().bytes();
  }

  long sweep(int segment, Sweeper.Mode mode, int now) {
    long removed = sweeper.sweep(segment, mode, now);
    resizeIndex();
    return removed;
  }

  private void written(long item, int expiresAt, int now) {
    contents.setExpiresAt(item, expiresAt);
    contents.ledger().count(Ledger.Event.WRITE, 1);
    contents.ledger().noteTime(now);
  }

  private boolean resizeIndex() {
    if (contents.index().count() == 0) {
      contents.index().clear();
      return false;
    }
    return contents.index().resize(RESIZE_STEP);
  }

  private int own(int slot) {
    if ((slot & slotMask) != index) {
      throw new IllegalArgumentException("slot " + slot + " is not in partition " + index);
    }
    return slot;
  }
}

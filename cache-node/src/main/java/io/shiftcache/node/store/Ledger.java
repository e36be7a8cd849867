package io.shiftcache.node.store;

import java.util.BitSet;

/**
 * What a partition holds, in all and by slot, and what has happened to it. Written under the latch;
 * other threads read the totals without it, for estimates.
 */
final class Ledger {
  /** Things that are counted. */
  enum Event {
    WRITE,
    EVICTION,
    RECENT_EVICTION,
    UNFETCHED_EVICTION,
    EXPIRATION,
    UNFETCHED_EXPIRATION,
    EXPIRED_LOOKUP,
    REFUSAL,
    BYTE_MOVED
  }

  private final SlotCounts slots;
  private final long[] events = new long[Event.values().length];
  private final WorkingSet workingSet = new WorkingSet();

  private BitSet protectedSlots = new BitSet();
  private long bytes;
  private long protectedBytes;
  private int latestTime;

  Ledger(int partition, int partitions) {
    slots = new SlotCounts(partition, partitions);
  }

  void add(long item, int slot, long footprint) {
    change(item, slot, 1, footprint);
  }

  void subtract(long item, int slot, long footprint) {
    change(item, slot, -1, -footprint);
  }

  WorkingSet workingSet() {
    return workingSet;
  }

  long bytes() {
    return bytes;
  }

  long protectedBytes() {
    return protectedBytes;
  }

  SlotCounts slots() {
    return slots;
  }

  boolean isProtected(int slot) {
    return protectedSlots.get(slot);
  }

  /** True if some item has lost its protection. */
  boolean protect(BitSet next) {
    BitSet before = protectedSlots;
    protectedSlots = next;
    protectedBytes = slots.bytes(next::get);
    return slots.items(slot -> before.get(slot) && !next.get(slot)) > 0;
  }

  int latestTime() {
    return latestTime;
  }

  int lastAccess(long item) {
    return Item.lastAccess(item, latestTime);
  }

  /** Comes before any item is given this time as its last access. */
  void noteTime(int now) {
    latestTime = Math.max(latestTime, now);
  }

  @SuppressWarnings("EnumOrdinal") // An EnumMap would box the counts.
  void count(Event event, long times) {
    events[event.ordinal()] += times;
  }

  @SuppressWarnings("EnumOrdinal") // As above.
  long total(Event event) {
    return events[event.ordinal()];
  }

  void countRemoval(long item, RemovalCause cause, int now) {
    int unfetched = Item.isFetched(item) ? 0 : 1;
    if (cause == RemovalCause.EXPIRED) {
      count(Event.EXPIRATION, 1);
      count(Event.UNFETCHED_EXPIRATION, unfetched);
    } else if (cause == RemovalCause.EVICTED) {
      count(Event.EVICTION, 1);
      count(Event.UNFETCHED_EVICTION, unfetched);
      count(Event.RECENT_EVICTION, now - lastAccess(item) <= WorkingSet.WINDOW_SECONDS ? 1 : 0);
    }
  }

  /** Forgets the contents, but not the events or which slots are protected. */
  void clear() {
    slots.clear();
    workingSet.clear();
    bytes = 0;
    protectedBytes = 0;
  }

  private void change(long item, int slot, int items, long footprint) {
    slots.add(slot, items, footprint);
    bytes += footprint;
    if (isProtected(slot)) {
      protectedBytes += footprint;
    }
    workingSet.add(lastAccess(item), footprint);
  }
}

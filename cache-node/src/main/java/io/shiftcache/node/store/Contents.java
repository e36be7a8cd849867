package io.shiftcache.node.store;

/**
 * The items of one partition. Every change goes through here, and keeps the index, the logs and the
 * ledger in step. All under the partition's latch.
 */
final class Contents {
  /** Hears of a removal while the item can still be read. */
  interface Obituary {
    void announce(long item, RemovalCause cause);
  }

  private final SegmentPool pool;
  private final Segments segments;
  private final Values values;
  private final Index index;
  private final Ledger ledger;
  private final Log[] logs = new Log[Queue.COUNT];
  private final SegmentList extents;
  private final Obituary obituary;
  private final KeySlots slots;
  private final byte[] keyBuffer = new byte[Item.MAX_KEY_BYTES];

  /** No item expires before this. */
  private int earliestExpiry = Seconds.NEVER;

  /** The same for the items written, moved or seen since an {@link ExpiryPass} last began. */
  private int earliestSeen = Seconds.NEVER;

  Contents(int partition, Shared shared, Obituary obituary) {
    StoreConfig config = shared.config();
    this.pool = shared.pool();
    this.slots = shared.slots();
    this.segments = pool.segments();
    this.values = new Values(segments);
    this.index = new Index(pool, config.seed());
    this.ledger = new Ledger(partition, config.partitions());
    this.extents = new SegmentList(pool);
    this.obituary = obituary;
    for (Queue queue : Queue.values()) {
      logs[queue.code()] = new Log(pool, partition, queue);
    }
  }

  Values values() {
    return values;
  }

  Index index() {
    return index;
  }

  Ledger ledger() {
    return ledger;
  }

  SegmentList extents() {
    return extents;
  }

  Log log(Queue queue) {
    return logs[queue.code()];
  }

  Queue queueOf(long item) {
    return segments.queue(segments.containing(item));
  }

  int slotOf(long item) {
    Item.copyKey(item, keyBuffer, 0);
    return slots.of(keyBuffer, 0, Item.keyLength(item));
  }

  /** Enters a complete record, in the cell that the index reserved for it. */
  void link(long item, int slot, long hash, long cell, Queue queue) {
    long footprint = values.footprint(item);
    index.insert(hash, item, cell);
    log(queue).addItemBytes(footprint);
    ledger.add(item, slot, footprint);
  }

  void remove(long item, long hash, RemovalCause cause, int now) {
    obituary.announce(item, cause);
    ledger.countRemoval(item, cause, now);
    unlink(item, slotOf(item), hash);
  }

  /** Removes an item without telling anyone. */
  void unlink(long item, int slot, long hash) {
    long footprint = values.footprint(item);
    Log log = log(queueOf(item));
    index.remove(hash, item);
    log.addItemBytes(-footprint);
    ledger.subtract(item, slot, footprint);
    if (Item.isLarge(item)) {
      releaseExtents(Item.firstExtent(item), values.extentCount(item));
    }
    log.kill(item);
  }

  void releaseExtents(int first, int count) {
    for (int extent = first, left = count; left > 0; left--) {
      int next = segments.next(extent);
      extents.release(extent);
      extent = next;
    }
  }

  /** Moves an item to the young end of a queue. False if there is no memory to move it to. */
  boolean move(long item, Queue queue) {
    int bytes = Item.recordBytes(item);
    long moved = log(queue).append(Item.prefixBytes(item), bytes, true);
    if (moved == 0) {
      return false;
    }
    values.copyRecord(item, moved, bytes);
    index.replace(index.hashOf(item), item, moved);
    noteExpiry(moved, Item.expiresAt(moved));
    if (Item.isLarge(item)) {
      segments.setBorn(Item.firstExtent(item), pool.clock());
    }
    long footprint = values.footprint(item);
    Log from = log(queueOf(item));
    from.addItemBytes(-footprint);
    log(queue).addItemBytes(footprint);
    from.kill(item);
    ledger.count(Ledger.Event.BYTE_MOVED, bytes);
    return true;
  }

  void setLastAccess(long item, int time) {
    if (Item.wasAccessedAt(item, time)) {
      return;
    }
    int before = ledger.lastAccess(item);
    ledger.noteTime(time);
    Item.setLastAccess(item, time);
    int after = ledger.lastAccess(item);
    if (!WorkingSet.inSamePeriod(before, after)) {
      long footprint = values.footprint(item);
      ledger.workingSet().add(before, -footprint);
      ledger.workingSet().add(after, footprint);
    }
  }

  void setExpiresAt(long item, int expiresAt) {
    Item.setExpiresAt(item, expiresAt);
    noteExpiry(item, expiresAt);
  }

  void noteExpiry(long item, int expiresAt) {
    if (expiresAt != Seconds.NEVER) {
      int segment = segments.containing(item);
      segments.setEarliestExpiry(
          segment, Seconds.earlier(segments.earliestExpiry(segment), expiresAt));
      expectExpiry(expiresAt);
    }
  }

  int earliestExpiry() {
    return earliestExpiry;
  }

  void expectExpiry(int time) {
    earliestExpiry = Seconds.earlier(earliestExpiry, time);
    earliestSeen = Seconds.earlier(earliestSeen, time);
  }

  /** The pass must then {@link #expectExpiry} what each segment still holds. */
  void beginExpiryPass() {
    earliestSeen = Seconds.NEVER;
  }

  void endExpiryPass() {
    earliestExpiry = earliestSeen;
  }

  void clear() {
    for (Log log : logs) {
      log.clear();
    }
    extents.releaseAll();
    index.clear();
    ledger.clear();
    earliestExpiry = Seconds.NEVER;
  }
}

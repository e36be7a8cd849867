package io.shiftcache.node.store;

import static io.shiftcache.node.store.Segments.NONE;
import static org.assertj.core.api.Assertions.assertThat;

import io.shiftcache.node.bytes.Native;
import io.shiftcache.placement.Slots;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/** Recounts a quiet store from its records, and holds every other structure to the result. */
final class Audit {
  private static final List<BitSet> SLOT_SETS =
      IntStream.rangeClosed(0, 16)
          .mapToObj(bit -> NumberedCache.slotSet(slot -> ((slot | Slots.COUNT) & (1 << bit)) != 0))
          .toList();

  private final Store store;
  private final SegmentPool pool;
  private final Segments segments;
  private final BitSet claimed = new BitSet();
  private final int[] liveBytes;
  private final int[] slotItems = new int[Slots.COUNT];
  private final long[] slotBytes = new long[Slots.COUNT];

  private Audit(Store store) {
    this.store = store;
    this.pool = store.shared().pool();
    this.segments = pool.segments();
    this.liveBytes = new int[segments.count()];
  }

  static void check(Store store) {
    new Audit(store).checkAll();
  }

  private void checkAll() {
    int pages = 0;
    for (int i = 0; i < store.partitionCount(); i++) {
      check(store.partition(i));
      pages += store.partition(i).contents().index().pages();
      pages += store.partition(i).policy().ghosts().pages();
    }
    assertThat(claimed.cardinality() + pages + pool.spare())
        .as("segments in use plus spare ones")
        .isEqualTo(pool.capacity());
    for (int offset = 0; offset < segments.size(); offset += Long.BYTES) {
      require(Native.i64(segments.address(NONE) + offset) == 0, "segment 0 stays zero");
    }
  }

  private void check(Partition partition) {
    Contents contents = partition.contents();
    long extentsBefore = claimed.cardinality();
    for (Queue queue : Queue.values()) {
      checkLog(partition, queue);
      extentsBefore += contents.log(queue).list().size();
    }
    assertThat(claimed.cardinality() - extentsBefore)
        .as("extents of items")
        .isEqualTo(contents.extents().size());

    long items = 0;
    long bytes = 0;
    long protectedBytes = 0;
    for (int slot = partition.index(); slot < Slots.COUNT; slot += store.partitionCount()) {
      items += slotItems[slot];
      bytes += slotBytes[slot];
      protectedBytes += contents.ledger().isProtected(slot) ? slotBytes[slot] : 0;
    }
    checkSlotCounts(partition);
    assertThat(contents.ledger().bytes()).as("live bytes").isEqualTo(bytes);
    assertThat(contents.ledger().protectedBytes()).as("protected bytes").isEqualTo(protectedBytes);
    assertThat(contents.index().count()).as("index count").isEqualTo(items);
    assertThat(entries(contents.index())).as("index entries").isEqualTo(items);
  }

  /**
   * An item missed, or counted in the wrong slot, shows in the sum over all, or over those with
   * some one bit set.
   */
  private void checkSlotCounts(Partition partition) {
    for (BitSet slots : SLOT_SETS) {
      long items = 0;
      long bytes = 0;
      for (int slot = partition.index(); slot < Slots.COUNT; slot += store.partitionCount()) {
        if (slotItems[slot] > 0 && slots.get(slot)) {
          items += slotItems[slot];
          bytes += slotBytes[slot];
        }
      }
      require(partition.itemCount(slots) == items, "the item count of some slots");
      require(partition.byteCount(slots) == bytes, "the byte count of some slots");
    }
  }

  private void checkLog(Partition partition, Queue queue) {
    Log log = partition.contents().log(queue);
    long itemBytes = 0;
    long deadBytes = 0;
    int length = 0;
    int previous = NONE;
    int spill = 0;
    for (int segment = log.list().oldest(); segment != NONE; segment = segments.next(segment)) {
      claim(segment);
      require(segments.owner(segment) == partition.index(), "a segment knows its owner");
      require(segments.queue(segment) == queue, "a segment knows its queue");
      require(segments.previous(segment) == previous, "the list is linked both ways");
      require(segments.spill(segment) == spill, "a segment knows the record that runs into it");
      spill = 0;
      for (int offset = segments.first(segment), size;
          offset < segments.end(segment);
          offset += size) {
        long item = segments.address(segment) + offset;
        size = Item.recordBytes(item);
        if (!Item.isDead(item)) {
          int here = Math.min(size, segments.size() - offset);
          liveBytes[segment] += here;
          liveBytes[segments.next(segment)] += size - here;
          spill = here < size ? offset : 0;
          itemBytes += checkItem(partition.contents(), item);
        }
      }
      require(liveBytes[segment] > 0, "an empty segment goes back to the pool");
      require(liveBytes[segment] == segments.liveBytes(segment), "a segment's live bytes");
      deadBytes += segments.deadBytes(segment);
      previous = segment;
      length++;
    }
    require(spill == 0, "no record runs off the end of the log");
    assertThat(log.list().newest()).isEqualTo(previous);
    assertThat(log.list().size()).isEqualTo(length);
    assertThat(log.itemBytes()).as("bytes in %s", queue).isEqualTo(itemBytes);
    assertThat(log.deadBytes()).as("dead bytes in %s", queue).isEqualTo(deadBytes);
  }

  private long checkItem(Contents contents, long item) {
    byte[] key = new byte[Item.keyLength(item)];
    Item.copyKey(item, key, 0);
    Index index = contents.index();
    require(index.find(index.hashOf(item), key, 0, key.length) == item, "a record is indexed");
    int earliest = segments.earliestExpiry(segments.containing(item));
    require(Seconds.earlier(earliest, Item.expiresAt(item)) == earliest, "a segment's expiry");
    int bound = contents.earliestExpiry();
    require(Seconds.earlier(bound, Item.expiresAt(item)) == bound, "a partition's expiry");
    long footprint = Item.recordBytes(item);
    int extent = Item.isLarge(item) ? Item.firstExtent(item) : NONE;
    for (int left = Item.valueLength(item) - Item.inlineLength(item);
        left > 0;
        left -= segments.size()) {
      claim(extent);
      footprint += segments.size();
      extent = segments.next(extent);
    }
    slotItems[contents.slotOf(item)]++;
    slotBytes[contents.slotOf(item)] += footprint;
    return footprint;
  }

  private static long entries(Index index) {
    long entries = 0;
    for (long hash = 0; hash < index.hashLimit(); hash++) {
      hash = index.skipAbsent(hash);
      for (int n = 0; hash < index.hashLimit() && index.nth(hash, n) != 0; n++) {
        entries++;
      }
    }
    return entries;
  }

  private void claim(int segment) {
    require(segment != NONE && !claimed.get(segment), "a segment has one use");
    claimed.set(segment);
  }

  /** AssertJ is too slow to call for every record. */
  private static void require(boolean holds, String invariant) {
    if (!holds) {
      throw new AssertionError("broken: " + invariant);
    }
  }
}

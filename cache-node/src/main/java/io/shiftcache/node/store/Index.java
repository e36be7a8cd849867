package io.shiftcache.node.store;

import static io.shiftcache.node.store.IndexTable.VACANT;

import com.dynatrace.hash4j.hashing.Hasher64;
import com.dynatrace.hash4j.hashing.Hashing;
import io.shiftcache.node.bytes.Native;

/**
 * A partition's map from key to item: linear probing with the entries kept in order of hash (Amble
 * and Knuth, "Ordered hash tables", 1974).
 *
 * <pre>
 *  63  62                                              0
 *  +---+--------------------------+--------------------+
 *  | 0 | hash (27 to 32 bits)     | item's offset / 4  |
 *  +---+--------------------------+--------------------+
 * </pre>
 *
 * The order ends a miss as early as a hit, usually within one cache line even at 85% load, and only
 * an entry whose whole hash matches costs a visit to its item. It also makes a hash a position that
 * outlives any resize. So a scan's cursor is a hash, and a resize is a watermark that moves through
 * the hashes: those below it are in the new table, the rest in the old, whose pages are freed as it
 * passes. No resize needs room for two tables, or touches an item.
 */
final class Index {
  static final long NO_ROOM = -1;

  static final int GUESS_BYTES = 64;

  /** The vacant cells that one look for the next hash may cross. */
  private static final int GAP_LIMIT = 256;

  private final SegmentPool pool;
  private final Hasher64 hasher;
  private final long base;
  private final long offsets;
  private final int offsetBits;
  private final int hashBits;
  private final IndexSizing sizing;
  private final byte[] keyBuffer = new byte[Item.MAX_KEY_BYTES];

  /** Holds the hashes from the watermark up. The same as {@link #below} unless resizing. */
  private volatile IndexTable above;

  private volatile IndexTable below;

  private long watermark;
  private long count;

  @SuppressWarnings({"UnusedVariable", "unused"}) // Stored so that the compiler keeps the loads.
  private int touched;

  Index(SegmentPool pool, long seed) {
    Segments segments = pool.segments();
    this.offsets = ((long) segments.count() * segments.size()) >>> Item.ALIGNMENT_SHIFT;
    this.pool = pool;
    this.hasher = Hashing.komihash5_0(seed);
    this.base = segments.address(0);
    this.offsetBits = Long.SIZE - Long.numberOfLeadingZeros(offsets - 1);
    this.hashBits = Math.min(Integer.SIZE, Long.SIZE - 1 - offsetBits);
    this.sizing = new IndexSizing();
    this.above = new IndexTable(pool, hashBits, 1);
    this.below = above;
  }

  long count() {
    return count;
  }

  /** Any thread may ask, for an estimate. */
  int pages() {
    IndexTable old = above;
    IndexTable fresh = below;
    return old.mappedPages() + (fresh == old ? 0 : fresh.mappedPages());
  }

  /** One more than the greatest hash. */
  long hashLimit() {
    return 1L << hashBits;
  }

  long hash(byte[] key, int offset, int length) {
    return hasher.hashBytesToLong(key, offset, length) >>> (Long.SIZE - hashBits);
  }

  long hashOf(long item) {
    Item.copyKey(item, keyBuffer, 0);
    return hash(keyBuffer, 0, Item.keyLength(item));
  }

  long find(long hash, byte[] key, int offset, int length) {
    IndexTable table = tableOf(hash);
    for (long cell = table.seek(hash, hash << offsetBits); ; cell++) {
      long item = itemIn(table.get(cell), hash);
      if (item == 0) {
        return 0;
      }
      touched = Item.touch(item);
      if (Item.hasKey(item, key, offset, length)) {
        return item;
      }
    }
  }

  /** Where the hash's entry probably is, within {@link #GUESS_BYTES}. Needs no latch. */
  long guessEntry(long hash) {
    return tableOf(hash).homeAddress(hash);
  }

  /** Some address in the store, which is probably that of the hash's item, or 0. Needs no latch. */
  long guessItem(long hash, long entries) {
    long offset = 0;
    for (int at = 0; at < GUESS_BYTES; at += Long.BYTES) {
      // Without a branch: this is the offset if the hash matches, and larger than any if not.
      long rest = Native.i64(entries + at) ^ (hash << offsetBits);
      offset |= rest & (((rest >>> offsetBits) - 1) >> (Long.SIZE - 1));
    }
    return offset == 0 || offset >= offsets ? 0 : base + (offset << Item.ALIGNMENT_SHIFT);
  }

  /** The n-th of the items with this hash, or 0. */
  long nth(long hash, int n) {
    IndexTable table = tableOf(hash);
    return itemIn(table.get(table.seek(hash, hash << offsetBits) + n), hash);
  }

  /** Skips hashes that no item has. It may stop short, in a long gap, of one that some item has. */
  long skipAbsent(long hash) {
    IndexTable table = tableOf(hash);
    long limit = hash < watermark ? watermark : hashLimit();
    long cell = table.seek(hash, hash << offsetBits);
    for (long last = cell + GAP_LIMIT; table.get(cell) == VACANT; cell++) {
      if (cell >= table.homes()) {
        return limit;
      }
      if (cell == last) {
        return Math.min(limit, table.firstHashAfter(cell));
      }
    }
    return table.get(cell) >>> offsetBits;
  }

  /**
   * Loads the headers of the items in so many cells from this hash on. The loads do not depend on
   * each other, so their cache misses overlap, which those of a walk would not.
   */
  void prefetchFrom(long hash, int cells) {
    IndexTable table = tableOf(hash);
    long first = table.seek(hash, hash << offsetBits);
    int sum = 0;
    for (long cell = first; cell < Math.min(first + cells, table.homes()); cell++) {
      sum +=
          Item.keyLength(base + ((table.get(cell) & ~(-1L << offsetBits)) << Item.ALIGNMENT_SHIFT));
    }
    touched = sum;
  }

  /** Finds the cell that an {@link #insert} will fill, if nothing changes before it. */
  long reserve(long hash) {
    IndexTable table = tableOf(hash);
    long home = table.home(hash);
    long cell = table.firstVacant(home);
    sizing.noteRun(cell - home);
    return table.map(cell) ? cell : NO_ROOM;
  }

  void insert(long hash, long item, long reserved) {
    IndexTable table = tableOf(hash);
    long cell = reserved;
    for (long home = table.home(hash); cell > home; cell--) {
      long before = table.get(cell - 1);
      if (before >>> offsetBits <= hash) {
        break;
      }
      table.set(cell, before);
    }
    table.set(cell, entry(hash, item));
    count++;
  }

  void replace(long hash, long item, long moved) {
    IndexTable table = tableOf(hash);
    table.set(cellOf(table, hash, item), entry(hash, moved));
  }

  void remove(long hash, long item) {
    IndexTable table = tableOf(hash);
    long cell = cellOf(table, hash, item);
    for (long after = table.get(cell + 1);
        after != VACANT && table.home(after >>> offsetBits) <= cell;
        after = table.get(cell + 1)) {
      table.set(cell++, after);
    }
    table.set(cell, VACANT);
    count--;
  }

  void clear() {
    above.releaseAll();
    below.releaseAll();
    if (above != below || above.pageCount() > 1) {
      adopt(new IndexTable(pool, hashBits, 1));
    }
    count = 0;
  }

  /** Starts a resize if one is due, and moves about so many entries. True if it should go on. */
  boolean resize(int entries) {
    if (above == below) {
      int pages = sizing.pagesWanted(above, count);
      if (pages == above.pageCount()) {
        return false;
      }
      below = new IndexTable(pool, hashBits, pages);
    }
    boolean hadRoom = raiseWatermark(above, below, entries);
    if (watermark == hashLimit()) {
      above.releaseAll();
      adopt(below);
    } else {
      above.releaseBefore(above.home(watermark));
    }
    return hadRoom;
  }

  /** Moved entries stay in the old table too, where they sort before anything that is sought. */
  private boolean raiseWatermark(IndexTable old, IndexTable fresh, int entries) {
    long from = old.seek(watermark, watermark << offsetBits);
    long to = fresh.firstVacant(fresh.home(watermark));
    for (long stop = from + entries; from < stop; ) {
      long entry = old.get(from);
      if (entry == VACANT) {
        if (from >= old.homes() - 1) {
          watermark = hashLimit();
          return true;
        }
        if (++from == stop) {
          watermark = old.firstHashAfter(from - 1);
        }
        continue;
      }
      // Entries of one hash must all be on one side of the watermark.
      long hash = entry >>> offsetBits;
      to = Math.max(to, fresh.home(hash));
      int ties = 0;
      do {
        if (!fresh.map(to + ties)) {
          return false;
        }
      } while (itemIn(old.get(from + ++ties), hash) != 0);
      for (; ties > 0; ties--) {
        fresh.set(to++, old.get(from++));
      }
      watermark = hash + 1;
    }
    return true;
  }

  private void adopt(IndexTable table) {
    above = table;
    below = table;
    watermark = 0;
    sizing.reset();
  }

  private IndexTable tableOf(long hash) {
    return hash < watermark ? below : above;
  }

  private long cellOf(IndexTable table, long hash, long item) {
    long wanted = entry(hash, item);
    long cell = table.home(hash);
    for (long entry = table.get(cell); entry != wanted; entry = table.get(++cell)) {
      if (entry == VACANT) {
        throw new IllegalStateException("the item is not in this partition");
      }
    }
    return cell;
  }

  private long entry(long hash, long item) {
    return (hash << offsetBits) | ((item - base) >>> Item.ALIGNMENT_SHIFT);
  }

  /** The entry's item if it has this hash, or else 0. */
  private long itemIn(long entry, long hash) {
    return entry >>> offsetBits == hash && entry != VACANT
        ? base + ((entry ^ (hash << offsetBits)) << Item.ALIGNMENT_SHIFT)
        : 0;
  }
}

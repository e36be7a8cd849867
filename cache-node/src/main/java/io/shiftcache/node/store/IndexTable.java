package io.shiftcache.node.store;

import io.shiftcache.node.bytes.Native;
import java.util.Arrays;

/**
 * An array of 64-bit cells, paged over segments, with entries in ascending order of hash. An entry
 * is at its home cell, which is proportional to its hash, or after it with no gap between. Nothing
 * wraps around: a run at the end continues into one more page.
 *
 * <p>A page is taken from the pool when first written. Until then it is segment 0, all vacant.
 */
final class IndexTable {
  static final long VACANT = 0;

  private static final long UNMAPPED = 0;

  /** Cells after the last home, so that the last run seldom needs a page to itself. */
  private static final int OVERHANG = 48;

  private final SegmentPool pool;
  private final Segments segments;
  private final int hashBits;
  private final int pageShift;
  private final long base;
  private final int pageCount;
  private final long homes;

  /** Offsets in the store. The last is unmapped, so that every probe meets a vacant cell. */
  private long[] pages;

  private int mappedPages;
  private int releasedPages;

  IndexTable(SegmentPool pool, int hashBits, int pageCount) {
    this.pool = pool;
    this.segments = pool.segments();
    this.hashBits = hashBits;
    this.pageShift = Integer.numberOfTrailingZeros(segments.size() / Long.BYTES);
    this.base = segments.address(Segments.NONE);
    this.pageCount = pageCount;
    this.homes = ((long) pageCount << pageShift) - Math.min(OVERHANG, (1 << pageShift) / 8);
    this.pages = new long[pageCount + 2];
  }

  int pageCount() {
    return pageCount;
  }

  int mappedPages() {
    return mappedPages;
  }

  long homes() {
    return homes;
  }

  long home(long hash) {
    return Math.unsignedMultiplyHigh(hash << (Long.SIZE - hashBits), homes);
  }

  /** The least hash whose home is after the cell, which must be a home. */
  long firstHashAfter(long cell) {
    return Long.divideUnsigned(((cell + 1) << hashBits) + homes - 1, homes);
  }

  /** Without the latch it may be out of date, but is still within the store. */
  long homeAddress(long hash) {
    return address(home(hash));
  }

  long get(long cell) {
    return Native.i64(address(cell));
  }

  /** The cell's page must be mapped. */
  void set(long cell, long entry) {
    Native.put64(address(cell), entry);
  }

  /** The first cell from the home of a hash on that is vacant or holds at least the given entry. */
  long seek(long hash, long leastEntry) {
    long cell = home(hash);
    // Less one and unsigned, a vacant cell is the greatest of all, which saves a branch.
    while (((get(cell) - 1) & Long.MAX_VALUE) < leastEntry) {
      cell++;
    }
    return cell;
  }

  long firstVacant(long from) {
    long cell = from;
    while (get(cell) != VACANT) {
      cell++;
    }
    return cell;
  }

  /** Makes the cell writable. False if that needs a page and the pool has none. */
  boolean map(long cell) {
    int page = (int) (cell >>> pageShift);
    return pages[page] != UNMAPPED || mapPage(page);
  }

  /** Gives back the pages that lie wholly before the cell. They must never be written again. */
  void releaseBefore(long cell) {
    for (; releasedPages < cell >>> pageShift; releasedPages++) {
      release(releasedPages);
    }
  }

  void releaseAll() {
    for (int page = 0; page < pages.length; page++) {
      release(page);
    }
  }

  private boolean mapPage(int page) {
    int segment = pool.takeForIndex();
    if (segment == Segments.NONE) {
      return false;
    }
    if (page == pages.length - 1) {
      pages = Arrays.copyOf(pages, page + 2);
    }
    Native.zero(segments.address(segment), segments.size());
    pages[page] = segments.address(segment) - base;
    mappedPages++;
    return true;
  }

  private void release(int page) {
    if (pages[page] != UNMAPPED) {
      pool.release(segments.containing(base + pages[page]));
      pages[page] = UNMAPPED;
      mappedPages--;
    }
  }

  private long address(long cell) {
    return base + pages[(int) (cell >>> pageShift)] + (cell & ((1L << pageShift) - 1)) * Long.BYTES;
  }
}

package io.shiftcache.node.store;

import static java.lang.foreign.ValueLayout.JAVA_CHAR;

import io.shiftcache.node.bytes.Native;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/**
 * The places of {@link Ghosts}: some in memory of their own, and more in pages from the pool, which
 * only a partition of many small items needs.
 */
final class GhostTable {
  private final MemorySegment own;
  private final int ownPlaces;
  private final @Nullable SegmentPool pool;
  private final int pageShift;
  private final long[] pages;
  private int pageCount;

  private GhostTable(MemorySegment own, @Nullable SegmentPool pool, int pagePlaces, int mostPages) {
    this.own = own;
    this.pool = pool;
    ownPlaces = (int) (own.byteSize() / Character.BYTES);
    pageShift = Integer.numberOfTrailingZeros(pagePlaces);
    pages = new long[mostPages];
  }

  static GhostTable fixed(int places) {
    return new GhostTable(Arena.ofAuto().allocate(JAVA_CHAR, places), null, 1, 0);
  }

  static GhostTable growing(MemorySegment own, SegmentPool pool, int mostPages) {
    return new GhostTable(own, pool, pool.segments().size() / Character.BYTES, mostPages);
  }

  int places() {
    return ownPlaces + (pageCount << pageShift);
  }

  /** Any thread may ask, for an estimate. */
  int pages() {
    return pageCount;
  }

  /** Takes one page if it has too few places, or gives back those that it has far too many of. */
  void approach(int wanted) {
    if (pool == null) {
      return;
    }
    Segments segments = pool.segments();
    if (wanted > places() && pageCount < pages.length) {
      int segment = pool.takeForIndex();
      if (segment != Segments.NONE) {
        Native.zero(segments.address(segment), segments.size());
        pages[pageCount++] = segments.address(segment);
      }
    }
    while (pageCount > 0 && wanted + wanted / 2 <= places() - (1 << pageShift)) {
      pool.release(segments.containing(pages[--pageCount]));
    }
  }

  int get(int place) {
    return place < ownPlaces ? own.getAtIndex(JAVA_CHAR, place) : Native.u16(inPage(place));
  }

  void set(int place, int ghost) {
    if (place < ownPlaces) {
      own.setAtIndex(JAVA_CHAR, place, (char) ghost);
    } else {
      Native.put16(inPage(place), ghost);
    }
  }

  private long inPage(int place) {
    int paged = place - ownPlaces;
    return pages[paged >>> pageShift] + (long) (paged & ((1 << pageShift) - 1)) * Character.BYTES;
  }
}

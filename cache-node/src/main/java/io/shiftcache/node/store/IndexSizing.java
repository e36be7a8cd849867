package io.shiftcache.node.store;

/**
 * Decides when an index changes size. It grows by a sixteenth, not by doubling, so that it is
 * always nearly full: the memory that it does not take holds items.
 *
 * <p>The count of entries can mislead, because a drop in progress has emptied the low hashes and
 * left the high ones as dense as ever. So a very long run also makes the index grow, and it shrinks
 * only as far as its densest part allows.
 */
final class IndexSizing {
  private static final int GROW_AT_PERCENT = 85;
  private static final int SHRINK_AT_PERCENT = 50;
  private static final int SHRINK_TO_PERCENT = 75;

  /** At 85% load, about one insertion in ten billion meets a run this long. */
  private static final int OVERLONG_RUN = 2048;

  private static final int WINDOWS = 8;
  private static final int WINDOW_CELLS = 256;

  private boolean congested;
  private long reconsiderBelow = Long.MAX_VALUE;

  void noteRun(long length) {
    if (length > OVERLONG_RUN) {
      congested = true;
    }
  }

  void reset() {
    congested = false;
    reconsiderBelow = Long.MAX_VALUE;
  }

  int pagesWanted(IndexTable table, long count) {
    int pages = table.pageCount();
    if (congested || count * 100 > table.homes() * GROW_AT_PERCENT) {
      return pages + Math.ceilDiv(pages, 16);
    }
    if (pages == 1
        || count * 100 >= table.homes() * SHRINK_AT_PERCENT
        || count >= reconsiderBelow) {
      return pages;
    }
    reconsiderBelow = count - count / 8;
    long percent = Math.max(densestPercent(table), Math.ceilDiv(count * 100, table.homes()));
    return Math.clamp(Math.ceilDiv(pages * percent, SHRINK_TO_PERCENT), 1, pages);
  }

  private static long densestPercent(IndexTable table) {
    long cells = Math.min(WINDOW_CELLS, table.homes());
    long densest = 0;
    for (int window = 0; window < WINDOWS; window++) {
      long start = (table.homes() - cells) * window / (WINDOWS - 1);
      long occupied = 0;
      for (long cell = start; cell < start + cells; cell++) {
        occupied += table.get(cell) == IndexTable.VACANT ? 0 : 1;
      }
      densest = Math.max(densest, occupied);
    }
    return Math.ceilDiv(densest * 100, cells);
  }
}

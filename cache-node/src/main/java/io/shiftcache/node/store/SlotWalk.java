package io.shiftcache.node.store;

import java.util.function.IntPredicate;

/**
 * One bounded step through the items of some slots, in order of hash. The cursor is the next hash,
 * which means the same whatever has happened to the index or the logs since.
 */
final class SlotWalk {
  /** What a step did with an item. */
  enum VisitResult {
    VISITED,
    PASSED_OVER,
    REMOVED
  }

  /** Deals with an item of one of the slots. */
  interface Action {
    VisitResult apply(long item, long hash);
  }

  /** A step looks at no more than this many hashes per item asked for. */
  private static final int LOOKS_PER_ITEM = 16;

  private static final int PREFETCH_EVERY = 16;

  private SlotWalk() {}

  /** Returns the next cursor, or 0 at the end. */
  static long step(
      Contents contents, long cursor, IntPredicate slots, int maxItems, Action action) {
    Index index = contents.index();
    long hash = cursor;
    long wanted = Math.max(1, maxItems);
    for (long looks = wanted * LOOKS_PER_ITEM; looks > 0 && wanted > 0; looks--, hash++) {
      hash = hash < index.hashLimit() ? index.skipAbsent(hash) : hash;
      if (hash >= index.hashLimit()) {
        return 0;
      }
      if (looks % PREFETCH_EVERY == 0) {
        index.prefetchFrom(hash, 2 * PREFETCH_EVERY);
      }
      int kept = 0;
      for (long item = index.nth(hash, 0); item != 0; item = index.nth(hash, kept)) {
        VisitResult outcome =
            slots.test(contents.slotOf(item)) ? action.apply(item, hash) : VisitResult.PASSED_OVER;
        kept += outcome == VisitResult.REMOVED ? 0 : 1;
        wanted -= outcome == VisitResult.PASSED_OVER ? 0 : 1;
      }
    }
    return hash;
  }
}

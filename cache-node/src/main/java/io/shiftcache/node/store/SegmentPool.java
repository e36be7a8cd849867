package io.shiftcache.node.store;

import static io.shiftcache.node.store.Segments.NONE;

import java.util.Arrays;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The node's free segments. Thread-safe. Used segments go out again before fresh ones, so memory is
 * touched only as the contents grow.
 *
 * <p>Freeing a segment can mean moving its survivors to another first, so a few are held back from
 * new items.
 *
 * <p>A blob <em>pins</em> segments, which keeps them from being used again. One that is pinned and
 * in no partition is <em>lent</em>. The pool has some segments more than the memory limit for that,
 * but they are not particular ones: a value enters or leaves the store by a change of counts.
 *
 * <p>Under a lowered limit, free segments are <em>withheld</em>, and their memory goes back to the
 * system.
 */
final class SegmentPool {
  /** Among a segment's pins. */
  private static final int LENT = Integer.MIN_VALUE;

  private final Segments segments;
  private final int reserve;
  private final int forLoans;
  private final Runnable grown;
  private final Latch latch = new Latch();
  private int recycled = NONE;
  private int discarded = NONE;
  private int free;
  private boolean closed;
  private volatile int touched = 1;
  private volatile int lent;
  private volatile int pinnedInAll;
  private volatile int clock;
  private volatile int withheld;
  private volatile int toWithhold;

  /** The free segments that are neither withheld nor kept for loans. */
  private volatile int available;

  /** {@code grown} hears of each segment that is used for the first time. */
  SegmentPool(Segments segments, int partitions, int forLoans, Runnable grown) {
    this.segments = segments;
    this.reserve = 12 + partitions / 2;
    this.forLoans = forLoans;
    this.grown = grown;
    count(segments.count() - 1, 0);
  }

  Segments segments() {
    return segments;
  }

  /** The segments that items and indexes can hold at once. */
  int capacity() {
    return segments.count() - 1 - reserve - forLoans - withheld;
  }

  /**
   * Says how many segments to do without. Fewer takes effect at once, more by {@link #withhold}.
   */
  void doWithout(int count) {
    latch.lock();
    try {
      toWithhold = count;
      withheld = Math.min(withheld, count);
      count(0, 0);
    } finally {
      latch.unlock();
    }
  }

  /** The segments that are yet to be withheld. */
  int overLimit() {
    return toWithhold - withheld;
  }

  /**
   * Withholds spare segments, up to so many. Those that have been used are shown to {@code
   * discard}.
   */
  void withhold(int most, IntConsumer discard) {
    latch.lock();
    try {
      int count = Math.min(most, Math.min(overLimit(), spare()));
      for (int i = 0; i < count && recycled != NONE; i++) {
        int segment = pop();
        discard.accept(segment);
        segments.setNext(segment, discarded);
        discarded = segment;
      }
      int now = withheld + Math.max(0, count);
      withheld = now;
      count(0, 0);
    } finally {
      latch.unlock();
    }
  }

  /** The segments that new items may take; negative while the reserve is drawn on. */
  int spare() {
    return available - reserve;
  }

  int lent() {
    return lent;
  }

  /** The segments that blobs hold, whether or not items do too. */
  int pinned() {
    return pinnedInAll;
  }

  /** The lent segments that items would otherwise have. */
  int borrowed() {
    return Math.max(0, lent - forLoans);
  }

  /** How many spare segments it takes to lend so many. */
  int costOfLending(int count) {
    return Math.clamp((long) lent + count - forLoans, 0, count);
  }

  /** How many spare segments it takes to {@link #adopt} so many. */
  int costOfAdopting(int count) {
    return Math.max(0, count - borrowed());
  }

  /** No segment with this number or a higher one has ever been used. */
  int touched() {
    return touched;
  }

  /** The number of segments handed out, which is the time that ages are measured in. It wraps. */
  int clock() {
    return clock;
  }

  int takeForNewItem() {
    return take(reserve);
  }

  int takeForIndex() {
    return take(reserve / 2);
  }

  int takeForSurvivor() {
    return take(0);
  }

  /** Takes all or none, so that two large writes cannot each hold half of what both need. */
  boolean takeExtents(int count, SegmentList into) {
    latch.lock();
    try {
      if (spare() < count) {
        return false;
      }
      for (int i = 0; i < count; i++) {
        into.add(stamp(pop()));
      }
      count(-count, 0);
      return true;
    } finally {
      latch.unlock();
    }
  }

  /** Returns pinned segments in the order of their addresses, or null if there are too few. */
  int @Nullable [] lend(int count) {
    int[] loan = new int[count];
    latch.lock();
    try {
      if (costOfLending(count) > Math.max(0, spare())) {
        return null;
      }
      for (int i = 0; i < count; i++) {
        loan[i] = pop();
        segments.setPins(loan[i], LENT | 1);
      }
      count(-count, count);
      countPinned(count);
    } finally {
      latch.unlock();
    }
    Arrays.sort(loan);
    return loan;
  }

  /** Makes the first segments of a loan a partition's, if there is room. They stay pinned. */
  boolean adopt(int[] loan, int count, SegmentList into) {
    latch.lock();
    try {
      if (costOfAdopting(count) > Math.max(0, spare())) {
        return false;
      }
      for (int i = 0; i < count; i++) {
        segments.setPins(loan[i], segments.pins(loan[i]) & ~LENT);
        into.add(stamp(loan[i]));
      }
      count(0, -count);
      return true;
    } finally {
      latch.unlock();
    }
  }

  /** The caller holds the latch of their partition. */
  void pin(int[] pinned, int count) {
    latch.lock();
    try {
      int first = 0;
      for (int i = 0; i < count; i++) {
        int pins = segments.pins(pinned[i]);
        segments.setPins(pinned[i], pins + 1);
        first += pins == 0 ? 1 : 0;
      }
      countPinned(first);
    } finally {
      latch.unlock();
    }
  }

  void unpin(int[] pinned, int count) {
    latch.lock();
    try {
      int freed = 0;
      int last = 0;
      for (int i = 0; i < count && !closed; i++) {
        int pins = segments.pins(pinned[i]) - 1;
        segments.setPins(pinned[i], pins == LENT ? 0 : pins);
        last += (pins & ~LENT) == 0 ? 1 : 0;
        if (pins == LENT) {
          push(pinned[i]);
          freed++;
        }
      }
      count(freed, -freed);
      countPinned(-last);
    } finally {
      latch.unlock();
    }
  }

  void release(int segment) {
    segments.reset(segment);
    latch.lock();
    try {
      int pins = segments.pins(segment);
      if (pins == 0) {
        push(segment);
        count(1, 0);
      } else {
        segments.setPins(segment, pins | LENT);
        count(0, 1);
      }
    } finally {
      latch.unlock();
    }
  }

  /** The memory is about to be unmapped, and blobs may still be released. */
  void close() {
    latch.lock();
    closed = true;
    latch.unlock();
  }

  private int take(int leaving) {
    latch.lock();
    try {
      if (available <= leaving) {
        return NONE;
      }
      count(-1, 0);
      return stamp(pop());
    } finally {
      latch.unlock();
    }
  }

  private void push(int segment) {
    segments.setNext(segment, recycled);
    recycled = segment;
  }

  private int pop() {
    int segment = recycled;
    if (segment != NONE) {
      recycled = segments.next(segment);
    } else if (discarded != NONE) {
      segment = discarded;
      discarded = segments.next(segment);
    } else {
      segment = touched;
      touched = segment + 1;
      grown.run();
    }
    return segment;
  }

  private int stamp(int segment) {
    int now = clock + 1;
    clock = now;
    segments.setBorn(segment, now);
    return segment;
  }

  private void countPinned(int more) {
    int now = pinnedInAll + more;
    pinnedInAll = now;
  }

  private void count(int freed, int newlyLent) {
    int nowLent = lent + newlyLent;
    free += freed;
    if (newlyLent != 0) {
      lent = nowLent;
    }
    available = free - withheld - Math.max(0, forLoans - nowLent);
  }
}

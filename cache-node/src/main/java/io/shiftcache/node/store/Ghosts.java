package io.shiftcache.node.store;

/**
 * Remembers keys that were evicted lately. Each key has one place, and overwrites whatever was
 * there, so a ghost lasts on average as many evictions as there are places in use. That number
 * follows the partition's item count.
 *
 * <pre>
 *  15            6  5      1     0
 *  +-------------+---------+------------+
 *  | fingerprint |  tick   | from main  |
 *  +-------------+---------+------------+
 * </pre>
 *
 * The tick is a coarse count of evictions from that queue, which tells how narrowly the key missed
 * staying.
 */
final class Ghosts {
  /** What is known of a key that is not in the store. */
  enum Memory {
    NOTHING,
    EVICTED,
    JUST_LEFT_PROBATION,
    JUST_LEFT_MAIN
  }

  private static final int FROM_MAIN = 1;
  private static final int TICK_SHIFT = 1;
  private static final int TICK_MASK = 31;
  private static final int FINGERPRINT_SHIFT = 6;
  private static final int FINGERPRINT_MASK = 1023;

  private static final int MIN_PLACES = 16;
  private static final int PLACES_PER_TEN_ITEMS = 7;
  private static final int TICKS_PER_TURNOVER = 32;

  private final GhostTable table;
  private int most;
  private int least;

  /** Both by the from-main bit. */
  private final int[] ticks = new int[2];

  private final long[] sinceTick = new long[2];
  private long evictionsPerTick;

  /** Zero until the first eviction, so that the memory is not touched before. */
  private int places;

  Ghosts(GhostTable table, long mostBytes) {
    this.table = table;
    limit(mostBytes, 1);
  }

  /** With memory of their own. */
  static Ghosts forItems(int items) {
    int places = Math.max(MIN_PLACES, items);
    return new Ghosts(GhostTable.fixed(places), (long) places * Character.BYTES);
  }

  /** Stands in for the ghosts of so many partitions, which have so many bytes in all. */
  void limit(long bytes, double partitions) {
    most = Math.clamp(bytes / Character.BYTES, MIN_PLACES, Integer.MAX_VALUE / 2);
    least = Math.clamp((long) (MIN_PLACES * partitions), 1, most);
  }

  int pages() {
    return table.pages();
  }

  /** Has the memory follow the item count, so that it is there before the first eviction. */
  void provideFor(long items) {
    table.approach(placesFor(items));
    places = Math.min(places, table.places());
  }

  /** Follows the item count loosely, because a change of size forgets most ghosts. */
  void fit(long items) {
    int wanted = Math.min(placesFor(items), table.places());
    if (wanted > places + places / 2 || wanted < places - places / 3) {
      places = wanted;
    }
    evictionsPerTick = items / TICKS_PER_TURNOVER;
  }

  void add(long hash, Queue left) {
    int from = left == Queue.PROBATION ? 0 : FROM_MAIN;
    if (++sinceTick[from] >= evictionsPerTick) {
      sinceTick[from] = 0;
      ticks[from] = (ticks[from] + 1) & TICK_MASK;
    }
    int ghost = (fingerprint(hash) << FINGERPRINT_SHIFT) | (ticks[from] << TICK_SHIFT) | from;
    table.set(place(hash), ghost);
  }

  Memory take(long hash) {
    if (places == 0) {
      return Memory.NOTHING;
    }
    int place = place(hash);
    int ghost = table.get(place);
    if (ghost >>> FINGERPRINT_SHIFT != fingerprint(hash)) {
      return Memory.NOTHING;
    }
    table.set(place, 0);
    int from = ghost & FROM_MAIN;
    if (((ticks[from] - (ghost >>> TICK_SHIFT)) & TICK_MASK) > 1) {
      return Memory.EVICTED;
    }
    return from == FROM_MAIN ? Memory.JUST_LEFT_MAIN : Memory.JUST_LEFT_PROBATION;
  }

  private int placesFor(long items) {
    return Math.clamp(items * PLACES_PER_TEN_ITEMS / 10, least, most);
  }

  /** Scrambled, because a hash is shorter than a word. */
  private int place(long hash) {
    return (int) Math.unsignedMultiplyHigh(hash * 0x9e3779b97f4a7c15L, places);
  }

  /** Never 0, which is an empty place. */
  private static int fingerprint(long hash) {
    return Math.max(1, (int) hash & FINGERPRINT_MASK);
  }
}

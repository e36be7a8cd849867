package io.shiftcache.node.sizing;

import java.util.Arrays;

/**
 * A fixed number of entries, each the state of one key in every miniature, found by its hash. An
 * entry's words lie together, and its number fits 16 bits.
 *
 * <pre>
 *  0      2      3          4        5        6             10                  14
 *  +------+------+----------+--------+--------+-------------+-------------------+
 *  | hash | size | lifetime | kept   | states | expiry in   | previous and next |
 *  |      |      |          | until  |        | each        | in each           |
 *  +------+------+----------+--------+--------+-------------+-------------------+
 * </pre>
 */
final class SampledKeys {
  static final int NONE = 0;
  static final int MINIATURES = Estimates.OTHER_SCALES.size();

  /** The width of an entry's state in one miniature, which is 0 if that does not hold it. */
  static final int STATE_BITS = 5;

  private static final int HASH = 0;
  private static final int SIZE = 2;
  private static final int LIFETIME = 3;
  private static final int KEPT_UNTIL = 4;
  private static final int STATES = 5;
  private static final int EXPIRY = 6;
  private static final int LINKS = EXPIRY + MINIATURES;
  private static final int WORDS = LINKS + MINIATURES;

  private static final int STATE_MASK = (1 << STATE_BITS) - 1;
  private static final int AWAITS_REFILL = 1 << (MINIATURES * STATE_BITS);

  private final int capacity;
  private final int[] words;

  /** Entries by linear probing, at most half full. */
  private final char[] places;

  private int count;
  private int touched;

  /** Entries that were removed, chained through their lifetime. */
  private int free;

  @SuppressWarnings("UnusedVariable") // Keeps the compiler from dropping the reads.
  private int prefetched;

  SampledKeys(int capacity) {
    this.capacity = capacity;
    words = new int[(capacity + 1) * WORDS];
    places = new char[2 * capacity];
  }

  int capacity() {
    return capacity;
  }

  int count() {
    return count;
  }

  /** No entry has a higher number. */
  int last() {
    return touched;
  }

  /** Reads where the key probably is. It has no branch, so the next call need not wait for it. */
  void prefetch(long hash) {
    int entry = places[home(hash)];
    prefetched += get(entry, 0) + get(entry, WORDS - 1);
  }

  int find(long hash) {
    for (int place = home(hash); ; place = after(place)) {
      int entry = places[place];
      if (entry == NONE || hash(entry) == hash) {
        return entry;
      }
    }
  }

  /** The key must be absent, and the table not full. */
  int add(long hash) {
    int entry = free == NONE ? ++touched : free;
    free = lifetime(entry);
    set(entry, HASH, (int) (hash >>> Integer.SIZE));
    set(entry, HASH + 1, (int) hash);
    setLifetime(entry, 0);
    int place = home(hash);
    while (places[place] != NONE) {
      place = after(place);
    }
    places[place] = (char) entry;
    count++;
    return entry;
  }

  /** Removes an entry that is in no queue, and moves up those that had probed past it. */
  void remove(int entry) {
    int gap = home(hash(entry));
    while (places[gap] != entry) {
      gap = after(gap);
    }
    for (int place = after(gap); places[place] != NONE; place = after(place)) {
      if (distance(home(hash(places[place])), place) >= distance(gap, place)) {
        places[gap] = places[place];
        gap = place;
      }
    }
    places[gap] = NONE;
    Arrays.fill(words, entry * WORDS, (entry + 1) * WORDS, 0);
    setLifetime(entry, free);
    free = entry;
    count--;
  }

  long hash(int entry) {
    return (long) get(entry, HASH) << Integer.SIZE | Integer.toUnsignedLong(get(entry, HASH + 1));
  }

  int size(int entry) {
    return get(entry, SIZE);
  }

  void setSize(int entry, int bytes) {
    set(entry, SIZE, bytes);
  }

  /** The seconds that a client gives the key when it writes it, or 0 for ever. */
  int lifetime(int entry) {
    return get(entry, LIFETIME);
  }

  void setLifetime(int entry, int seconds) {
    set(entry, LIFETIME, seconds);
  }

  /**
   * When the real item expires, or 0. Until then the entry keeps the lifetime for miniatures in
   * which the key has expired sooner.
   */
  int keptUntil(int entry) {
    return get(entry, KEPT_UNTIL);
  }

  void setKeptUntil(int entry, int time) {
    set(entry, KEPT_UNTIL, time);
  }

  boolean isHeld(int entry) {
    return (get(entry, STATES) & ~AWAITS_REFILL) != 0 || keptUntil(entry) != 0;
  }

  /** Whether the last read of the key missed in the real store. */
  boolean awaitsRefill(int entry) {
    return (get(entry, STATES) & AWAITS_REFILL) != 0;
  }

  void setAwaitsRefill(int entry, boolean awaits) {
    set(entry, STATES, (get(entry, STATES) & ~AWAITS_REFILL) | (awaits ? AWAITS_REFILL : 0));
  }

  int state(int entry, int miniature) {
    return (get(entry, STATES) >>> (miniature * STATE_BITS)) & STATE_MASK;
  }

  void setState(int entry, int miniature, int state) {
    int shift = miniature * STATE_BITS;
    set(entry, STATES, (get(entry, STATES) & ~(STATE_MASK << shift)) | (state << shift));
  }

  int expiresAt(int entry, int miniature) {
    return get(entry, EXPIRY + miniature);
  }

  void setExpiresAt(int entry, int miniature, int time) {
    set(entry, EXPIRY + miniature, time);
  }

  int previous(int entry, int miniature) {
    return get(entry, LINKS + miniature) >>> Character.SIZE;
  }

  int next(int entry, int miniature) {
    return (char) get(entry, LINKS + miniature);
  }

  void setLinks(int entry, int miniature, int previous, int next) {
    set(entry, LINKS + miniature, previous << Character.SIZE | next);
  }

  private int home(long hash) {
    return (int) Math.unsignedMultiplyHigh(hash * 0x9e3779b97f4a7c15L, places.length);
  }

  private int after(int place) {
    return place + 1 == places.length ? 0 : place + 1;
  }

  private int distance(int from, int to) {
    return to >= from ? to - from : to + places.length - from;
  }

  private int get(int entry, int field) {
    return words[entry * WORDS + field];
  }

  private void set(int entry, int field, int value) {
    words[entry * WORDS + field] = value;
  }
}

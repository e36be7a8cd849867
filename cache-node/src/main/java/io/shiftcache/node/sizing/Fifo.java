package io.shiftcache.node.sizing;

import static io.shiftcache.node.sizing.SampledKeys.NONE;

/** One queue of one miniature, linked through the entries. */
final class Fifo {
  private final SampledKeys keys;
  private final int miniature;
  private int oldest = NONE;
  private int newest = NONE;
  private int count;
  private long bytes;

  Fifo(SampledKeys keys, int miniature) {
    this.keys = keys;
    this.miniature = miniature;
  }

  int oldest() {
    return oldest;
  }

  int count() {
    return count;
  }

  long bytes() {
    return bytes;
  }

  void addBytes(long change) {
    bytes += change;
  }

  void add(int entry) {
    join(newest, entry);
    join(entry, NONE);
    count++;
    bytes += keys.size(entry);
  }

  void remove(int entry) {
    join(keys.previous(entry, miniature), keys.next(entry, miniature));
    count--;
    bytes -= keys.size(entry);
  }

  private void join(int older, int newer) {
    if (older == NONE) {
      oldest = newer;
    } else {
      keys.setLinks(older, miniature, keys.previous(older, miniature), newer);
    }
    if (newer == NONE) {
      newest = older;
    } else {
      keys.setLinks(newer, miniature, older, keys.next(newer, miniature));
    }
  }
}

package io.shiftcache.node.store;

import io.shiftcache.node.bytes.Native;

/**
 * Brings the index entries and records of a batch of keys into the CPU's cache, so that the lookups
 * which follow do not wait for memory one after another. One per thread; it takes no latch.
 *
 * <p>Java has no prefetch instruction, but a processor overlaps plain loads that do not depend on
 * each other. So it loads in tight loops: every key's index entry, then every key's record. What it
 * reads may be changing, but is used only to guess addresses, and those all lie within the store.
 * It must not be used once the store is closed.
 */
public final class Prefetcher {
  /** The most keys in a batch. */
  public static final int CAPACITY = 64;

  private final Store store;
  private final Index[] indexes = new Index[CAPACITY];
  private final long[] hashes = new long[CAPACITY];
  private final long[] addresses = new long[CAPACITY];

  private int size;

  @SuppressWarnings({"UnusedVariable", "unused"}) // Stored so that the compiler keeps the loads.
  private long loaded;

  public Prefetcher(Store store) {
    this.store = store;
  }

  public boolean isFull() {
    return size == CAPACITY;
  }

  /** Adds a key to the batch, which must not be full. */
  public void add(int slot, byte[] key, int offset, int length) {
    Index index = store.partitionOf(slot).contents().index();
    long hash = index.hash(key, offset, length);
    indexes[size] = index;
    hashes[size] = hash;
    addresses[size] = index.guessEntry(hash);
    size++;
  }

  /** Loads the batch and starts a new one. */
  public void run() {
    long sum = 0;
    for (int i = 0; i < size; i++) {
      sum += Native.i64(addresses[i]) + Native.i64(addresses[i] + Index.GUESS_BYTES - Long.BYTES);
    }
    int found = 0;
    for (int i = 0; i < size; i++) {
      long item = indexes[i].guessItem(hashes[i], addresses[i]);
      addresses[found] = item;
      found += item == 0 ? 0 : 1;
    }
    for (int i = 0; i < found; i++) {
      sum += Native.u8(addresses[i]) + Item.touch(addresses[i]);
    }
    loaded = sum;
    size = 0;
  }
}

package io.shiftcache.node.store;

import io.shiftcache.node.bytes.Blob;
import io.shiftcache.placement.Slots;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Drives a store as a worker would, with 20-byte keys made from numbers. Audits it on closing. */
final class NumberedCache implements AutoCloseable {
  static final int KEY_BYTES = 20;
  static final long MIB = 1 << 20;

  final Store store;
  int now = 1_000_000;

  /** And-ed with every key's slot, to skew the keys. */
  int slotMask = Slots.COUNT - 1;

  private final byte[] key = new byte[KEY_BYTES];
  private byte[] filler = new byte[0];

  NumberedCache(long bytes, int partitions) {
    this(bytes, partitions, true);
  }

  NumberedCache(long bytes, int partitions, boolean evict) {
    store =
        new Store(
            new StoreConfig(bytes, partitions, 128 << 20, evict, 1),
            _ -> {},
            NumberedCache::leadingSlot);
  }

  static BitSet slotSet(IntPredicate slots) {
    return IntStream.range(0, Slots.COUNT)
        .filter(slots)
        .collect(BitSet::new, BitSet::set, BitSet::or);
  }

  static int number(Partition partition, long item) {
    byte[] key = new byte[KEY_BYTES];
    partition.copyKey(item, key, 0);
    return Integer.parseInt(new String(key, 2, KEY_BYTES - 2, StandardCharsets.US_ASCII));
  }

  int slot(int number) {
    Arrays.fill(key, (byte) '0');
    for (int at = KEY_BYTES - 1, rest = number; rest > 0; at--, rest /= 10) {
      key[at] = (byte) ('0' + rest % 10);
    }
    int slot = Slots.of(key) & slotMask;
    key[0] = (byte) (slot >> 8);
    key[1] = (byte) slot;
    return slot;
  }

  /** Here a key begins with its slot. */
  private static int leadingSlot(byte[] key, int offset, int length) {
    return (key[offset] & 0xff) << 8 | (key[offset + 1] & 0xff);
  }

  boolean set(int number, int length) {
    return set(number, length, Seconds.NEVER);
  }

  boolean set(int number, int length, int expiresAt) {
    if (filler.length < length) {
      filler = new byte[length];
    }
    return set(number, filler, length, expiresAt);
  }

  boolean set(int number, byte[] value, int length, int expiresAt) {
    int slot = slot(number);
    Partition partition = store.partitionOf(slot);
    partition.lock();
    try {
      return partition.put(slot, key, 0, KEY_BYTES, value, 0, length, 0, expiresAt, 1, 0, now) != 0;
    } finally {
      partition.unlock();
    }
  }

  boolean set(int number, Blob value) {
    int slot = slot(number);
    Partition partition = store.partitionOf(slot);
    partition.lock();
    try {
      return partition.put(slot, key, 0, KEY_BYTES, value, 0, Seconds.NEVER, 1, 0, now) != 0;
    } finally {
      partition.unlock();
    }
  }

  /** Null for a miss. */
  Blob pin(int number) {
    Partition partition = store.partitionOf(slot(number));
    partition.lock();
    try {
      long item = partition.find(key, 0, KEY_BYTES, now);
      return item == 0 ? null : partition.pin(item);
    } finally {
      partition.unlock();
    }
  }

  void setAll(int from, int to, int length) {
    for (int number = from; number < to; number++) {
      if (!set(number, length)) {
        throw new AssertionError("refused key " + number);
      }
    }
  }

  /** Reads the value into an array, and returns its length, or -1 for a miss. */
  int get(int number, byte[] into) {
    Partition partition = store.partitionOf(slot(number));
    partition.lock();
    try {
      long item = partition.find(key, 0, KEY_BYTES, now);
      if (item == 0) {
        return -1;
      }
      partition.hit(item, now);
      int length = partition.valueLength(item);
      partition.copyValue(item, 0, Math.min(length, into.length), into, 0);
      return length;
    } finally {
      partition.unlock();
    }
  }

  boolean get(int number) {
    return get(number, new byte[0]) >= 0;
  }

  boolean contains(int number) {
    Partition partition = store.partitionOf(slot(number));
    partition.lock();
    try {
      return partition.find(key, 0, KEY_BYTES, now) != 0;
    } finally {
      partition.unlock();
    }
  }

  long count(int from, int to) {
    return IntStream.range(from, to).filter(this::contains).count();
  }

  void delete(int number) {
    Partition partition = store.partitionOf(slot(number));
    partition.lock();
    try {
      long item = partition.find(key, 0, KEY_BYTES, now);
      if (item != 0) {
        partition.remove(item);
      }
    } finally {
      partition.unlock();
    }
  }

  void protect(IntPredicate slots) {
    BitSet set = slotSet(slots);
    for (int i = 0; i < store.partitionCount(); i++) {
      Partition partition = store.partition(i);
      partition.lock();
      partition.protect(set);
      partition.unlock();
    }
  }

  void drop(IntPredicate slots) {
    for (int i = 0; i < store.partitionCount(); i++) {
      Partition partition = store.partition(i);
      partition.lock();
      long cursor = 0;
      do {
        cursor = partition.drop(cursor, slots, 256);
      } while (cursor != 0);
      partition.unlock();
    }
  }

  void maintain() {
    for (int i = 0; i < store.partitionCount(); i++) {
      Partition partition = store.partition(i);
      for (boolean more = true; more; ) {
        partition.lock();
        more = partition.maintain(now);
        partition.unlock();
      }
    }
  }

  StoreStats stats() {
    return store.stats();
  }

  @Override
  public void close() {
    try (store) {
      Audit.check(store);
    }
  }
}

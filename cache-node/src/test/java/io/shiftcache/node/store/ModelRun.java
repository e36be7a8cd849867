package io.shiftcache.node.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.shiftcache.node.bytes.Native;
import java.lang.foreign.Arena;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;

/**
 * Random operations on a store and on a map. The map loses an item only when the removal listener
 * says so, so the two must agree exactly, however much the store evicts and moves.
 */
final class ModelRun {
  private static final int SLOTS = 256;

  @SuppressWarnings("ArrayRecordComponent") // Entries are compared only when they share the array.
  private record Entry(byte[] value, int flags, int expiresAt, long cas, int state) {}

  private final SplittableRandom random;
  private final Store store;
  private final Map<String, Entry> model = new HashMap<>();
  private final List<String> removals = new ArrayList<>();
  private final int keys;

  private int now = 1000;
  private int typicalLength = 20;
  private String writing = "";
  private String deleting = "";

  // One scan is always under way, a step now and then.
  private Partition scanned;
  private IntPredicate scannedSlots;
  private long cursor;
  private final Set<String> owedVisit = new HashSet<>();

  ModelRun(long seed) {
    random = new SplittableRandom(seed);
    int partitions = 1 << random.nextInt(7);
    long bytes = Math.max(partitions * (16L << 10), (128L << 10) << random.nextInt(5));
    var config = new StoreConfig(bytes, partitions, 1 << 20, random.nextInt(5) > 0, seed);
    KeySlots slots =
        (key, from, length) -> slot(new String(key, from, length, StandardCharsets.US_ASCII));
    store = new Store(config, _ -> {}, slots);
    keys = 50 << random.nextInt(9);
    for (int i = 0; i < partitions; i++) {
      store.partition(i).onRemoval(this::removed);
    }
    beginScan();
  }

  /** Returns the removals in the order that they were reported. */
  List<String> run(int steps) {
    try (store) {
      for (int step = 1; step <= steps; step++) {
        if (random.nextInt(1500) == 0) {
          upheaval();
        }
        step();
        if (step % 4000 == 0) {
          Audit.check(store);
        }
      }
      Audit.check(store);
      for (String key : List.copyOf(model.keySet())) {
        locked(store.partitionOf(slot(key)), () -> find(key));
      }
      assertThat(store.stats().items()).isEqualTo(model.size());
      return removals;
    }
  }

  private void step() {
    int number = random.nextInt(random.nextBoolean() ? keys : 1 + keys / 10);
    String key = number + "k".repeat(number % 97 == 0 ? 240 : number % 19);
    Partition partition = store.partitionOf(slot(key));
    int choice = random.nextInt(100);
    if (choice < 50) {
      locked(partition, () -> put(partition, key));
    } else if (choice < 96) {
      locked(partition, () -> use(partition, key, choice));
    } else if (choice < 98) {
      locked(scanned, this::continueScan);
    } else {
      now += random.nextInt(3);
      locked(partition, () -> partition.maintain(now));
    }
  }

  private void upheaval() {
    Partition partition = store.partition(random.nextInt(store.partitionCount()));
    IntPredicate slots = someSlots();
    switch (random.nextInt(8)) {
      case 0 -> {
        locked(partition, partition::clear);
        forget(partition, _ -> true);
      }
      case 1, 2 -> {
        locked(partition, () -> drop(partition, slots));
        forget(partition, slots);
      }
      case 3, 4 -> {
        store.reserveForBackups(random.nextInt(3) / 3.0);
        BitSet set = NumberedCache.slotSet(slots);
        for (int i = 0; i < store.partitionCount(); i++) {
          Partition owner = store.partition(i);
          locked(owner, () -> owner.protect(set));
        }
      }
      default -> typicalLength = 4 << random.nextInt(11);
    }
  }

  private void put(Partition partition, String key) {
    Entry old = model.get(key);
    int length = random.nextInt(random.nextInt(400) == 0 ? 150_000 : 2 * typicalLength);
    if (old != null && random.nextBoolean()) {
      length = Math.max(0, old.value.length + random.nextInt(-4, 5));
    }
    byte[] padded = new byte[length + 3];
    random.nextBytes(padded);
    int flags = random.nextInt() >>> (9 * random.nextInt(4));
    Entry entry =
        new Entry(
            Arrays.copyOfRange(padded, 3, padded.length),
            flags,
            someExpiry(),
            1 + (random.nextLong() >>> (random.nextBoolean() ? 1 : 33)),
            random.nextInt(16));
    byte[] name = bytes("_" + key);
    writing = key;
    long item =
        partition.put(
            slot(key),
            name,
            1,
            key.length(),
            padded,
            3,
            length,
            flags,
            entry.expiresAt,
            entry.cas,
            entry.state,
            now);
    writing = "";
    if (item == 0) {
      assertThat(model).as("a failed write reports the old value").doesNotContainKey(key);
      assertThat(!store.config().evict() || length > store.config().bytes() / 10)
          .as("refused %d bytes", length)
          .isTrue();
    } else {
      assertThat(model.put(key, entry)).as("a replacement is not reported").isSameAs(old);
      assertThat(find(key)).isEqualTo(item);
    }
  }

  private void use(Partition partition, String key, int choice) {
    long item = find(key);
    if (item == 0) {
      return;
    }
    Entry was = model.get(key);
    if (choice < 85) {
      partition.hit(item, now);
      int state = was.state | ItemState.FETCHED;
      model.put(key, new Entry(was.value, was.flags, was.expiresAt, was.cas, state));
    } else if (choice < 90) {
      Entry is = new Entry(was.value, was.flags, someExpiry(), was.cas + 1, random.nextInt(16));
      partition.setExpiresAt(item, is.expiresAt);
      assertThat(partition.trySetCas(item, is.cas)).isTrue();
      partition.setState(item, is.state);
      model.put(key, is);
    } else {
      deleting = key;
      partition.remove(item);
      deleting = "";
      assertThat(model.get(key)).isNull();
    }
  }

  private long find(String key) {
    Partition partition = store.partitionOf(slot(key));
    long item = partition.find(bytes(key), 0, key.length(), now);
    assertThat(item != 0).as("%s is present", key).isEqualTo(model.containsKey(key));
    if (item != 0) {
      assertThat(Seconds.isExpired(compare(partition, item).expiresAt, now)).isFalse();
    }
    return item;
  }

  private Entry compare(Partition partition, long item) {
    Entry entry = model.get(key(partition, item));
    int length = partition.valueLength(item);
    int split = random.nextInt(length + 1);
    byte[] value = new byte[length];
    partition.copyValue(item, 0, split, value, 0);
    try (Arena arena = Arena.ofConfined()) {
      long rest = arena.allocate(length - split).address();
      partition.copyValue(item, split, length - split, rest);
      Native.read(rest, value, split, length - split);
    }
    assertThat(Arrays.mismatch(value, entry.value)).as("first wrong byte").isEqualTo(-1);
    Entry stored =
        new Entry(
            entry.value,
            partition.flags(item),
            partition.expiresAt(item),
            partition.cas(item),
            partition.state(item));
    assertThat(stored).isEqualTo(entry);
    return entry;
  }

  private void removed(Partition partition, long item, RemovalCause cause) {
    String key = key(partition, item);
    assertThat(partition.latch().isHeldByCurrentThread()).isTrue();
    assertThat(partition.slot(item)).isEqualTo(slot(key));
    assertThat(partition.cas(item)).isEqualTo(model.get(key).cas);
    if (!key.equals(writing)) {
      boolean expired = Seconds.isExpired(compare(partition, item).expiresAt, now);
      RemovalCause unasked = expired ? RemovalCause.EXPIRED : RemovalCause.EVICTED;
      assertThat(cause).isEqualTo(key.equals(deleting) ? RemovalCause.DELETED : unasked);
      assertThat(store.config().evict() || cause != RemovalCause.EVICTED).isTrue();
    }
    model.remove(key);
    owedVisit.remove(key);
    removals.add(cause + " " + key);
  }

  private void beginScan() {
    scanned = store.partition(random.nextInt(store.partitionCount()));
    scannedSlots = someSlots();
    owedVisit.clear();
    model.keySet().stream().filter(key -> isIn(key, scanned, scannedSlots)).forEach(owedVisit::add);
  }

  private void continueScan() {
    cursor = scanned.scan(cursor, scannedSlots, 1 + random.nextInt(40), now, this::visited);
    // One that is expired now may be passed over, and then written again.
    owedVisit.removeIf(key -> Seconds.isExpired(model.get(key).expiresAt, now));
    if (cursor == 0) {
      assertThat(owedVisit).as("present throughout the scan, but not visited").isEmpty();
      beginScan();
    }
  }

  private void visited(Partition partition, long item) {
    assertThat(scannedSlots.test(partition.slot(item))).isTrue();
    assertThat(Seconds.isExpired(compare(partition, item).expiresAt, now)).isFalse();
    owedVisit.remove(key(partition, item));
  }

  private void drop(Partition partition, IntPredicate slots) {
    long at = 0;
    do {
      at = partition.drop(at, slots, 1 + random.nextInt(100));
    } while (at != 0);
  }

  private void forget(Partition partition, IntPredicate slots) {
    model.keySet().removeIf(key -> isIn(key, partition, slots));
    owedVisit.retainAll(model.keySet());
  }

  private boolean isIn(String key, Partition partition, IntPredicate slots) {
    return store.partitionOf(slot(key)) == partition && slots.test(slot(key));
  }

  private IntPredicate someSlots() {
    int from = random.nextInt(SLOTS);
    int count = random.nextInt(SLOTS + 1);
    return slot -> Math.floorMod(slot - from, SLOTS) < count;
  }

  private int someExpiry() {
    return random.nextInt(3) == 0 ? now + 1 + random.nextInt(100) : Seconds.NEVER;
  }

  private static void locked(Partition partition, Runnable action) {
    partition.lock();
    try {
      action.run();
    } finally {
      partition.unlock();
    }
  }

  private static String key(Partition partition, long item) {
    byte[] key = new byte[partition.keyLength(item)];
    partition.copyKey(item, key, 0);
    return new String(key, StandardCharsets.US_ASCII);
  }

  private static int slot(String key) {
    return (key.hashCode() * 0x9e3779b9) >>> 24;
  }

  private static byte[] bytes(String key) {
    return key.getBytes(StandardCharsets.US_ASCII);
  }
}

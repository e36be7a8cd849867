package io.shiftcache.node.store;

import static io.shiftcache.node.store.NumberedCache.MIB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.awaitility.Awaitility.await;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ConcurrencyTest {
  private static final int THREADS = 6;
  private static final int KEYS = 20_000;
  private static final int SLOTS = 64;

  @ParameterizedTest(name = "{0} MiB, {1} partitions, values up to {2}, share {3}")
  @CsvSource({"2, 16, 1000000, 0", "4, 4, 40000, 0", "4, 8, 40000, 0.5"})
  void threadsThatTakeMemoryFromEachOtherLoseNoWriteAndReadNoWrongByte(
      int memory, int partitions, int longest, double share) throws Exception {
    try (NumberedCache cache = new NumberedCache(memory * MIB, partitions);
        ExecutorService threads = Executors.newFixedThreadPool(THREADS)) {
      cache.store.reserveForBackups(share);
      cache.protect(slot -> slot >= SLOTS / 2);
      // A key's entry is guarded by its partition's latch. Zero means absent.
      long[] versions = new long[KEYS];
      for (int i = 0; i < partitions; i++) {
        cache.store.partition(i).onRemoval((from, item, _) -> versions[number(from, item)] = 0);
      }
      List<Future<?>> workers = new ArrayList<>();
      for (int seed = 0; seed < THREADS; seed++) {
        workers.add(threads.submit(new Worker(cache.store, versions, seed, longest)));
      }
      for (Future<?> worker : workers) {
        worker.get();
      }

      assertThat(cache.stats().items())
          .isEqualTo(Arrays.stream(versions).filter(version -> version != 0).count());
      assertThat(cache.stats().evictions()).isPositive();
      assertThat(cache.stats().outOfMemory()).isZero();
    }
  }

  @Test
  void aWriteWaitsForTheOnlyPartitionThatHasMemory() throws Exception {
    try (NumberedCache cache = new NumberedCache(MIB, 2)) {
      cache.slotMask = 0;
      cache.setAll(0, 2000, 1000);
      FutureTask<Boolean> write = new FutureTask<>(() -> put(cache.store.partition(1), 1, 0, 9999));

      cache.store.partition(0).lock();
      Thread writer = Thread.ofPlatform().start(write);
      await().until(() -> writer.getState() == Thread.State.TIMED_WAITING);
      cache.store.partition(0).unlock();

      assertThat(write.get()).isTrue();
    }
  }

  @Test
  void backupsDoNotPayForOwnItemsThatAreOutOfReach() throws Exception {
    try (NumberedCache cache = new NumberedCache(4 * MIB, 2);
        ExecutorService writer = Executors.newSingleThreadExecutor()) {
      cache.store.reserveForBackups(0.5);
      cache.protect(slot -> slot == 3);
      Partition full = cache.store.partition(0);
      Partition other = cache.store.partition(1);
      for (int number = 0; number < 500; number++) {
        assertThat(put(other, 3, number, 1000)).isTrue();
      }
      long backups = cache.stats().protectedBytes();
      cache.slotMask = 0;
      cache.setAll(0, 4000, 1000);

      full.lock();
      try {
        assertThat(writer.submit(() -> put(other, 1, 500, 100_000)).get()).isTrue();
      } finally {
        full.unlock();
      }

      assertThat(cache.stats().protectedBytes()).isEqualTo(backups).isPositive();
    }
  }

  @Test
  void lockingTwiceOrAfterClosingFailsInsteadOfHanging() {
    Store store = new Store(new StoreConfig(MIB, 2, 1000, true, 1));
    store.partition(0).lock();
    assertThatIllegalStateException().isThrownBy(store.partition(0)::lock);

    store.close();
    store.close();

    assertThat(store.partition(1).tryLock()).isFalse();
    assertThatIllegalStateException()
        .isThrownBy(store.partition(1)::lock)
        .withMessageContaining("closed");
  }

  private static boolean put(Partition partition, int slot, int number, int length) {
    byte[] key = key(slot, number);
    partition.lock();
    try {
      return partition.put(slot, key, 0, key.length, new byte[length], 0, length, 0, 0, 1, 0, 1)
          != 0;
    } finally {
      partition.unlock();
    }
  }

  private static byte[] key(int slot, int number) {
    return ByteBuffer.allocate(Integer.BYTES).putChar((char) slot).putChar((char) number).array();
  }

  private static int number(Partition partition, long item) {
    byte[] key = new byte[Integer.BYTES];
    partition.copyKey(item, key, 0);
    return ByteBuffer.wrap(key).getChar(Character.BYTES);
  }

  /** A value is a stretch of shared noise, whose start and length are in its CAS. */
  private static final class Worker implements Runnable {
    private static final byte[] NOISE = new byte[1 << 21];

    static {
      new SplittableRandom(0).nextBytes(NOISE);
    }

    private final Store store;
    private final long[] versions;
    private final SplittableRandom random;
    private final byte[] read;

    Worker(Store store, long[] versions, int seed, int longest) {
      this.store = store;
      this.versions = versions;
      this.random = new SplittableRandom(seed);
      this.read = new byte[longest];
    }

    @Override
    public void run() {
      Prefetcher prefetcher = new Prefetcher(store);
      for (int step = 0; step < 60_000; step++) {
        // Traffic keeps shifting between all slots and a few, so memory has to change hands.
        int slot = random.nextInt(step / 5000 % 2 == 0 ? SLOTS : 2);
        int number = random.nextInt(KEYS / SLOTS) * SLOTS + slot;
        Partition partition = store.partitionOf(slot);
        prefetcher.add(slot, key(slot, number), 0, Integer.BYTES);
        if (prefetcher.isFull()) {
          prefetcher.run();
        }
        partition.lock();
        try {
          use(partition, slot, number, 1 + step / 1000);
        } finally {
          partition.unlock();
        }
      }
    }

    private void use(Partition partition, int slot, int number, int now) {
      byte[] key = key(slot, number);
      long item = partition.find(key, 0, key.length, now);
      assertThat(item == 0 ? 0 : partition.cas(item)).isEqualTo(versions[number]);
      int choice = random.nextInt(20);
      if (item == 0 || choice < 6) {
        int start = random.nextInt(1, 1 << 20);
        int length = random.nextInt(random.nextInt(200) == 0 ? read.length : 1000);
        long cas = ((long) start << 32) | length;
        int expiresAt = choice % 3 == 0 ? now + 2 : Seconds.NEVER;
        assertThat(
                partition.put(
                    slot, key, 0, key.length, NOISE, start, length, 0, expiresAt, cas, 0, now))
            .isNotZero();
        versions[number] = cas;
      } else if (choice == 6) {
        partition.remove(item);
      } else if (choice == 7) {
        partition.maintain(now);
      } else {
        int start = (int) (versions[number] >>> 32);
        int length = (int) versions[number];
        partition.hit(item, now);
        partition.copyValue(item, 0, length, read, 0);
        assertThat(Arrays.mismatch(read, 0, length, NOISE, start, start + length)).isEqualTo(-1);
      }
    }
  }
}

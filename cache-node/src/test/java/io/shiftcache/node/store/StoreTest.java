package io.shiftcache.node.store;

import static io.shiftcache.node.store.NumberedCache.MIB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIndexOutOfBoundsException;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class StoreTest {
  private static final long ITEM_BYTES = 1036;

  @Test
  void getsAndEvictingSetsAllocateNothing() {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    SplittableRandom random = new SplittableRandom(1);
    byte[] value = new byte[40_000];
    try (NumberedCache cache = new NumberedCache(8 * MIB, 4)) {
      long least = Long.MAX_VALUE;
      // The first rounds grow the index, and the JIT compiler allocates on this thread at times.
      for (int round = 0; round < 20 && least > 0; round++) {
        cache.store.resetStats();
        long before = threads.getCurrentThreadAllocatedBytes();
        for (int i = 0; i < 100_000; i++) {
          int key = random.nextInt(40_000);
          if (cache.get(key, value) < 0 || i % 4 == 0) {
            cache.set(key, value, random.nextInt(i % 100 == 0 ? value.length : 500), Seconds.NEVER);
          }
        }
        least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before);
      }

      assertThat(least).isZero();
      assertThat(cache.stats().evictions()).isPositive();
    }
  }

  @Test
  void theWorkingSetIsWhatWasReadOrWrittenInTheLastFiveMinutes() {
    try (NumberedCache cache = new NumberedCache(8 * MIB, 4)) {
      cache.setAll(0, 1000, 1000);
      assertThat(cache.stats().workingSetBytes()).isEqualTo(1000 * ITEM_BYTES);

      cache.now += 200;
      IntStream.range(0, 100).forEach(cache::get);
      cache.setAll(100, 150, 1000);
      cache.delete(0);
      cache.delete(999);
      cache.maintain();
      assertThat(cache.stats().workingSetBytes()).isEqualTo(998 * ITEM_BYTES);

      cache.now += 200;
      cache.maintain();
      assertThat(cache.stats().workingSetBytes()).isEqualTo(149 * ITEM_BYTES);

      cache.now += 10_000;
      cache.get(500);
      cache.maintain();
      assertThat(cache.stats().workingSetBytes()).isEqualTo(ITEM_BYTES);
    }
  }

  @Test
  void onlyEvictionsOfItemsInUseCountAsRecent() {
    try (NumberedCache cache = new NumberedCache(8 * MIB, 4)) {
      cache.setAll(0, 7000, 1000);
      cache.now += 301;

      cache.setAll(7000, 30_000, 1000);

      StoreStats stats = cache.stats();
      assertThat(stats.totalItems()).isEqualTo(30_000);
      assertThat(stats.evictions()).isEqualTo(30_000 - stats.items());
      assertThat(stats.evictedUnfetched()).isEqualTo(stats.evictions());
      assertThat(stats.recentEvictions())
          .isEqualTo(23_000 - cache.count(7000, 30_000))
          .isPositive();

      cache.store.resetStats();
      assertThat(cache.stats().evictions()).isZero();
      assertThat(cache.stats().items()).isEqualTo(stats.items());
    }
  }

  @Test
  void badArgumentsAreRejectedBeforeAnyMemoryIsTouched() {
    try (NumberedCache cache = new NumberedCache(MIB, 4)) {
      Partition partition = cache.store.partition(1);
      byte[] bytes = new byte[300];
      bytes[1] = 1;
      partition.lock();
      long item = partition.put(1, bytes, 0, 5, bytes, 0, 10, 0, 0, 1, 0, 1);

      assertThatIllegalArgumentException()
          .isThrownBy(() -> partition.put(2, bytes, 0, 5, bytes, 0, 10, 0, 0, 1, 0, 1))
          .withMessage("slot 2 is not in partition 1");
      assertThatIndexOutOfBoundsException()
          .isThrownBy(() -> partition.put(1, bytes, 0, 256, bytes, 0, 10, 0, 0, 1, 0, 1));
      assertThatIndexOutOfBoundsException()
          .isThrownBy(() -> partition.put(1, bytes, 0, 5, bytes, 1, 300, 0, 0, 1, 0, 1));
      assertThatIndexOutOfBoundsException()
          .isThrownBy(() -> partition.copyValue(item, 5, 6, bytes, 0));
      partition.unlock();
    }
  }

  @Test
  void impossibleSettingsNameTheCause() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new StoreConfig(MIB, 6, 1, true, 0))
        .withMessageContaining("power of two");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new StoreConfig(MIB, 256, 1, true, 0))
        .withMessageContaining("from 2048 KiB to 256 GiB with 256 partitions");
  }

  @Test
  void unixTimesSaturateAndNeverMeanNever() {
    assertThat(Seconds.toUnix(Seconds.fromUnix(1_800_000_000L))).isEqualTo(1_800_000_000L);
    assertThat(Seconds.fromUnix(2_592_001)).isEqualTo(1);
    assertThat(Seconds.fromUnix(Long.MAX_VALUE)).isEqualTo(Integer.MAX_VALUE);
  }
}

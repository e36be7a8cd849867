package io.shiftcache.node.store;

import static io.shiftcache.node.store.NumberedCache.MIB;
import static io.shiftcache.node.store.NumberedCache.number;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;

class IndexTest {
  @Test
  void keysWithTheSameHashStayApartThroughGrowth() {
    try (NumberedCache cache = new NumberedCache(64 * MIB, 1)) {
      int count = 400_000;
      for (int i = 0; i < count; i++) {
        cache.set(i, i % 7);
      }

      Index index = cache.store.partition(0).contents().index();
      Map<Long, Integer> byHash = new HashMap<>();
      scan(cache, (_, item) -> byHash.merge(index.hashOf(item), 1, Integer::sum), () -> {});
      assertThat(byHash.containsValue(2)).as("some keys collide").isTrue();
      byte[] value = new byte[8];
      for (int i = 0; i < count; i++) {
        assertThat(cache.get(i, value)).isEqualTo(i % 7);
      }
    }
  }

  @Test
  void aPrefetchFindsMostRecordsWithoutComparingKeys() {
    try (NumberedCache cache = new NumberedCache(16 * MIB, 1)) {
      cache.setAll(0, 50_000, 10);
      Index index = cache.store.partition(0).contents().index();
      int[] right = {0};
      ItemVisitor guesser =
          (_, item) -> {
            long hash = index.hashOf(item);
            right[0] += index.guessItem(hash, index.guessEntry(hash)) == item ? 1 : 0;
          };

      scan(cache, guesser, () -> {});

      assertThat(right[0]).isGreaterThan(45_000);
    }
  }

  @Test
  void aScanVisitsEachItemOnceWhileTheIndexGrowsAndThenShrinks() {
    try (NumberedCache cache = new NumberedCache(16 * MIB, 1)) {
      int lasting = 5000;
      cache.setAll(0, lasting, 10);
      int[] visits = new int[lasting];
      int[] next = {lasting};
      ItemVisitor counter =
          (partition, item) -> {
            int number = number(partition, item);
            if (number < lasting) {
              visits[number]++;
            }
          };

      long small = cache.stats().indexBytes();
      scan(cache, counter, () -> cache.setAll(next[0], next[0] += 100, 10));
      long large = cache.stats().indexBytes();
      scan(
          cache,
          counter,
          () -> {
            for (int i = 0; i < 200 && next[0] > lasting; i++) {
              cache.delete(--next[0]);
            }
            cache.maintain();
          });

      assertThat(large).isGreaterThan(4 * small).isGreaterThan(2 * cache.stats().indexBytes());
      assertThat(Arrays.stream(visits).distinct()).containsExactly(2);
    }
  }

  @Test
  void aStepOfAScanIsBoundedEvenIfNoSlotMatches() {
    try (NumberedCache cache = new NumberedCache(16 * MIB, 1)) {
      cache.setAll(0, 50_000, 10);
      Partition partition = cache.store.partition(0);
      int[] looks = {0};

      partition.lock();
      long cursor = partition.scan(0, _ -> ++looks[0] < 0, 10, cache.now, (_, _) -> {});
      partition.unlock();

      assertThat(cursor).isNotZero();
      assertThat(looks[0]).isBetween(10, 200);
    }
  }

  @Test
  void aDropInProgressDoesNotSqueezeTheEntriesItHasYetToReach() {
    try (NumberedCache cache = new NumberedCache(16 * MIB, 1)) {
      cache.setAll(0, 100_000, 10);
      Partition partition = cache.store.partition(0);
      long before = cache.stats().indexBytes();

      partition.lock();
      long cursor = 0;
      while (cache.stats().items() > 20_000) {
        cursor = partition.drop(cursor, _ -> true, 100);
      }
      partition.unlock();
      cache.maintain();

      assertThat(cache.stats().indexBytes()).isGreaterThanOrEqualTo(before * 9 / 10);
    }
  }

  private static void scan(NumberedCache cache, ItemVisitor visitor, Runnable betweenSteps) {
    Partition partition = cache.store.partition(0);
    long cursor = 0;
    do {
      partition.lock();
      cursor = partition.scan(cursor, _ -> true, 50, cache.now, visitor);
      partition.unlock();
      betweenSteps.run();
    } while (cursor != 0);
  }
}

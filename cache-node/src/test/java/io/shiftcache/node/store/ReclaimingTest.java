package io.shiftcache.node.store;

import static io.shiftcache.node.store.NumberedCache.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReclaimingTest {
  private static final long MEMORY = 16 * MIB;

  /** How many items of a length make up a share of memory, index entries included. */
  private static int items(double share, int length) {
    return (int) (MEMORY * share / (length + 56));
  }

  @ParameterizedTest(name = "{0}-byte values, evict {1}")
  @CsvSource({"100, true", "3000, true", "30000, true", "100, false", "3000, false"})
  void expiredItemsGoBeforeLiveOnes(int length, boolean evict) {
    try (NumberedCache cache = new NumberedCache(MEMORY, 4, evict)) {
      int count = items(0.9, length);
      for (int i = 0; i < count; i++) {
        cache.set(i, length, i % 2 == 0 ? cache.now + 10 : Seconds.NEVER);
      }
      cache.now += 10;

      cache.setAll(count, count + count / 2, length);

      assertThat(cache.stats().evictions()).isZero();
      assertThat(cache.count(0, 2 * count)).isEqualTo(2L * (count / 2));
    }
  }

  @ParameterizedTest(name = "{0}-byte values, one slot in {1}")
  @CsvSource({"100, 2", "100, 10", "1000, 3", "1000, 20", "7000, 4", "30000, 4"})
  void theRoomLeftByDroppedSlotsIsFilledWithoutEviction(int length, int oneIn) {
    try (NumberedCache cache = new NumberedCache(MEMORY, 4)) {
      int count = items(0.92, length);
      cache.setAll(0, count, length);
      cache.drop(slot -> slot % oneIn == 0);
      int dropped = count - (int) cache.stats().items();

      cache.setAll(count, count + dropped, length);

      assertThat(dropped).isPositive();
      assertThat(cache.stats().evictions()).isZero();
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {100, 4000, 30_000})
  void overwritingWithOtherSizesEvictsNothingAndCopiesLittle(int length) {
    SplittableRandom random = new SplittableRandom(1);
    try (NumberedCache cache = new NumberedCache(MEMORY, 4)) {
      int count = items(0.75, length);
      for (int i = 0; i < 6 * count; i++) {
        cache.set(random.nextInt(count), random.nextInt(length / 2, length * 3 / 2));
      }

      assertThat(cache.stats().evictions()).isZero();
      assertThat(cache.stats().movedBytes()).isLessThan(2 * 6L * count * (length + 44));
    }
  }

  @Test
  void maintenanceReclaimsExpiredItemsThatNobodyAsksFor() {
    try (NumberedCache cache = new NumberedCache(MEMORY, 4)) {
      for (int i = 0; i < 30_000; i++) {
        cache.set(i, 100, cache.now + 1 + i % 3);
      }
      for (int left = 20_000; left >= 0; left -= 10_000) {
        cache.now++;
        cache.maintain();

        assertThat(cache.stats().items()).isEqualTo(left);
      }
      assertThat(cache.stats().expiredUnfetched()).isEqualTo(30_000);
      assertThat(cache.stats().indexBytes()).isZero();
    }
  }

  @Test
  void withoutEvictionAFullStoreRefusesUntilSomethingIsDeleted() {
    try (NumberedCache cache = new NumberedCache(MEMORY, 4, false)) {
      int held = 0;
      while (cache.set(held, 100)) {
        held++;
      }
      assertThat(held).isGreaterThan(items(0.93, 100));
      assertThat(cache.count(0, held)).isEqualTo(held);
      assertThat(cache.stats().outOfMemory()).isEqualTo(1);
      assertThat(cache.set(1, 100)).as("an overwrite of the same size").isTrue();

      IntStream.range(0, held / 4).forEach(i -> cache.delete(4 * i));
      cache.setAll(held, held + held / 5, 100);

      assertThat(cache.stats().evictions()).isZero();
    }
  }

  @ParameterizedTest(name = "{0}-byte values, {1} of memory")
  @CsvSource({"100, 0.1", "100, 0.5", "9800, 0.5", "10000, 0.5", "10100, 0.5"})
  void popularItemsSurviveAScan(int length, double share) {
    try (NumberedCache cache = new NumberedCache(MEMORY, 4)) {
      int popular = items(share, length);
      cache.setAll(0, popular, length);
      IntStream.range(0, 2 * popular).forEach(i -> cache.get(i % popular));

      cache.setAll(popular, popular + items(4, length), length);

      assertThat(cache.count(0, popular)).isGreaterThan(popular * 99L / 100);
    }
  }

  @Test
  void aNewPopularSetDisplacesTheOldOne() {
    try (NumberedCache cache = new NumberedCache(MEMORY, 4)) {
      int popular = items(0.7, 1000);
      for (int first = 0; first <= popular; first += popular) {
        for (int i = 0; i < 8 * popular; i++) {
          if (!cache.get(first + i % popular)) {
            cache.set(first + i % popular, 1000);
          }
        }
      }

      assertThat(cache.count(popular, 2 * popular)).isGreaterThan(popular * 95L / 100);
    }
  }

  @Test
  void itemsThatWerePopularLongAgoGiveWayEvenToUnreadOnes() {
    try (NumberedCache cache = new NumberedCache(MEMORY, 4)) {
      int popular = items(0.7, 5000);
      cache.setAll(0, popular, 5000);
      IntStream.range(0, 5 * popular).forEach(i -> cache.get(i % popular));

      cache.setAll(popular, popular + items(30, 5000), 5000);

      assertThat(cache.count(0, popular)).isLessThan(popular / 20);
    }
  }

  @Test
  void aWriteDoesBoundedWorkWhenEveryItemIsPopular() {
    try (NumberedCache cache = new NumberedCache(4 * MEMORY, 16)) {
      int count = items(4, 1000);
      cache.setAll(0, count, 1000);
      IntStream.range(0, 3 * count).forEach(i -> cache.get(i % count));

      for (int i = count; i < count + 500; i++) {
        long before = cache.stats().movedBytes();
        assertThat(cache.set(i, 1000)).isTrue();
        assertThat(cache.stats().movedBytes() - before).isLessThan(2 * MIB);
      }
    }
  }
}

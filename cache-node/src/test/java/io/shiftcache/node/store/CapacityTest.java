package io.shiftcache.node.store;

import static io.shiftcache.node.store.NumberedCache.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CapacityTest {
  @ParameterizedTest(name = "{0} partitions, {1}-byte values")
  @CsvSource({
    "4, 32, 559232, 1.5", "4, 100, 349504, 1.29", "4, 1000, 56640, 1.12",
    "16, 32, 559232, 1.5", "16, 100, 344043, 1.29", "16, 1000, 55755, 1.12"
  })
  void holdsMoreItemsThanMemcached(int partitions, int length, int memcached, double ratio) {
    try (NumberedCache cache = new NumberedCache(64 * MIB, partitions)) {
      cache.setAll(0, 2 * memcached, length);

      assertThat(cache.stats().items()).isGreaterThan((long) (memcached * ratio));
      assertThat(cache.stats().liveBytes() + cache.stats().indexBytes()).isLessThan(64 * MIB);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {5000, 8200, 16_300, 16_384, 40_000, 1 << 20})
  void noItemSizeWastesMemory(int length) {
    try (NumberedCache cache = new NumberedCache(64 * MIB, 16)) {
      cache.setAll(0, (int) (128 * MIB / length), length);

      assertThat(cache.stats().items() * length).isGreaterThan(60 * MIB);
    }
  }

  @Test
  void memoryAndIndexFollowAJumpInItemSize() {
    try (NumberedCache cache = new NumberedCache(32 * MIB, 8)) {
      cache.setAll(0, 300_000, 100);
      long indexBefore = cache.stats().indexBytes();

      cache.setAll(300_000, 303_500, 10_000);

      assertThat(cache.count(300_000, 303_500) * 10_000).isGreaterThan(29 * MIB);
      assertThat(cache.stats().indexBytes()).isLessThan(indexBefore / 8);
    }
  }

  @Test
  void ghostsTakePagesOnlyWhileItemsAreSmall() {
    try (NumberedCache cache = new NumberedCache(32 * MIB, 2)) {
      Ghosts ghosts = cache.store.partition(0).policy().ghosts();
      cache.setAll(0, 300_000, 100);
      assertThat(ghosts.pages()).isPositive();
      Audit.check(cache.store);

      cache.setAll(300_000, 320_000, 2000);

      assertThat(ghosts.pages()).isZero();
      Audit.check(cache.store);
    }
  }

  @Test
  void onePartitionCanTakeAllTheMemoryFromTheOthers() {
    try (NumberedCache cache = new NumberedCache(16 * MIB, 16)) {
      cache.setAll(0, 20_000, 1000);
      cache.slotMask = 0xfff0;

      cache.setAll(20_000, 40_000, 1000);

      assertThat(cache.count(20_000, 40_000) * 1000).isGreaterThan(14 * MIB);
    }
  }

  @ParameterizedTest(name = "{1} MiB in {0}")
  @CsvSource({"64, 25", "160, 128"})
  void aHugeValueIsStoredAndReplacedInAFullStore(int memory, int size) {
    byte[] value = new byte[(size << 20) - 7];
    byte[] read = new byte[value.length];
    try (NumberedCache cache = new NumberedCache(memory * MIB, 16)) {
      cache.setAll(1, memory * 1100, 1000);
      for (int round = 0; round < 2; round++) {
        new SplittableRandom(round).nextBytes(value);

        assertThat(cache.set(0, value, value.length, Seconds.NEVER)).isTrue();

        assertThat(cache.get(0, read)).isEqualTo(value.length);
        assertThat(Arrays.mismatch(read, value)).isEqualTo(-1);
        assertThat(cache.stats().liveBytes()).isGreaterThan(memory * MIB * 9 / 10);
      }
    }
  }

  @Test
  void aValueThatCanNeverFitEvictsNothing() {
    try (NumberedCache cache = new NumberedCache(MIB, 4)) {
      cache.setAll(0, 100, 100);

      assertThat(cache.set(100, 1 << 20)).isFalse();

      assertThat(cache.stats().items()).isEqualTo(100);
      assertThat(cache.stats().outOfMemory()).isEqualTo(1);
    }
  }

  @ParameterizedTest(name = "{0} MiB, {1} partitions")
  @CsvSource({"1, 4", "1, 64", "2, 16", "2, 64"})
  void aTinyStoreTakesSmallItemsAndOneOfHalfItsSize(int memory, int partitions) {
    try (NumberedCache cache = new NumberedCache(memory * MIB, partitions)) {
      cache.setAll(1, 30_000, 100);
      assertThat(cache.stats().liveBytes()).isGreaterThan(memory * MIB * 7 / 10);

      assertThat(cache.set(0, memory << 19)).isTrue();
      assertThat(cache.contains(0)).isTrue();
    }
  }

  @ParameterizedTest(name = "from {0} GiB on")
  @ValueSource(ints = {2, 4, 63})
  void itemsLieAtAnyOffsetOfALargeStore(int gibibytes) {
    try (NumberedCache cache = new NumberedCache(64L << 30, 4)) {
      // Taking segments touches only their descriptors, so the test needs little real memory.
      SegmentPool pool = cache.store.shared().pool();
      SegmentList taken = new SegmentList(pool);
      pool.takeExtents((int) ((((long) gibibytes << 30) - MIB) / pool.segments().size()), taken);
      byte[] value = new byte[100_000];
      new SplittableRandom(1).nextBytes(value);
      byte[] read = new byte[value.length];

      for (int i = 0; i < 200; i++) {
        cache.set(i, value, 500 * i, Seconds.NEVER);
      }

      for (int i = 0; i < 200; i++) {
        assertThat(cache.get(i, read)).isEqualTo(500 * i);
        assertThat(Arrays.mismatch(read, 0, 500 * i, value, 0, 500 * i)).isEqualTo(-1);
      }
      assertThat((long) pool.touched() * pool.segments().size())
          .isGreaterThan((long) gibibytes << 30);
      taken.releaseAll();
    }
  }
}

package io.shiftcache.node.store;

import static io.shiftcache.node.store.NumberedCache.MIB;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.shiftcache.node.bytes.Native;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class MemoryLimitTest {
  @Test
  void aLowerLimitKeepsWhatIsReadAndCanBeRaisedAgain() {
    try (NumberedCache cache = new NumberedCache(32 * MIB, 4)) {
      cache.setAll(0, 30_000, 1000);
      IntStream.range(0, 3000).forEach(cache::get);

      cache.store.limitMemory(10 * MIB);
      cache.maintain();

      assertThat(cache.stats().limitBytes()).isEqualTo(10 * MIB);
      assertThat(cache.count(0, 3000)).isEqualTo(3000);
      assertThat(used(cache)).isBetween(9 * MIB, 10 * MIB);
      cache.setAll(30_000, 60_000, 1000);
      assertThat(used(cache)).isBetween(9 * MIB, 10 * MIB);

      cache.store.limitMemory(32 * MIB);
      cache.setAll(60_000, 90_000, 1000);
      assertThat(used(cache)).isBetween(30 * MIB, 32 * MIB);
    }
  }

  @Test
  void noWriteEvictsAllThatIsOverTheLimit() {
    try (NumberedCache cache = new NumberedCache(32 * MIB, 4)) {
      cache.setAll(0, 40_000, 1000);
      cache.store.limitMemory(8 * MIB);
      cache.store.resetStats();

      cache.setAll(40_000, 40_100, 1000);

      assertThat(cache.stats().evictions()).isLessThan(200);
    }
  }

  /** A page that was given back reads as zeros, and no value here has any. */
  @Test
  void theMemoryGoesBackToTheSystem() {
    byte[] value = "x".repeat(1000).getBytes(US_ASCII);
    try (NumberedCache cache = new NumberedCache(32 * MIB, 4)) {
      IntStream.range(0, 40_000).forEach(i -> cache.set(i, value, value.length, Seconds.NEVER));

      cache.store.limitMemory(8 * MIB);
      cache.maintain();

      Segments segments = cache.store.shared().pool().segments();
      long zeroed =
          IntStream.range(1, cache.store.shared().pool().touched())
              .filter(segment -> isZero(segments.address(segment), segments.size()))
              .count();
      assertThat(zeroed * segments.size()).isGreaterThan(22 * MIB);
    }
  }

  @Test
  void withoutEvictionItemsStayAndWritesAreRefused() {
    try (NumberedCache cache = new NumberedCache(32 * MIB, 4, false)) {
      cache.setAll(0, 20_000, 1000);

      cache.store.limitMemory(8 * MIB);
      cache.maintain();

      assertThat(cache.count(0, 20_000)).isEqualTo(20_000);
      assertThat(cache.set(20_000, 100_000)).isFalse();
    }
  }

  @Test
  void aLimitOutOfRangeNamesTheBound() {
    try (NumberedCache cache = new NumberedCache(32 * MIB, 4)) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> cache.store.limitMemory(33 * MIB))
          .withMessage("cannot set maxbytes to more than the 32m of -m");
      assertThatIllegalArgumentException()
          .isThrownBy(() -> cache.store.limitMemory(7 * MIB))
          .withMessage("cannot set maxbytes to less than 8m");
      assertThat(cache.store.memoryLimit()).isEqualTo(32 * MIB);
    }
  }

  private static boolean isZero(long address, int length) {
    return IntStream.range(0, length / 8).allMatch(i -> Native.i64(address + 8L * i) == 0);
  }

  private static long used(NumberedCache cache) {
    return cache.stats().liveBytes() + cache.stats().indexBytes();
  }
}

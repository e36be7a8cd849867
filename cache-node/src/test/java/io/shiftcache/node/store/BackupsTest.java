package io.shiftcache.node.store;

import static io.shiftcache.node.store.NumberedCache.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.shiftcache.placement.Slots;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BackupsTest {
  private static final long MEMORY = 16 * MIB;
  private static final IntPredicate UPPER_HALF = slot -> slot >= Slots.COUNT / 2;

  /** One of two nodes that back each other up. */
  private static final class Node implements AutoCloseable {
    final NumberedCache cache = new NumberedCache(MEMORY, 4);
    final List<Integer> evicted = new ArrayList<>();
    int lostBackups;

    Node(IntPredicate backupSlots) {
      cache.store.reserveForBackups(0.5);
      cache.protect(backupSlots);
      for (int i = 0; i < cache.store.partitionCount(); i++) {
        cache
            .store
            .partition(i)
            .onRemoval(
                (partition, item, cause) -> {
                  if (cause == RemovalCause.EVICTED && backupSlots.test(partition.slot(item))) {
                    lostBackups++;
                  } else if (cause == RemovalCause.EVICTED) {
                    evicted.add(NumberedCache.number(partition, item));
                  }
                });
      }
    }

    @Override
    public void close() {
      cache.close();
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {200, 2000, 20_000})
  void twoFullNodesKeepAllOfEachOthersItemsAndCopyLittle(int length) {
    SplittableRandom random = new SplittableRandom(1);
    try (Node lower = new Node(UPPER_HALF);
        Node upper = new Node(UPPER_HALF.negate())) {
      int keys = (int) (4 * MEMORY / length);
      long written = 0;
      while (written < 5 * MEMORY) {
        int key = (int) (keys * Math.pow(random.nextDouble(), 3));
        Node owner = UPPER_HALF.test(lower.cache.slot(key)) ? upper : lower;
        Node backup = owner == upper ? lower : upper;
        if (!owner.cache.get(key) || random.nextInt(4) == 0) {
          int size = random.nextInt(length / 2, length * 3 / 2);
          assertThat(owner.cache.set(key, size)).isTrue();
          owner.evicted.forEach(backup.cache::delete);
          owner.evicted.clear();
          assertThat(backup.cache.set(key, size)).isTrue();
          written += size + 44;
        }
      }

      for (Node node : List.of(lower, upper)) {
        assertThat(node.lostBackups).isZero();
        assertThat(node.cache.stats().liveBytes()).isGreaterThan(MEMORY * 3 / 4);
        assertThat(node.cache.stats().movedBytes()).isLessThan(4 * written);
      }
    }
  }

  @Test
  void backupsThatOutgrowTheirShareGiveWayAndOwnersDoNot() {
    try (NumberedCache cache = new NumberedCache(MEMORY, 4)) {
      cache.store.reserveForBackups(0.5);
      cache.protect(UPPER_HALF);
      cache.slotMask = Slots.COUNT / 2 - 1;
      cache.setAll(0, 6000, 1000);
      cache.slotMask = Slots.COUNT - 1;

      for (int i = 6000; i < 60_000; i++) {
        assertThat(!UPPER_HALF.test(cache.slot(i)) || cache.set(i, 1000)).isTrue();
      }

      cache.slotMask = Slots.COUNT / 2 - 1;
      assertThat(cache.count(0, 6000)).isEqualTo(6000);
      assertThat(cache.stats().protectedBytes()).isGreaterThan(MEMORY / 2);
    }
  }

  @Test
  void itemsProtectedAfterTheyWereWrittenAreKept() {
    try (NumberedCache cache = new NumberedCache(MEMORY, 4)) {
      cache.setAll(0, 12_000, 1000);
      cache.store.reserveForBackups(0.5);
      cache.protect(UPPER_HALF);
      long protectedBytes = cache.stats().protectedBytes();
      cache.slotMask = Slots.COUNT / 2 - 1;

      cache.setAll(12_000, 60_000, 1000);

      assertThat(cache.stats().protectedBytes()).isEqualTo(protectedBytes).isPositive();
      assertThat(cache.stats().liveBytes() - protectedBytes).isBetween(MEMORY * 2 / 5, MEMORY / 2);
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.5})
  void formerBackupsAreEvictedLikeAnyOtherItem(double shareAfterwards) {
    try (NumberedCache cache = new NumberedCache(MEMORY, 4)) {
      cache.store.reserveForBackups(0.5);
      cache.protect(UPPER_HALF);
      cache.setAll(0, 12_000, 1000);
      cache.protect(_ -> false);
      cache.store.reserveForBackups(shareAfterwards);

      for (int i = 12_000; i < 80_000; i++) {
        cache.set(i, 1000);
        cache.get(i);
      }

      assertThat(cache.count(0, 12_000)).isLessThan(120);
      assertThat((double) cache.stats().liveBytes())
          .isBetween(MEMORY * (1 - shareAfterwards) * 0.8, MEMORY * (1 - shareAfterwards));
    }
  }

  @Test
  void withNoShareProtectedItemsAreOrdinary() {
    try (NumberedCache cache = new NumberedCache(MEMORY, 4)) {
      cache.protect(UPPER_HALF);

      cache.setAll(0, 50_000, 1000);

      // One new key in a thousand is mistaken for a ghost, and skips probation.
      assertThat(cache.count(0, 20_000)).isLessThan(20);
    }
  }
}

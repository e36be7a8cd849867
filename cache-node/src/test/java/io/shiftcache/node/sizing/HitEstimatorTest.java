package io.shiftcache.node.sizing;

import static io.shiftcache.node.sizing.Workload.zipf;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import io.shiftcache.node.command.Op;
import io.shiftcache.node.store.Store;
import io.shiftcache.node.store.StoreConfig;
import io.shiftcache.placement.Slots;
import java.lang.management.ManagementFactory;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Small and quick. {@link SizingStudy} has the full range of workloads. */
class HitEstimatorTest {
  private static final long MEMORY = 16 << 20;

  static List<Named<Workload>> workloads() {
    Workload zipf = zipf(0.8, 20_000, 40_000, key -> 4000 + (int) (12_000 * Workload.share(key)));
    return List.of(
        Named.of(
            "a repeated scan with lifetimes",
            Workload.loop(1300, 20_000, _ -> 30_000).withLifetimes(80)),
        Named.of("unread writes", zipf.withUnreadWrites()));
  }

  @ParameterizedTest
  @MethodSource("workloads")
  void estimatesAreWithinTwoPointsOfStoresOfThoseSizes(Workload workload) {
    Replay.Curves curves = Replay.compare(workload, 2 * MEMORY);

    assertThat(curves.worstError()).as("%s", curves).isLessThan(2);
    assertThat(curves.real().getLast() - curves.real().getFirst()).isGreaterThan(0.1);
  }

  @Test
  void aLargerStoreWouldNotHoldKeysThatWereDeletedOrFlushed() {
    try (Replay replay = new Replay(MEMORY)) {
      IntStream.range(0, 1000).forEach(key -> replay.run(Op.SET, key, 50_000, 0));
      IntStream.range(0, 1000).forEach(key -> replay.run(Op.DELETE, key, 0, 0));
      IntStream.range(0, 1000).forEach(key -> replay.run(Op.GET, key, 0, 0));

      assertThat(replay.estimator.estimates())
          .isEqualTo(new Estimates(1000, List.of(0L, 0L, 0L, 0L, 0L)));

      IntStream.range(0, 1000).forEach(key -> replay.run(Op.SET, key, 50_000, 0));
      replay.flush();
      IntStream.range(0, 500).forEach(key -> replay.run(Op.GET, key, 0, 0));

      assertThat(replay.estimator.estimates().hits()).containsOnly(0L);
    }
  }

  @Test
  void readsGoUncountedUntilTheKeysOfArrivedSlotsAreKnown() {
    try (Replay replay = new Replay(MEMORY)) {
      BitSet all = new BitSet();
      all.set(0, Slots.COUNT);
      IntStream.range(0, 500).forEach(key -> replay.run(Op.SET, key, 30_000, 0));
      replay.estimator.lost(all);
      replay.estimator.gained(all, 500);

      IntStream.range(0, 500).forEach(key -> replay.run(Op.GET, key, 0, 0));
      assertThat(replay.estimator.estimates().reads()).isZero();

      IntStream.range(0, 500).forEach(key -> replay.run(Op.GET, key, 0, 0));
      assertThat(replay.estimator.estimates().reads()).isEqualTo(500);
    }
  }

  @Test
  void aFewBusySmallKeysAreSampledAsThinlyAsMany() {
    try (Replay replay = new Replay(64 << 20)) {
      replay.run(Op.SET, 1, 100, 0);
      replay.maintain();

      long followed =
          LongStream.range(0, 100_000)
              .filter(i -> replay.estimator.follows(i * 0x9e3779b97f4a7c15L))
              .count();

      assertThat(followed).isBetween(100L, 500L);
    }
  }

  @ParameterizedTest(name = "{0} MiB")
  @ValueSource(ints = {16, 64, 1024})
  void itTakesUnderOnePercentOfTheMemory(long mebibytes) {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    try (Store store = new Store(new StoreConfig(mebibytes << 20, 16, 1 << 20, true, 1))) {
      HitEstimator _ = new HitEstimator(store);
      long before = threads.getCurrentThreadAllocatedBytes();

      HitEstimator _ = new HitEstimator(store);

      long heap = threads.getCurrentThreadAllocatedBytes() - before;
      long ghosts = heap / 16;
      assertThat(heap + ghosts).isBetween(1L, (mebibytes << 20) / 100);
    }
  }
}

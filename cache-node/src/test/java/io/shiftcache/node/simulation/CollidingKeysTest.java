package io.shiftcache.node.simulation;

import static io.shiftcache.node.simulation.Timeline.MILLI;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.shiftcache.node.cluster.ClusterStats;
import io.shiftcache.node.cluster.hot.HotCacheMode;
import io.shiftcache.placement.Slots;
import java.util.HexFormat;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Copies are found by the hash that places keys, which has no seed and so can be made to collide.
 */
class CollidingKeysTest {
  /** The first word of XXH3's secret. It cancels out, and the next eight bytes with it. */
  private static final String PREFIX =
      new String(HexFormat.of().parseHex("b8fe6c3923a44bbe"), ISO_8859_1);

  private static final String HOT = PREFIX + "AAAAAAAA" + "0".repeat(16);
  private static final String TWIN = PREFIX + "BBBBBBBB" + "0".repeat(16);

  @ParameterizedTest
  @EnumSource
  void aHotKeysCopiesNeverShowAWriteToAnotherKeyWithItsHash(HotCacheMode mode) {
    assertThat(hash(TWIN)).isEqualTo(hash(HOT));
    try (var simulation = new Simulation(1, _ -> new Host.Shape(1, 1, 4 << 20, mode, 0))) {
      simulation.start(3, 1);
      Host writer = simulation.notOwning(HOT);
      simulation.set(writer, HOT, 1);
      simulation.heat(HOT, simulation.driver.running());
      simulation.ownerOf(HOT).copyForWorkers();
      simulation.time.run(10 * MILLI);

      simulation.set(writer, TWIN, 2);
      simulation.time.run(10 * MILLI);

      long hits = simulation.sum(ClusterStats::hotCopyHits);
      for (Host host : simulation.driver.running()) {
        assertThat(simulation.get(host, HOT)).isEqualTo(1);
        assertThat(simulation.get(host, TWIN)).isEqualTo(2);
      }
      assertThat(simulation.sum(ClusterStats::hotCopyHits) - hits).isEqualTo(3);
    }
  }

  private static long hash(String key) {
    return Slots.hash(key.getBytes(ISO_8859_1), 0, key.length());
  }
}

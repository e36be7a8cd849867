package io.shiftcache.node.cluster.runtime;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.shiftcache.node.bytes.Buffers;
import io.shiftcache.node.cluster.ClusterNode;
import io.shiftcache.node.cluster.NodeConfig;
import io.shiftcache.node.cluster.hot.HotCacheMode;
import io.shiftcache.node.command.Expiry;
import io.shiftcache.node.store.Seconds;
import io.shiftcache.node.store.Store;
import io.shiftcache.node.store.StoreConfig;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class NodeClockTest {
  private static final long UNIX = 1_800_000_000;

  private long millis;
  private int readings;

  @Test
  void theTimeThatANodeTakesToStartCounts() {
    IdleLoop loop = new IdleLoop();
    var start = new NodeClock.Start(UNIX * 1000, loop.nanoTime() - SECONDS.toNanos(3));
    var config =
        new NodeConfig(
            "node",
            "",
            List.of(new byte[16]),
            NodeConfig.DEFAULT_READ_DEADLINE,
            HotCacheMode.OFF,
            start,
            1,
            0);
    try (Store store = new Store(new StoreConfig(1 << 20, 1, 1024, true, 1))) {
      Buffers buffers = Buffers.of(Buffers.HEAP_BYTES, store.blobs());
      var node = new ClusterNode(config, store, buffers, loop, List.of(loop));

      assertThat(Seconds.toUnix(node.now())).isEqualTo(UNIX + 3);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3})
  void aStallBetweenTheReadingsOfTheTwoClocksLeavesNoError(int stalledReading) {
    var start =
        NodeClock.Start.read(
            () -> UNIX * 1000 + read(stalledReading),
            () -> MILLISECONDS.toNanos(read(stalledReading)));

    assertThat(Seconds.toUnix(new NodeClock(start).seconds(SECONDS.toNanos(10))))
        .isEqualTo(UNIX + 10);
  }

  @Test
  void lifetimesWorkOnAMachineWhoseClockWasNeverSet() {
    NodeClock clock = new NodeClock(new NodeClock.Start(0, 0));
    int now = clock.seconds(0);
    int deadline = Expiry.deadline(5, now);

    assertThat(Seconds.isExpired(Expiry.deadline(Expiry.ofSigned(-1), now), now)).isTrue();
    assertThat(Seconds.isExpired(deadline, clock.seconds(SECONDS.toNanos(4)))).isFalse();
    assertThat(Seconds.isExpired(deadline, clock.seconds(SECONDS.toNanos(5)))).isTrue();
  }

  @ParameterizedTest
  @CsvSource({
    // The greatest lead, how old the frame looks, and what is added to a time in it.
    "0,30,0",
    "2,2,0",
    "60,60,60",
    "60,90,60",
    "60,0,0",
    "0,-60,-60",
    "-60,-30,-60"
  })
  void aPeersTimeIsShiftedByTheClocksDifferenceAndNotByDelay(int lead, int age, int shift) {
    NodeClock clock = new NodeClock(new NodeClock.Start(UNIX * 1000, 0));
    clock.setGreatestLead(lead);

    assertThat(clock.translate(5000, 1000 - age, 1000)).isEqualTo(5000 + shift);
    assertThat(clock.translate(Seconds.NEVER, 1000 - age, 1000)).isEqualTo(Seconds.NEVER);
  }

  /** The milliseconds so far, of which 3,000 pass just before one reading. */
  private long read(int stalledReading) {
    millis += readings++ == stalledReading ? 3000 : 0;
    return millis;
  }
}

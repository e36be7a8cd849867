package io.shiftcache.e2e.faults;

import static io.shiftcache.e2e.fixture.Promise.NO_LOSS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.shiftcache.e2e.faults.fixture.Fault;
import io.shiftcache.e2e.faults.fixture.Placement;
import io.shiftcache.e2e.faults.fixture.Processes;
import io.shiftcache.e2e.faults.fixture.Recovery;
import io.shiftcache.e2e.faults.fixture.Stock;
import io.shiftcache.e2e.faults.fixture.WriteProbe;
import io.shiftcache.e2e.fixture.CheckedTraffic;
import io.shiftcache.e2e.fixture.Child;
import io.shiftcache.e2e.fixture.Inventory;
import io.shiftcache.e2e.fixture.LocalCluster;
import io.shiftcache.e2e.fixture.Node;
import io.shiftcache.e2e.fixture.TextClient;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Nodes stop without a word, and later go on. */
class FreezeTest {
  private static final Duration FAILOVER = Duration.ofSeconds(3);

  @ParameterizedTest(name = "{1} of {0}")
  @CsvSource({"3, 1", "5, 2"})
  void everyKeyWithAHolderLeftTakesWritesInThreeSeconds(int nodes, int frozen) throws Exception {
    try (LocalCluster cluster = LocalCluster.start(nodes, "--copies", "2")) {
      Inventory inventory = Stock.write(cluster, "kept-", 6000);
      List<Node> victims = cluster.nodes().subList(1, 1 + frozen);
      List<String> names = victims.stream().map(Node::name).toList();
      Placement placement = Placement.of(cluster);
      List<String> probed =
          Stock.write(cluster, "probed-", 400).keys().stream()
              .filter(key -> !names.containsAll(placement.holdersOf(key)))
              .toList();
      try (var traffic = new CheckedTraffic(cluster.ports(nodes), Duration.ofMillis(20), NO_LOSS);
          TextClient client = cluster.connect(0)) {
        await().atMost(Child.PATIENCE).until(() -> traffic.operations() > 500);
        Duration outage;
        long start = System.nanoTime();
        try (Fault _ = Processes.freeze(victims)) {
          outage = WriteProbe.untilAllStored(cluster.port(0), probed, start);
        }
        System.out.printf(
            "%d of %d frozen: writes after %d ms%n", frozen, nodes, outage.toMillis());

        assertThat(Recovery.lostKeys(cluster, nodes, inventory)).as("keys lost of 6000").isZero();
        assertThat(client.get(probed).values()).hasSameSizeAs(probed).containsOnly("x");
        assertThat(traffic.violation()).isEmpty();
        assertThat(outage).isLessThanOrEqualTo(FAILOVER);
      }
    }
  }

  @Test
  void aReplyDoesNotWaitForALaterOneFromAFrozenNode() throws Exception {
    try (LocalCluster cluster = LocalCluster.start(2);
        TextClient client = cluster.connect(0)) {
      List<String> keys = Stock.write(cluster, "kept-", 40).keys();
      String own = keyOf(cluster, 0, keys);
      String others = keyOf(cluster, 1, keys);

      try (Fault _ = Processes.freeze(List.of(cluster.node(1)))) {
        client.send("touch %s 0\r\ntouch %s 0\r\n".formatted(own, others));
        assertThat(client.readLine()).isEqualTo("TOUCHED");
      }

      assertThat(client.readLine()).as("it had not been given up on").isEqualTo("TOUCHED");
    }
  }

  private static String keyOf(LocalCluster cluster, int node, List<String> keys)
      throws IOException {
    Placement placement = Placement.of(cluster);
    String name = cluster.node(node).name();
    return keys.stream()
        .filter(key -> placement.holdersOf(key).contains(name))
        .findFirst()
        .orElseThrow();
  }
}

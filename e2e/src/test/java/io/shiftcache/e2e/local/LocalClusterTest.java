package io.shiftcache.e2e.local;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.awaitility.Awaitility.await;

import io.shiftcache.e2e.fixture.Child;
import io.shiftcache.e2e.fixture.Launcher;
import io.shiftcache.e2e.fixture.LocalCluster;
import io.shiftcache.e2e.fixture.Node;
import io.shiftcache.e2e.fixture.Ports;
import io.shiftcache.e2e.fixture.TextClient;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;

/** The life of one {@code shiftcache cluster}, from its start to the death of its supervisor. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class LocalClusterTest {
  private static final List<String> KEYS =
      IntStream.range(0, 30_000).mapToObj(i -> "key:" + i).toList();

  private static LocalCluster cluster;

  @BeforeAll
  static void start() {
    cluster = LocalCluster.start(3, "-m", "16");
  }

  @AfterAll
  static void stop() {
    cluster.close();
  }

  @Test
  @Order(1)
  void anyNodeServesAnyKey() throws IOException {
    try (TextClient first = cluster.connect(0);
        TextClient second = cluster.connect(1);
        TextClient third = cluster.connect(2)) {
      for (String key : KEYS.subList(0, 30)) {
        assertThat(first.set(key, "value")).isEqualTo("STORED");
        assertThat(second.get(key)).isEqualTo("value");
        assertThat(third.ask("delete " + key)).isEqualTo("DELETED");
        assertThat(first.get(key)).isNull();
      }
    }
  }

  @Test
  @Order(2)
  void keysLieEvenly() throws IOException {
    try (TextClient client = cluster.connect(0)) {
      StringBuilder sets = new StringBuilder();
      KEYS.forEach(
          key -> sets.append("set %s 0 0 %d noreply\r\n%1$s\r\n".formatted(key, key.length())));
      client.send(sets + "get " + KEYS.getLast() + "\r\n");
      client.socket().shutdownOutput();
      assertThat(client.readToEnd()).endsWith(KEYS.getLast() + "\r\nEND\r\n");
    }

    for (Node node : cluster.nodes()) {
      try (TextClient client = node.connect()) {
        assertThat(client.stat("curr_items")).isCloseTo(10_000, withinPercentage(5));
        assertThat(client.stat("limit_maxbytes")).isEqualTo(16 << 20);
        assertThat(client.stat("pid")).isEqualTo(node.pid());
      }
    }
    assertEveryKeyIsKept(1);
  }

  @Test
  @Order(3)
  void statusShowsEveryNodeAndAdvisesOnTheSize() throws IOException {
    assertEveryKeyIsKept(0);

    String status = cluster.run("status");

    assertThat(status.lines().filter(line -> line.startsWith("node-")))
        .hasSize(3)
        .allMatch(line -> line.matches(".* active +2184[56] +\\d{4,5} +[\\d.]+ [KM]iB +16 MiB .*"));
    assertThat(status).containsPattern("node-0 .* 99\\.9% ").contains("Less memory would do");
  }

  @Test
  @Order(4)
  void scalingOntoATakenPortFailsAndChangesNothing() throws IOException {
    try (var _ = new ServerSocket(cluster.port(3), 1, InetAddress.getLoopbackAddress())) {
      Child.Result result = Launcher.run("scale", "4", "-p", "" + cluster.firstPort());

      assertThat(result.status()).isEqualTo(1);
      assertThat(result.output()).contains("port " + cluster.port(3), "in use");
    }
    assertThat(cluster.nodes()).hasSize(3);
  }

  @Test
  @Order(5)
  void scalingInRemovesTheHighestPortAndCopiesChangeLive() throws IOException {
    assertThat(cluster.run("scale", "2", "--copies", "2")).contains("moving");

    assertThat(cluster.nodes())
        .extracting(Node::port)
        .containsExactly(cluster.port(0), cluster.port(1));
    assertThat(Ports.isListening(cluster.port(2))).isFalse();
    assertEveryKeyIsKept(0);
  }

  @Test
  @Order(6)
  void aRestartReplacesEvenASingleNodeAndKeepsTheData() throws IOException {
    cluster.scale(1);
    long before = cluster.node(0).pid();

    cluster.restart();

    assertThat(cluster.nodes()).hasSize(1).extracting(Node::pid).doesNotContain(before);
    assertEveryKeyIsKept(0);
  }

  @Test
  @Order(7)
  void theNodesDieWithTheirSupervisor() {
    Child.signal(cluster.process().pid(), "KILL");

    await().atMost(Child.PATIENCE).until(() -> !Ports.isListening(cluster.port(0)));
    assertThat(Launcher.run("status", "-p", "" + cluster.firstPort()).output())
        .contains("no cluster or node");
  }

  private static void assertEveryKeyIsKept(int throughNode) throws IOException {
    try (TextClient client = cluster.connect(throughNode)) {
      var values = client.get(KEYS);
      assertThat(KEYS.stream().filter(key -> !key.equals(values.get(key))).count()).isZero();
    }
  }
}

package io.shiftcache.e2e.memory;

import static org.assertj.core.api.Assertions.assertThat;

import io.shiftcache.e2e.fixture.LocalCluster;
import io.shiftcache.e2e.fixture.LoneNode;
import io.shiftcache.e2e.fixture.Node;
import io.shiftcache.e2e.fixture.TextClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What log and metrics stores do: many connections, and values of up to a megabyte. */
class LargeValuesTest {
  private static final int CLIENTS = 200;
  private static final int MEGABYTE = 1_000_000;

  /** What one client does. */
  private interface Work {
    void run(int index, TextClient client) throws IOException;
  }

  @ParameterizedTest(name = "{0} nodes, {1} copies")
  @CsvSource({"1,1", "3,1", "3,2", "3,3"})
  void clientsThatAllStoreAMegabyteAtOnceAndThenReadFourAreAllServed(int nodes, int copies)
      throws Exception {
    try (var cluster = LocalCluster.start(nodes, "--copies", "" + copies, "-m", "320")) {
      together(
          cluster,
          (i, client) -> assertThat(client.set(key(i), value(i, MEGABYTE))).isEqualTo("STORED"));
      together(cluster, (i, client) -> readFour(i, client, MEGABYTE));

      expectNothingShedOrHeld(cluster);
    }
  }

  /** No memory is to spare, so values wait their turn. Some are evicted, but none is refused. */
  @Test
  void aFullCacheMakesThemWaitAndRefusesNone() throws Exception {
    try (var cluster = LocalCluster.start(3, "--copies", "2", "-m", "64")) {
      together(
          cluster,
          (i, client) -> assertThat(client.set(key(i), value(i, MEGABYTE))).isEqualTo("STORED"));
      together(
          cluster,
          (i, client) ->
              assertThat(client.set(key(i % 8), value(i % 8, MEGABYTE))).isEqualTo("STORED"));
      together(cluster, (i, client) -> readFour(i % 5, client, MEGABYTE));

      expectNothingShedOrHeld(cluster);
    }
  }

  @Test
  void aGetThatRepeatsAnotherNodesKeysDoesNotWaitForItself() throws IOException {
    try (var cluster = LocalCluster.start(2, "-m", "64");
        TextClient client = cluster.connect(0)) {
      List<String> remote = new ArrayList<>();
      for (int i = 0; i < CLIENTS; i++) {
        long forwarded = client.stat("forwarded");
        client.set(key(i), value(i, MEGABYTE));
        if (client.stat("forwarded") > forwarded) {
          remote.add(key(i));
        }
      }
      List<String> keys = remote.subList(remote.size() - 20, remote.size());
      for (String key : keys) {
        client.set(key, value(0, MEGABYTE));
      }

      assertThat(client.get(Stream.concat(keys.stream(), keys.stream()).toList()).keySet())
          .containsExactlyInAnyOrderElementsOf(keys);
    }
  }

  @Test
  void uploadsThatAreSlowHoldNobodyUpAndAreNotCutOff() throws IOException {
    List<TextClient> slow = new ArrayList<>();
    try (LoneNode node = LoneNode.start("-m", "128");
        TextClient healthy = node.connect()) {
      for (int i = 0; i < CLIENTS; i++) {
        healthy.set(key(i), value(i, MEGABYTE));
      }
      for (int i = 0; i < 20; i++) {
        slow.add(node.connect());
        slow.getLast().send("set slow" + i + " 0 0 " + MEGABYTE + "\r\n");
      }
      node.process().awaitThat(() -> node.node().metric("buffer_bytes") >= 20 * MEGABYTE);

      assertThat(healthy.set("prompt", value(0, MEGABYTE))).isEqualTo("STORED");
      for (TextClient client : slow) {
        try (client) {
          assertThat(client.ask(value(0, MEGABYTE))).isEqualTo("STORED");
        }
      }
    }
  }

  @Test
  void theMostThreadsStayWithinTheStatedMemoryOnFewLinks() throws Exception {
    int threads = 64;
    try (var cluster = LocalCluster.start(3, "-t", "" + threads, "-m", "64")) {
      together(
          cluster,
          (i, client) -> {
            for (int k = 0; k < 20; k++) {
              assertThat(client.set(key(20 * i + k), value(20 * i + k, 8192))).isEqualTo("STORED");
            }
            for (int k = 0; k < 20; k += 4) {
              readFour(20 * i + k, client, 8192);
            }
          });

      for (Node node : cluster.nodes()) {
        assertThat(node.peakResidentBytes() >> 20).isLessThan(64 + BoundsTest.OVERHEAD_MIB);
        cluster.process().awaitThat(() -> node.metric("connections") == 0);
        // To and from each of two peers, one for each worker. A few more listen or carry
        // heartbeats.
        assertThat(sockets(node)).isBetween(4L * threads, 4L * threads + 24);
      }
    }
  }

  private static void readFour(int first, TextClient client, int length) throws IOException {
    List<Integer> wanted =
        IntStream.range(first, first + 4)
            .map(i -> length == MEGABYTE ? i % CLIENTS : i)
            .boxed()
            .toList();
    client.send(
        "get " + String.join(" ", wanted.stream().map(LargeValuesTest::key).toList()) + "\r\n");
    for (int i : wanted) {
      assertThat(client.readLine()).isEqualTo("VALUE " + key(i) + " 0 " + length);
      assertThat(client.read(length).equals(value(i, length)))
          .as("the value of " + key(i))
          .isTrue();
      assertThat(client.readLine()).isEmpty();
    }
    assertThat(client.readLine()).isEqualTo("END");
  }

  private static void together(LocalCluster cluster, Work work) throws Exception {
    int nodes = cluster.nodes().size();
    CyclicBarrier start = new CyclicBarrier(CLIENTS);
    List<Callable<Void>> clients = new ArrayList<>();
    for (int i = 0; i < CLIENTS; i++) {
      int index = i;
      clients.add(
          () -> {
            start.await();
            try (TextClient client = cluster.connect(index % nodes)) {
              work.run(index, client);
            }
            return null;
          });
    }
    try (ExecutorService threads = Executors.newFixedThreadPool(CLIENTS)) {
      for (Future<Void> result : threads.invokeAll(clients)) {
        result.get();
      }
    }
  }

  private static void expectNothingShedOrHeld(LocalCluster cluster) throws IOException {
    for (Node node : cluster.nodes()) {
      assertThat(node.metric("connections_shed_total")).isZero();
      cluster.process().awaitThat(() -> node.metric("buffer_bytes") == 0);
    }
  }

  private static long sockets(Node node) throws IOException {
    try (Stream<Path> open = Files.list(Path.of("/proc", "" + node.pid(), "fd"))) {
      long sockets = 0;
      for (Path descriptor : open.toList()) {
        sockets +=
            Files.isSymbolicLink(descriptor)
                    && Files.readSymbolicLink(descriptor).toString().startsWith("socket:")
                ? 1
                : 0;
      }
      return sockets;
    }
  }

  private static String key(int index) {
    return "chunk:" + index;
  }

  /** Its period is no power of two, so parts that change places show. */
  private static String value(int index, int length) {
    return "%07d".formatted(index).repeat(length / 7 + 1).substring(0, length);
  }
}

package io.shiftcache.e2e.clients;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.shiftcache.e2e.fixture.Child;
import io.shiftcache.e2e.fixture.LocalCluster;
import io.shiftcache.e2e.fixture.Memcached;
import io.shiftcache.e2e.fixture.TextClient;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What monitoring tools and operators ask, of a node that owns only some of the keys. */
class MonitoringTest {
  /** So many that each node owns some. */
  private static final List<String> KEYS =
      IntStream.range(0, 40).mapToObj(i -> "user:" + i).toList();

  private static LocalCluster cluster;

  @BeforeAll
  static void start() {
    cluster = LocalCluster.start(2, "-m 32", "-t 2", "-I 2m");
  }

  @AfterAll
  static void stop() {
    cluster.close();
  }

  @ParameterizedTest
  @ValueSource(strings = {"stats", "stats settings"})
  void everyNameOfMemcachedsIsThere(String command) throws IOException {
    try (Memcached memcached = Memcached.start();
        TextClient theirs = memcached.connect();
        TextClient ours = cluster.connect(0)) {
      Set<String> names = theirs.stats(command).keySet();
      // Later releases dropped the first, and the others depend on how memcached was built.
      names.removeIf(
          name -> name.matches("slab_reassign_evictions_nomem|proxy_.*|drop_privileges"));

      assertThat(ours.stats(command).keySet()).containsAll(names);
    }
  }

  @Test
  void connsShowsWhatEachConnectionIsDoing() throws IOException {
    try (TextClient asking = cluster.connect(0);
        TextClient uploading = cluster.connect(0)) {
      String listening = "tcp:127.0.0.1:" + cluster.port(0);
      String uploader = "tcp:127.0.0.1:" + uploading.socket().getLocalPort();
      uploading.send("set k 0 0 100000\r\nhalf");

      await()
          .untilAsserted(
              () ->
                  assertThat(socket(asking, uploader))
                      .containsEntry("state", "conn_nread")
                      .containsEntry("listen_addr", listening)
                      .doesNotContainEntry("secs_since_last_cmd", "0"));
      assertThat(socket(asking, listening)).containsEntry("state", "conn_listening");
      assertThat(socket(asking, "tcp:127.0.0.1:" + asking.socket().getLocalPort()))
          .containsEntry("state", "conn_parse_cmd")
          .containsEntry("secs_since_last_cmd", "0");
      uploading.socket().close();
      await().untilAsserted(() -> assertThat(socket(asking, uploader)).isEmpty());
    }
  }

  @Test
  void aConnectionThatAsksForMuchAtOnceYields() throws IOException {
    try (TextClient client = cluster.connect(0)) {
      // Requests would not do: whether they pile up depends on who is faster, client or node.
      client.set("large", "x".repeat(1_100_000));
      long before = client.stat("conn_yields");

      client.get("large");

      assertThat(client.stat("conn_yields")).isGreaterThan(before);
    }
  }

  @Test
  void watchAndDetailSeeEveryRequestOfTheirNodesClients() throws IOException {
    try (TextClient client = cluster.connect(0);
        TextClient watcher = cluster.connect(0)) {
      long forwarded = client.stat("forwarded");
      assertThat(client.ask("stats detail on")).isEqualTo("OK");
      assertThat(watcher.ask("watch fetchers mutations deletions")).isEqualTo("OK");

      for (String key : KEYS) {
        client.set(key, "hello");
        client.get(key);
        client.ask("delete " + key);

        assertThat(watcher.readLine())
            .matches(
                "ts=\\d+\\.\\d{6} gid=\\d+ type=item_store key=user%3A\\d+ status=stored cmd=set .* size=5");
        assertThat(watcher.readLine()).matches(".* type=item_get .* status=found .* size=5");
        assertThat(watcher.readLine()).matches(".* type=deleted .* size=5");
      }

      assertThat(client.stat("forwarded")).isGreaterThan(forwarded);
      assertThat(client.ask("stats detail off")).isEqualTo("OK");
      assertThat(client.ask("stats detail dump"))
          .isEqualTo("PREFIX user get 40 hit 40 set 40 del 40");
    }
  }

  @ParameterizedTest
  @CsvSource({"quit, normal", "GET / HTTP/1.1, error"})
  void aWatcherHearsWhyAConnectionClosed(String lastWords, String reason) throws IOException {
    try (TextClient watcher = cluster.connect(0)) {
      assertThat(watcher.ask("watch connevents")).isEqualTo("OK");
      String remote;
      try (TextClient client = cluster.connect(0)) {
        remote = "rip=127.0.0.1 rport=" + client.socket().getLocalPort() + " transport=tcp ";
        client.send(lastWords + "\r\n");
        assertThat(client.readToEnd()).isEmpty();
      }

      assertThat(nextLineWith(remote, watcher)).contains("type=conn_new");
      assertThat(nextLineWith(remote, watcher)).contains("type=conn_close", "reason=" + reason);
    }
  }

  @Test
  void aWatcherThatDoesNotReadLosesLinesAndHoldsUpNobody() throws IOException {
    try (TextClient client = cluster.connect(0);
        TextClient watcher = cluster.connect(0)) {
      assertThat(watcher.ask("watch")).isEqualTo("OK");
      long skipped = client.stat("log_watcher_skipped");

      await()
          .atMost(Child.PATIENCE)
          .pollInterval(Duration.ofMillis(10))
          .until(
              () -> {
                assertThat(client.get(Collections.nCopies(500, "k".repeat(200)))).isEmpty();
                return client.stat("log_watcher_skipped") > skipped + 5000;
              });

      assertThat(client.stat("buffer_bytes")).isLessThan(1 << 20);
      String line = watcher.readLine();
      while (!line.startsWith("skipped=")) {
        assertThat(line).endsWith(" size=0");
        line = watcher.readLine();
      }
    }
  }

  @Test
  void aNodeKeepsToALowerLimitAndTellsOfItsEvictions() throws IOException {
    try (TextClient client = cluster.connect(0);
        TextClient owner = cluster.connect(1);
        TextClient watcher = cluster.connect(1)) {
      String value = "v".repeat(10_000);
      for (int i = 0; i < 4000; i++) {
        client.send("set item" + i + " 0 0 10000 noreply\r\n" + value + "\r\n");
      }
      assertThat(client.ask("mn")).isEqualTo("MN");
      assertThat(owner.stat("bytes")).isGreaterThan(16 << 20);
      assertThat(watcher.ask("watch evictions")).isEqualTo("OK");

      assertThat(owner.ask("cache_memlimit 33")).contains("MEMLIMIT_ADJUST_FAILED", "32m of -m");
      assertThat(owner.ask("cache_memlimit 16")).isEqualTo("OK");

      assertThat(watcher.readLine())
          .matches(".* type=eviction key=item\\d+ fetch=no ttl=-1 la=\\d+ clsid=1 size=10000");
      await().until(() -> owner.stat("bytes") <= 16 << 20);
      assertThat(owner.stat("limit_maxbytes")).isEqualTo(16 << 20);
      assertThat(owner.stats("stats settings")).containsEntry("maxbytes", "" + (16 << 20));
      assertThat(client.stat("limit_maxbytes")).isEqualTo(32 << 20);
      assertThat(owner.ask("cache_memlimit 32")).isEqualTo("OK");
    }
  }

  @Test
  void binaryDiscoveryListsTheNodesAfterFourBytesOfFlags() throws IOException {
    try (TextClient client = cluster.connect(1)) {
      client.send(BinaryRequest.of(0x60, "cluster"));

      ByteBuffer header = ISO_8859_1.encode(client.read(24));
      assertThat(header.getInt(0)).isEqualTo(0x8160_0000);
      assertThat(header.getInt(4)).as("extras and status").isEqualTo(0x0400_0000);
      assertThat(client.read(header.getInt(8)))
          .matches("\0{4}\\d+\n\\S+ \\S+\n")
          .contains("|" + cluster.port(0), "|" + cluster.port(1));
    }
  }

  private static String nextLineWith(String text, TextClient watcher) throws IOException {
    String line = watcher.readLine();
    return line.contains(text) ? line : nextLineWith(text, watcher);
  }

  /** The fields in {@code stats conns} of the socket with this address. */
  private static Map<String, String> socket(TextClient client, String address) throws IOException {
    Map<String, Map<String, String>> byId = new HashMap<>();
    client
        .stats("stats conns")
        .forEach(
            (name, value) -> {
              String[] parts = name.split(":", 2);
              byId.computeIfAbsent(parts[0], _ -> new HashMap<>()).put(parts[1], value);
            });
    return byId.values().stream()
        .filter(it -> address.equals(it.get("addr")))
        .findAny()
        .orElse(Map.of());
  }
}

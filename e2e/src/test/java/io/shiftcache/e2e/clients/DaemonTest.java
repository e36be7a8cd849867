package io.shiftcache.e2e.clients;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.shiftcache.e2e.fixture.Child;
import io.shiftcache.e2e.fixture.Launcher;
import io.shiftcache.e2e.fixture.LoneNode;
import io.shiftcache.e2e.fixture.Ports;
import io.shiftcache.e2e.fixture.TextClient;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A node in memcached's place: under its command lines, on its sockets, and sent its signals. */
class DaemonTest {
  private static final InetAddress IPV4 = InetAddress.ofLiteral("127.0.0.1");
  private static final InetAddress IPV6 = InetAddress.ofLiteral("::1");

  @TempDir Path folder;

  @Test
  void aChartsArgumentsStartANodeThatClosesIdleClientsAndObeysShutdown() throws IOException {
    try (LoneNode node =
            LoneNode.start(
                "-m 96",
                "--extended=modern,track_sizes",
                "-I 5m",
                "-c 16384",
                "-u 11211",
                "-o idle_timeout=1",
                "-AXF");
        TextClient watcher = node.connect();
        TextClient bound = node.connect();
        TextClient uploading = node.connect()) {
      assertThat(bound.ask("shiftcache bind 0")).startsWith("BOUND");
      assertThat(watcher.ask("watch connevents")).isEqualTo("OK");
      uploading.send("set slow 0 0 4\r\nxx");
      try (TextClient idle = node.connect()) {
        long start = System.nanoTime();
        assertThat(idle.stats("stats settings"))
            .containsAllEntriesOf(
                Map.of(
                    "maxbytes",
                    "" + (96 << 20),
                    "item_size_max",
                    "" + (5 << 20),
                    "maxconns",
                    "16384",
                    "idle_timeout",
                    "1",
                    "shutdown_command",
                    "yes",
                    "dump_enabled",
                    "no",
                    "flush_enabled",
                    "no",
                    "inter",
                    "127.0.0.1"));

        assertThat(idle.readToEnd()).isEmpty();
        assertThat(Duration.ofNanos(System.nanoTime() - start))
            .isGreaterThan(Duration.ofSeconds(1));
      }

      await().until(() -> watcher.readLine().contains("transport=tcp reason=idle_timeout"));
      assertThat(uploading.ask("xx")).isEqualTo("STORED");
      assertThat(bound.ask("mn")).isEqualTo("MN");
      assertThat(uploading.stat("idle_kicks")).isEqualTo(1);
      assertThat(uploading.ask("lru_crawler metadump all")).isEqualTo("ERROR metadump not allowed");

      uploading.send("shutdown graceful\r\n");

      assertThat(uploading.readToEnd()).isEmpty();
      assertThat(node.process().awaitExit().status()).isZero();
    }
  }

  @Test
  void aHangUpReloadsThePasswordsEvenUnderNohup() throws IOException {
    Path users = Files.writeString(folder.resolve("users"), "ann:old\n");
    int port = Ports.free();
    List<String> command =
        List.of(
            "nohup",
            Launcher.SCRIPT.toString(),
            "node",
            "-l",
            "127.0.0.1",
            "-p",
            "" + port,
            "-Y",
            users.toString());
    try (Child node =
        new Child(command, Map.of("SHIFTCACHE_STATE_DIR", Launcher.STATE.toString()))) {
      node.awaitThat(() -> node.output().contains("Listening"));
      try (TextClient before = new TextClient(port);
          TextClient after = new TextClient(port)) {
        assertThat(before.set("login", "ann old")).isEqualTo("STORED");

        Files.writeString(users, "ann:new\n");
        Child.signal(node.pid(), "HUP");
        node.awaitThat(() -> node.output().contains("Loaded the users"));
        Files.writeString(users, "half a line");
        Child.signal(node.pid(), "HUP");
        node.awaitThat(() -> node.output().contains("Keeping the old users: -Y: line 1"));

        assertThat(after.set("login", "ann old")).contains("authentication failure");
        assertThat(after.set("login", "ann new")).isEqualTo("STORED");
        assertThat(before.set("k", "v")).isEqualTo("STORED");
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"false, USR1", "true, INT"})
  void aUnixSocketHasItsOwnerAndPermissionsAndGoesWithTheNode(boolean nio, String signal)
      throws IOException {
    Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwxrwxrwx"));
    Path file = folder.resolve("cache.sock");
    UnixDomainSocketAddress address = UnixDomainSocketAddress.of(file);
    ServerSocketChannel.open(StandardProtocolFamily.UNIX)
        .bind(address)
        .close(); // A crash leaves this.
    int port = Ports.free();
    List<String> line =
        List.of("node", "-s", file.toString(), "-a", "0770", "-u", "nobody", "-p", "" + port);
    try (Child node =
        Launcher.start(
            line, Map.of("SHIFTCACHE_JAVA_OPTS", "-Dio.netty.transport.noNative=" + nio))) {
      node.awaitThat(() -> node.output().contains("Listening on " + file));
      Child.signal(node.pid(), "HUP");

      String self = System.getProperty("user.name");
      assertThat(Files.getOwner(file).getName()).isEqualTo(self.equals("root") ? "nobody" : self);
      assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
          .isEqualTo("rwxrwx---");
      assertThat(Ports.isListening(port)).isFalse();
      assertThat(node.output()).contains(nio ? "NIO" : "epoll").doesNotContain("metrics on port");
      assertThat(Launcher.run("node", "-s", file.toString()).output())
          .contains("it is in use")
          .hasLineCount(1);
      String value = "v".repeat(500_000);
      try (SocketChannel client = SocketChannel.open(address)) {
        client.write(
            ISO_8859_1.encode(
                "set k 0 0 500000\r\n" + value + "\r\nget k\r\nstats conns\r\nquit\r\n"));
        assertThat(
                new String(Channels.newInputStream(client).readAllBytes(), ISO_8859_1)
                    .replace(value, "..."))
            .startsWith("STORED\r\nVALUE k 0 500000\r\n...\r\nEND\r\n")
            .contains("listen_addr unix:" + file);
      }

      Child.signal(node.pid(), signal);

      assertThat(node.awaitExit().status()).isZero();
      assertThat(file).doesNotExist();
    }
  }

  @Test
  void aFileThatIsNoSocketIsLeftAlone() throws IOException {
    Path file = Files.writeString(folder.resolve("notes"), "mine");

    assertThat(Launcher.run("node", "-s", file.toString()).output())
        .contains("is not a socket")
        .hasLineCount(1);
    assertThat(file).hasContent("mine");
  }

  @Test
  void eachAddressKeepsToItsFamilyAndProtocol() throws IOException {
    int four = Ports.free();
    int six = four + 1;
    int both = four + 2;
    int binary = four + 3;
    int admin = four + 4;
    String addresses =
        "0.0.0.0,[::]:%d,0.0.0.0:%d,[::]:%d,proto[binary]:127.0.0.1:%d"
            .formatted(six, both, both, binary);
    try (Child node =
        Launcher.start(
            List.of("node", "-p " + four, "-l " + addresses, "--admin-port=" + admin), Map.of())) {
      node.awaitThat(() -> node.output().contains("Listening"));

      assertThat(List.of(four, six, both, admin))
          .filteredOn(port -> accepts(IPV4, port))
          .containsExactly(four, both, admin);
      assertThat(List.of(four, six, both, admin))
          .filteredOn(port -> accepts(IPV6, port))
          .containsExactly(six, both);
      try (TextClient client = new TextClient(binary)) {
        client.send("version\r\n".repeat(3));
        assertThat(client.readToEnd()).isEmpty();
      }
    }
  }

  private static boolean accepts(InetAddress host, int port) {
    try (var _ = new Socket(host, port)) {
      return true;
    } catch (IOException refused) {
      return false;
    }
  }
}

package io.shiftcache.e2e.memory;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import io.shiftcache.e2e.fixture.LoneNode;
import io.shiftcache.e2e.fixture.TextClient;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Clients that hoard cannot push a full node past its stated memory, or starve the others. */
class BoundsTest {
  private static final int MEMORY_MIB = 16;
  static final int OVERHEAD_MIB = 160;
  private static final String LARGE = "v".repeat(1_000_000);

  private static LoneNode node;

  private final List<Socket> hoarders = new ArrayList<>();

  @BeforeAll
  static void startFull() throws IOException {
    node = LoneNode.start("-m", "" + MEMORY_MIB, "-t", "2", "-c", "20000");
    try (TextClient client = node.connect()) {
      for (int i = 0; i < 2 * MEMORY_MIB; i++) {
        client.set("fill" + i, LARGE);
      }
    }
  }

  @AfterAll
  static void stop() {
    node.close();
  }

  @AfterEach
  void othersAreServedWithinTheBound() throws IOException {
    try (TextClient client = node.connect()) {
      assertThat(client.set("healthy", LARGE)).isEqualTo("STORED");
      assertThat(LARGE.equals(client.get("healthy"))).isTrue();
    }
    for (Socket hoarder : hoarders) {
      hoarder.close();
    }
    node.process()
        .awaitThat(
            () -> node.node().metric("connections") + node.node().metric("buffer_bytes") == 0);
    assertThat(node.node().peakResidentBytes() >> 20).isLessThan(MEMORY_MIB + OVERHEAD_MIB);
  }

  @Test
  void sixteenThousandIdleConnections() throws IOException {
    for (int i = 0; i < 16_000; i++) {
      Socket socket = hoard("get idle\r\n");
      // Reading now and then keeps the connects from overrunning the kernel's accept queue.
      if (i % 500 == 499) {
        assertThat(socket.getInputStream().readNBytes(5)).asString(US_ASCII).isEqualTo("END\r\n");
      }
    }

    assertThat(node.node().metric("connections")).isEqualTo(16_000);
  }

  @Test
  void clientsThatSendMostOfAValueAndStall() throws IOException {
    double shed = node.node().metric("connections_shed_total");
    for (int i = 0; i < 300; i++) {
      hoard("set stalled" + i + " 0 0 1000000\r\n" + LARGE.substring(950_000));
    }
    node.process().awaitThat(() -> node.node().metric("connections_shed_total") > shed + 250);

    TextClient stalest = new TextClient(hoarders.getFirst());
    stalest.send(LARGE.substring(50_000) + "\r\nmn\r\n");
    assertThat(stalest.readLine()).isEqualTo("SERVER_ERROR out of memory storing object");
    assertThat(stalest.readLine()).isEqualTo("MN");
  }

  /** Each pins another value, which the store then evicts and would like to use again. */
  @Test
  void clientsThatAskAndNeverRead() throws IOException {
    double shed = node.node().metric("connections_shed_total");
    try (TextClient client = node.connect()) {
      for (int i = 0; i < 200; i++) {
        assertThat(client.set("wanted" + i, LARGE.substring(i * 77))).isEqualTo("STORED");
        hoard(("get wanted" + i + "\r\n").repeat(50));
      }
    }

    node.process().awaitThat(() -> node.node().metric("connections_shed_total") > shed + 20);
  }

  @Test
  void clientsThatAskForSmallValuesAndNeverRead() throws IOException {
    try (TextClient client = node.connect()) {
      client.set("small", LARGE.substring(0, 16_000));
    }
    double shed = node.node().metric("connections_shed_total");
    for (int i = 0; i < 600; i++) {
      hoard("get small\r\n".repeat(500));
    }

    node.process().awaitThat(() -> node.node().metric("connections_shed_total") > shed + 20);
  }

  @Test
  void healthyClientsThatSendMoreAtOnceThanTheBuffersHoldAreAllServed() throws Exception {
    int clients = 64;
    CyclicBarrier together = new CyclicBarrier(clients);
    Callable<String> upload =
        () -> {
          try (TextClient client = node.connect()) {
            together.await();
            return client.set("burst", LARGE);
          }
        };

    try (ExecutorService threads = Executors.newFixedThreadPool(clients)) {
      assertThat(threads.invokeAll(Collections.nCopies(clients, upload)))
          .extracting(Future::resultNow)
          .containsOnly("STORED");
    }
  }

  private Socket hoard(String request) throws IOException {
    Socket socket = new Socket();
    hoarders.add(socket);
    socket.setReceiveBufferSize(4096);
    socket.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), node.port()));
    socket.getOutputStream().write(request.getBytes(US_ASCII));
    return socket;
  }
}

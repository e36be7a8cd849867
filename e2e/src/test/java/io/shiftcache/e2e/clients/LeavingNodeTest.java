package io.shiftcache.e2e.clients;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import io.shiftcache.e2e.fixture.LoneNode;
import io.shiftcache.e2e.fixture.TextClient;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import org.junit.jupiter.api.Test;

class LeavingNodeTest {
  /**
   * Were the write to succeed, dskit would read the end of the input as a miss, again and again.
   */
  @Test
  void aPooledConnectionGetsItsLastReplyAndFailsAtItsNextWrite() throws IOException {
    try (LoneNode node = LoneNode.start();
        TextClient pooled = node.connect()) {
      pooled.set("k", "v");
      pooled.send("get k\r\n");
      node.process().awaitThat(() -> pooled.socket().getInputStream().available() > 0);

      node.node().signal("TERM");
      assertThat(node.process().awaitExit().status()).isZero();

      assertThat(pooled.readValues()).containsEntry("k", "v");
      assertThatIOException().isThrownBy(() -> pooled.send("get k\r\n"));
    }
  }

  /** A request to a closed socket resets it, and the kernel then drops what it has not sent. */
  @Test
  void aSlowReaderThatSendsMoreStillGetsTheReplyThatItIsOwed() throws IOException {
    String value = "v".repeat(30_000);
    try (LoneNode node = LoneNode.start("-t", "1");
        TextClient idle = node.connect();
        TextClient slow = withSmallWindow(node.port())) {
      idle.set("k", value);
      slow.send("get k\r\n");
      node.process().awaitThat(() -> slow.socket().getInputStream().available() > 0);
      assertThat(node.node().metric("connections")).isEqualTo(2);

      node.node().signal("TERM");
      // The idle one goes when the time for clients that have everything is over.
      node.process().awaitThat(() -> node.node().metric("connections") < 2);
      slow.send("get k\r\n");

      assertThat(slow.readValues().get("k")).hasSameSizeAs(value);
    }
  }

  private static TextClient withSmallWindow(int port) throws IOException {
    Socket socket = new Socket();
    socket.setReceiveBufferSize(4096);
    socket.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
    return new TextClient(socket);
  }
}

package io.shiftcache.e2e.clients;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import io.shiftcache.e2e.fixture.LoneNode;
import io.shiftcache.e2e.fixture.TextClient;
import java.io.IOException;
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
}

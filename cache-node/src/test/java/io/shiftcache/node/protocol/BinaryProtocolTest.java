package io.shiftcache.node.protocol;

import static io.shiftcache.node.protocol.Packet.ints;
import static io.shiftcache.node.protocol.Packet.replies;
import static io.shiftcache.node.protocol.Packet.request;
import static org.assertj.core.api.Assertions.assertThat;

import io.shiftcache.node.command.Status;
import io.shiftcache.node.protocol.binary.Opcode;
import io.shiftcache.node.protocol.config.ProtocolConfig;
import io.shiftcache.node.protocol.config.ProtocolConfig.Binding;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BinaryProtocolTest extends ProtocolTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 5, 10_000})
  void quietRequestsAnswerOnlyWhatIsNews(int pieceLength) {
    String value = "v".repeat(3000);
    String requests =
        request(Opcode.SETQ, ints(5, 0), "hit", value)
            + request(Opcode.GETKQ, "hit")
            + request(Opcode.GETKQ, "miss")
            + request(Opcode.DELETEQ, "miss")
            + request(Opcode.NOOP, "");

    assertThat(replies(client.sendInPieces(requests, pieceLength)))
        .containsExactly(
            new Packet(0x0d, 0, 7, 1, ints(5), "hit", value),
            new Packet(0x14, 1, 7, 0, "", "", "Not found"),
            new Packet(0x0a, 0, 7, 0, "", "", ""));
  }

  @Test
  void anExpiryPast2038IsInTheFuture() {
    client.send(request(Opcode.SET, ints(0, (int) 3_000_000_000L), "k", "v"));

    assertThat(node.connect().ask("mg k t")).isEqualTo("HD t1200000000");
  }

  @Test
  void anUnknownOpcodeLeavesTheStreamInStep() {
    String unknown = new Packet(0xb5, 0, 1, 0, "extr", "key", "value").toRequest();

    assertThat(replies(client.send(unknown + request(Opcode.NOOP, ""))))
        .extracting(Packet::status)
        .containsExactly(0x81, 0);
  }

  @Test
  void aSilentOwnerIsAMissForAReadAndAnErrorEvenForAQuietWrite() {
    node.cluster = reply -> reply.reset(Status.UNAVAILABLE);

    assertThat(replies(client.send(request(Opcode.GET, "k") + request(Opcode.DELETEQ, "k"))))
        .extracting(Packet::status)
        .containsExactly(0x01, 0x86);
  }

  @Test
  void statsAreOnePacketEachAndThenAnEmptyOne() {
    assertThat(replies(client.send(request(Opcode.STAT, ""))))
        .startsWith(new Packet(0x10, 0, 7, 0, "", "pid", "42"))
        .endsWith(new Packet(0x10, 0, 7, 0, "", "", ""));
  }

  @Test
  void aNodeBoundToOneProtocolDoesNotSpeakTheOther() {
    try (TestNode binary =
            new TestNode(
                new ProtocolConfig(1024, ProtocolConfig.DEFAULT_PRIVILEGES, Binding.BINARY, null),
                1);
        TestNode text =
            new TestNode(
                new ProtocolConfig(1024, ProtocolConfig.DEFAULT_PRIVILEGES, Binding.ASCII, null),
                1)) {
      TestConnection connection = binary.connect();
      assertThat(connection.ask("get a key that fills a header")).isEmpty();
      assertThat(connection.codec.wantsClose()).isTrue();
      assertThat(text.connect().send(request(Opcode.NOOP, ""))).isEqualTo("ERROR\r\n");
    }
  }
}

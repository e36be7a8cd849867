package io.shiftcache.node.protocol;

import static io.shiftcache.node.protocol.Packet.replies;
import static io.shiftcache.node.protocol.Packet.request;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import io.shiftcache.node.protocol.binary.Opcode;
import io.shiftcache.node.protocol.config.PasswordFile;
import io.shiftcache.node.protocol.config.ProtocolConfig;
import io.shiftcache.node.protocol.query.Counter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AuthenticationTest extends ProtocolTest {
  private static final String UNAUTHENTICATED = "CLIENT_ERROR unauthenticated";
  private static final PasswordFile USERS =
      PasswordFile.parse("ann:one\nbob:two\n".getBytes(US_ASCII));

  AuthenticationTest() {
    super(
        new TestNode(
            new ProtocolConfig(
                1 << 20, ProtocolConfig.DEFAULT_PRIVILEGES, ProtocolConfig.Binding.AUTO, USERS),
            1));
  }

  @Test
  void aTextLoginIsASetThatStoresNothing() {
    assertThat(client.sendInPieces("set k 0 0 7\r\nbob two\r\nget k\r\n", 1))
        .isEqualTo("STORED\r\nEND\r\n");
    assertThat(node.connect().ask("get k")).isEqualTo(UNAUTHENTICATED);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "get k",
        "gets k k",
        "mg k v",
        "flush_all",
        "stats",
        "lru_crawler metadump all",
        "config get cluster",
        "get AmazonElastiCache:cluster",
        "shiftcache view",
        "set k 0 0"
      })
  void nothingElseIsAnsweredBeforeIt(String request) {
    assertThat(client.ask(request)).isEqualTo(UNAUTHENTICATED);
  }

  @ParameterizedTest
  @CsvSource({
    "ann two, authentication failure",
    "ann on, authentication failure",
    "eve one, authentication failure",
    "ann:one, bad authentication token format"
  })
  void aWrongTextLoginLeavesTheConnectionShutOut(String login, String error) {
    assertThat(client.ask("set k 0 0 " + login.length(), login, "get k"))
        .isEqualTo("CLIENT_ERROR " + error + "|" + UNAUTHENTICATED);
  }

  @Test
  void aStrangerCannotMakeTheNodeBufferOrStream() {
    assertThat(client.sendInPieces("set k 0 0 9000\r\n" + "x".repeat(9000) + "\r\nmn\r\n", 100))
        .isEqualTo("CLIENT_ERROR authentication failure\r\n" + UNAUTHENTICATED + "\r\n");

    assertThat(client.send("get" + " k".repeat(2000))).isEmpty();
    assertThat(client.codec.wantsClose()).isTrue();
  }

  @Test
  void aLoginOfTheGreatestLengthIsRefusedAtOnce() {
    assertThat(client.ask("set k 0 0 " + (Integer.MAX_VALUE - 2)))
        .isEqualTo("CLIENT_ERROR authentication failure");
    assertThat(client.send("x".repeat(9000))).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"\0ann\0one", "ann\0ann\0one"})
  void aBinaryLoginIsSaslPlain(String message) {
    String requests =
        request(Opcode.SASL_LIST, "")
            + request(Opcode.SASL_AUTH, "", "PLAIN", message)
            + request(Opcode.GET, "k");

    assertThat(replies(client.sendInPieces(requests, 1)))
        .extracting(Packet::value)
        .containsExactly("PLAIN", "Authenticated", "Not found");
    assertThat(node.counters.get(Counter.AUTH_SUCCESSES)).isOne();
  }

  @ParameterizedTest
  @CsvSource({
    "SASL_AUTH, PLAIN, _ann_two",
    "SASL_AUTH, PLAIN, ann_one",
    "SASL_AUTH, PLAIN, _ann_one_",
    "SASL_AUTH, CRAM-MD5, _ann_one",
    "SASL_STEP, PLAIN, _ann_one"
  })
  void afterAWrongBinaryLoginAnyRequestClosesTheConnection(
      Opcode opcode, String mechanism, String message) {
    String requests =
        request(opcode, "", mechanism, message.replace('_', '\0'))
            + request(Opcode.GETQ, "k")
            + request(Opcode.NOOP, "");

    assertThat(replies(client.send(requests)))
        .extracting(Packet::status)
        .containsExactly(0x20, 0x20);
    assertThat(client.codec.wantsClose()).isTrue();
    assertThat(node.counters.get(Counter.AUTH_ERRORS)).isOne();
  }
}

package io.shiftcache.node.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import io.shiftcache.node.command.Status;
import io.shiftcache.node.protocol.binary.Opcode;
import io.shiftcache.node.protocol.config.ProtocolConfig;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What a comparison with memcached cannot show: the clock, failures, and every way to cut input.
 */
class TextProtocolTest extends ProtocolTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 7, 1000})
  void repliesDoNotDependOnHowTheInputIsCut(int pieceLength) {
    String requests =
        "set a 4294967295 0 4||||set n 0 0 2 noreply|10|decr n 1|gets a b  n \n"
            + "append a 0 0 1|xy|bogus|get n|";
    String replies =
        "STORED|9|VALUE a 4294967295 4 1||||VALUE n 0 2 3|9 |END|"
            + "CLIENT_ERROR bad data chunk|ERROR|ERROR|VALUE n 0 2|9 |END|";

    assertThat(client.sendInPieces(requests.replace("|", "\r\n"), pieceLength))
        .isEqualTo(replies.replace("|", "\r\n"));
  }

  @ParameterizedTest
  @CsvSource({"1, 1", "2592000, 2592000", "1800000002, 2"})
  void anItemLivesForExactlyItsLifetime(int expiry, int seconds) {
    client.ask("set k 0 " + expiry + " 1", "v");

    node.now += seconds - 1;
    assertThat(client.ask("get k")).isEqualTo("VALUE k 0 1|v|END");
    node.now++;
    assertThat(client.ask("get k")).isEqualTo("END");
  }

  @Test
  void appendAndIncrementKeepTheLifetimeAndGatRenewsIt() {
    client.ask("set k 0 10 1", "9", "append k 0 99 1", "9", "incr k 1");
    assertThat(client.ask("mg k t v")).isEqualTo("VA 3 t10|100");

    assertThat(client.ask("gat 50 k", "mg k t")).isEqualTo("VALUE k 0 3|100|END|HD t50");
    assertThat(client.ask("gat -1 k", "get k")).isEqualTo("VALUE k 0 3|100|END|END");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "get a b; END",
        "gat 5 a; END",
        "mg a v O1; EN O1",
        "mg a v q; ''",
        "me a; EN",
        "touch a 5; SERVER_ERROR temporary failure",
        "mg a T5 q; SERVER_ERROR temporary failure",
        "mg a N5 v; SERVER_ERROR temporary failure",
        "delete a; SERVER_ERROR temporary failure",
        "md a q; SERVER_ERROR temporary failure",
        "flush_all; SERVER_ERROR temporary failure",
        "incr a 1 noreply; ''"
      })
  void aSilentOwnerIsAMissForAReadAndAnErrorForAWrite(String request, String reply) {
    node.cluster = silent -> silent.reset(Status.UNAVAILABLE);

    assertThat(client.ask(request)).isEqualTo(reply);
  }

  @ParameterizedTest
  @ValueSource(strings = {"quit", "POST / HTTP/1.1"})
  void nothingIsExecutedAfterTheConnectionIsToldToClose(String request) {
    assertThat(client.ask("mn", request, "set k 0 0 1", "v")).isEqualTo("MN");

    assertThat(client.codec.wantsClose()).isTrue();
    assertThat(node.connect().ask("get k")).isEqualTo("END");
  }

  @Test
  void flushCanBeForbidden() {
    ProtocolConfig config = new ProtocolConfig(1024, Set.of(), ProtocolConfig.Binding.AUTO, null);
    try (TestNode strict = new TestNode(config, 1024)) {
      assertThat(strict.connect().ask("ms k 0", "", "flush_all", "mg k"))
          .isEqualTo("HD|CLIENT_ERROR flush_all not allowed|HD");
      assertThat(strict.connect().send(Packet.request(Opcode.FLUSH, ""))).endsWith("Auth failure.");
    }
  }

  @Test
  void listingKeysCanBeForbidden() {
    ProtocolConfig config = new ProtocolConfig(1024, Set.of(), ProtocolConfig.Binding.AUTO, null);
    try (TestNode strict = new TestNode(config, 1024)) {
      assertThat(
              strict
                  .connect()
                  .ask(
                      "ms k 0",
                      "",
                      "stats cachedump 1 0",
                      "lru_crawler metadump all",
                      "lru_crawler mgdump 1"))
          .isEqualTo(
              "HD|CLIENT_ERROR stats cachedump not allowed|ERROR metadump not allowed|ERROR key dump not allowed");
    }
  }
}

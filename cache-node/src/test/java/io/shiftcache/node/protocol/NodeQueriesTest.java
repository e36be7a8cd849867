package io.shiftcache.node.protocol;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import io.shiftcache.node.protocol.binary.Opcode;
import io.shiftcache.node.protocol.config.ProtocolConfig;
import io.shiftcache.node.protocol.config.ProtocolConfig.Binding;
import io.shiftcache.node.protocol.config.ProtocolConfig.Privilege;
import io.shiftcache.node.protocol.query.Counter;
import io.shiftcache.node.protocol.query.NodeInfo.SocketStatus;
import io.shiftcache.placement.Slots;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class NodeQueriesTest extends ProtocolTest {
  private static final String MEMBERS = "12\na|127.0.0.1|11211 b|127.0.0.2|11212\n";

  @Test
  void statsCountWhatClientsDidUntilTheyAreReset() {
    client.ask("set k 0 0 1", "1", "get k k miss", "touch k 5", "incr k 1", "cas k 0 0 0 99", "");

    assertThat(stats())
        .contains("cmd_get 3", "get_hits 2", "get_misses 1", "cmd_set 2", "cas_badval 1")
        .contains("cmd_touch 1", "incr_hits 1", "curr_items 1", "time " + TestNode.START_UNIX)
        .contains("rusage_user 1.500000", "hot_copy_hits 9", "view_epoch 3")
        .endsWith("END");
    assertThat(client.ask("stats reset")).isEqualTo("RESET");
    assertThat(stats()).contains("cmd_get 0", "total_items 0", "curr_items 1");
    assertThat(node.counters.get(Counter.GET_HITS)).isEqualTo(2);
  }

  @Test
  void keyListingsEscapeWhatALineCannotHold() {
    client.ask("ms YSBiL8Op 2 b T60", "hi");

    assertThat(client.send("lru_crawler metadump all\r\n"))
        .isEqualTo(
            "key=a%20b%2F%C3%A9 exp=1800000060 la=1800000000 cas=1 fetch=no cls=1 size=67\nEND\r\n");
    assertThat(client.ask("lru_crawler mgdump hash")).isEqualTo("mg YSBiL8Op b|EN");
    assertThat(client.ask("stats cachedump 1 0", "stats cachedump 2 0"))
        .isEqualTo("ITEM a%20b%2F%C3%A9 [2 b; 1800000060 s]|END|END");
  }

  @Test
  void aLongListingHoldsEachOwnedKeyAndEndsBeforeTheNextReply() {
    node.owned = slot -> slot % 2 == 0;
    List<String> owned = new ArrayList<>();
    for (int i = 0; i < 2000; i++) {
      client.ask("ms k" + i + " 0", "");
      if (node.owns(Slots.of(("k" + i).getBytes(US_ASCII)))) {
        owned.add("mg k" + i);
      }
    }

    List<String> lines = client.send("lru_crawler mgdump all\r\nmn\r\n").lines().toList();

    assertThat(lines).endsWith("EN", "MN");
    assertThat(lines.subList(0, lines.size() - 2)).containsExactlyInAnyOrderElementsOf(owned);
    assertThat(client.send("stats cachedump 1 3\r\n").lines()).hasSize(4);
  }

  @Test
  void discoveryAnswersInBothOfElastiCachesForms() {
    assertThat(client.send("config get cluster\n"))
        .isEqualTo("CONFIG cluster 0 39\r\n" + MEMBERS + "\r\nEND\r\n");
    assertThat(client.send("get AmazonElastiCache:cluster\r\nmn\r\n"))
        .isEqualTo("VALUE AmazonElastiCache:cluster 0 39\r\n" + MEMBERS + "\r\nEND\r\nMN\r\n");
  }

  @Test
  void discoveryAnswersInTheBinaryProtocolToo() {
    String key = "AmazonElastiCache:cluster";
    String requests =
        Packet.request(Opcode.GET_CONFIG, "cluster")
            + Packet.request(Opcode.GETK, key)
            + Packet.request(Opcode.GET_CONFIG, "other");

    assertThat(Packet.replies(client.send(requests)))
        .containsExactly(
            new Packet(0x60, 0, 7, 0, Packet.ints(0), "", MEMBERS),
            new Packet(0x0c, 0, 7, 0, Packet.ints(0), key, MEMBERS),
            new Packet(0x60, 1, 7, 0, "", "", "Not found"));
  }

  @Test
  void detailCountsByPrefixWhileItIsOn() {
    assertThat(client.ask("get a:0", "stats detail on", "stats detail dump"))
        .isEqualTo("END|OK|END");
    client.ask(
        "set a:1 0 0 1", "x", "get a:1 a:2:3 plain", "touch a:1 5", "delete a:1", "mg DQo6eA== b");
    client.ask("stats detail off", "get a:1");

    assertThat(client.send("stats detail dump\r\n").lines())
        .containsExactlyInAnyOrder(
            "PREFIX a get 2 hit 1 set 1 del 1", "PREFIX %0D%0A get 1 hit 0 set 0 del 0", "END");
    assertThat(client.ask("stats reset", "stats detail dump", "stats detail"))
        .isEqualTo("RESET|END|CLIENT_ERROR usage: stats detail on|off|dump");
  }

  @Test
  void detailAnswersInTheBinaryProtocolToo() {
    client.send(Packet.request(Opcode.STAT, "detail on") + Packet.request(Opcode.GET, "a:1"));

    assertThat(Packet.replies(client.send(Packet.request(Opcode.STAT, "detail dump"))))
        .map(reply -> reply.key() + "=" + reply.value())
        .containsExactly("detailed=PREFIX a get 1 hit 0 set 0 del 0\r\nEND\r\n", "=");
  }

  @Test
  void detailTakesNoNewPrefixesOnceItsMemoryIsUsed() {
    client.ask("stats detail on", "get first:");
    String padding = "x".repeat(240);
    for (int i = 0; i < 20_000; i++) {
      client.ask("get " + padding + i + ":");
    }
    client.ask("get first:");

    assertThat(client.send("stats detail dump\r\n"))
        .hasSizeBetween(2 << 20, 4 << 20)
        .contains("PREFIX first get 2 ")
        .doesNotContain("x19999 ");
  }

  @Test
  void connsListsEverySocketBeforeTheNextReply() {
    node.sockets =
        LongStream.range(0, 300)
            .mapToObj(id -> new SocketStatus(id, "a", id == 0 ? null : "b", "s", 4))
            .toList();

    assertThat(client.send("stats conns\r\nmn\r\n").lines().toList())
        .hasSize(3 + 299 * 4 + 2)
        .startsWith(
            "STAT 0:addr a",
            "STAT 0:state s",
            "STAT 0:secs_since_last_cmd 4",
            "STAT 1:addr a",
            "STAT 1:listen_addr b")
        .endsWith("END", "MN");
  }

  @Test
  void aReadOfAnExpiredItemIsCounted() {
    client.ask("set k 0 5 0", "");
    node.now += 6;

    assertThat(client.ask("get k", "get k")).isEqualTo("END|END");
    assertThat(stats()).contains("get_expired 1", "get_misses 2");
  }

  @Test
  void aMemoryLimitOutOfRangeIsRefusedWithTheReason() {
    assertThat(client.ask("cache_memlimit 8", "cache_memlimit 8 noreply", "cache_memlimit x"))
        .isEqualTo("OK|ERROR");
    assertThat(client.ask("cache_memlimit 7"))
        .isEqualTo("MEMLIMIT_TOO_SMALL cannot set maxbytes to less than 8m");
    assertThat(client.ask("cache_memlimit 9"))
        .isEqualTo("MEMLIMIT_ADJUST_FAILED cannot set maxbytes to more than the 8m of -m");
    assertThat(client.ask("cache_memlimit 18446744073709551615"))
        .isEqualTo("MEMLIMIT_ADJUST_FAILED input value is megabytes not bytes");
  }

  @Test
  void shutdownNeedsItsFlagAndAKnownMode() {
    assertThat(client.ask("shutdown")).isEqualTo("ERROR: shutdown not enabled");
    assertThat(node.shutdowns).isZero();
    ProtocolConfig config =
        new ProtocolConfig(1024, Set.of(Privilege.SHUTDOWN), Binding.AUTO, null);
    try (TestNode stoppable = new TestNode(config, 1024)) {
      assertThat(
              stoppable
                  .connect()
                  .ask("shutdown now", "watch", "stats detail on", "shutdown graceful", "mn"))
          .isEqualTo(
              "CLIENT_ERROR invalid shutdown mode|CLIENT_ERROR watch commands not allowed|CLIENT_ERROR stats detail not allowed");
      assertThat(stoppable.connect().ask("shutdown")).isEmpty();
      assertThat(stoppable.shutdowns).isEqualTo(2);
    }
  }

  @Test
  void theViewIsSentAsItIs() {
    assertThat(client.send("shiftcache view\r\n")).isEqualTo("VIEW 3\r\n\1\n\3\r\n");
  }

  @Test
  void onlyABoundConnectionHearsOfHotAndForwardedKeys() {
    node.cluster =
        reply -> {
          reply.hot = true;
          reply.forwarded = true;
        };
    assertThat(client.ask("ms k 1", "1", "mg k v")).isEqualTo("HD|VA 1|1");
    assertThat(client.ask("shiftcache bind 4")).isEqualTo("CLIENT_ERROR no such partition");
    assertThat(client.codec.boundPartition()).isEqualTo(-1);

    assertThat(client.ask("shiftcache bind 2")).isEqualTo("BOUND 2 4 0,1,1,0");
    assertThat(client.codec.boundPartition()).isEqualTo(2);
    assertThat(client.ask("mg k v f", "ms k 1", "1", "ma k", "md k O1", "md k"))
        .isEqualTo("VA 1 f0 H F|1|HD F|HD F|HD O1 F|NF F");
  }

  private List<String> stats() {
    return client.send("stats\r\n").replace("STAT ", "").lines().toList();
  }
}

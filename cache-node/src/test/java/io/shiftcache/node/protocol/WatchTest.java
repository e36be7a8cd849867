package io.shiftcache.node.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import io.shiftcache.node.protocol.binary.Opcode;
import io.shiftcache.node.protocol.watch.Watcher;
import io.shiftcache.node.protocol.watch.Watchers;
import java.util.List;
import org.junit.jupiter.api.Test;

class WatchTest extends ProtocolTest {
  private final TestConnection watcher = node.connect();

  @Test
  void eachEventIsALineInMemcachedsFormat() {
    assertThat(watcher.ask("watch fetchers mutations deletions")).isEqualTo("OK");

    client.ask(
        "set a,b 0 60 2", "hi", "get a,b miss", "add a,b 0 0 1", "x", "cas a,b 0 0 1 99", "x");
    client.ask(
        "delete a,b", "delete a,b", "ms m 3", "abc", "md m I", "md m", "set big 0 0 2000000");

    List<String> events = watcher.events();
    assertThat(events.getFirst()).startsWith("ts=1800000000.000042 gid=1 type=");
    assertThat(events)
        .map(line -> line.replaceFirst("ts=\\S+ gid=\\d+ type=", ""))
        .containsExactly(
            "item_store key=a%2Cb status=stored cmd=set ttl=60 clsid=1 cfd=23 size=2",
            "item_get key=a%2Cb status=found clsid=1 cfd=23 size=2",
            "item_get key=miss status=not_found clsid=0 cfd=23 size=0",
            "item_store key=a%2Cb status=not_stored cmd=add ttl=0 clsid=1 cfd=23 size=1",
            "item_store key=a%2Cb status=exists cmd=cas ttl=0 clsid=1 cfd=23 size=1",
            "deleted key=a%2Cb cmd=delete clsid=1 size=2",
            "item_store key=m status=stored cmd=set ttl=0 clsid=1 cfd=23 size=3",
            "deleted key=m cmd=md clsid=1 size=3",
            "item_store key=big status=too_large cmd=set ttl=0 clsid=1 cfd=23 size=0");
  }

  @Test
  void aWatcherHearsOnlyOfItsTopicsAndIsNoLongerAClient() {
    assertThat(watcher.ask("watch bogus", "watch", "set k 0 0 1", "x")).isEqualTo("ERROR|OK");

    assertThat(client.ask("mg k", "ms k 0", "")).isEqualTo("EN|HD");
    node.connect().send(Packet.request(Opcode.GET, "k"));

    assertThat(watcher.events()).hasSize(2).allMatch(line -> line.contains("type=item_get key=k "));
  }

  @Test
  void aWatcherThatFallsBehindIsToldHowManyLinesItLost() {
    int gets = 10_000;
    watcher.ask("watch");

    client.send("get k\r\n".repeat(gets));

    List<String> events = watcher.events();
    int kept = events.size() - 1;
    assertThat(String.join("\n", events).length()).isLessThan(Watcher.BUFFER_BYTES + 200);
    assertThat(events.getLast()).isEqualTo("skipped=" + (gets - kept));
    assertThat(client.ask("stats"))
        .contains(
            "log_watchers 1|",
            "log_watcher_sent " + kept + "|",
            "log_watcher_skipped " + (gets - kept) + "|");
    client.ask("get again");
    assertThat(watcher.events()).singleElement().asString().contains("key=again");
  }

  @Test
  void aPlaceIsFreedWhenAWatcherLeaves() {
    watcher.ask("watch");
    for (int i = 1; i < Watchers.LIMIT; i++) {
      assertThat(node.connect().ask("watch")).isEqualTo("OK");
    }
    assertThat(client.ask("watch", "mn"))
        .isEqualTo("WATCHER_TOO_MANY log watcher limit reached|MN");

    watcher.close();

    assertThat(client.ask("watch")).isEqualTo("OK");
  }
}

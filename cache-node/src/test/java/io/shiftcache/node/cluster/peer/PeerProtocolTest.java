package io.shiftcache.node.cluster.peer;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import io.shiftcache.node.cluster.runtime.BatchClock;
import io.shiftcache.node.cluster.runtime.IdleLoop;
import io.shiftcache.node.cluster.runtime.NodeClock;
import io.shiftcache.node.cluster.shard.ItemSnapshot;
import io.shiftcache.node.store.Seconds;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;

/** Version 1 of what carries a cache's contents through a rolling upgrade. It must not change. */
class PeerProtocolTest {
  private static final String PUT =
      "00000002"
          + "0e"
          + "0035" // payload length, type, header length
          + "0000000000000007"
          + "0000000000000001"
          + "0000000000000000"
          + "01" // the feed's part
          + "016b"
          + "ffffffff"
          + "0000000000000063" // key, flags, CAS
          + "000003e8"
          + "00000424"
          + "000003e3" // now, expiry, last access
          + "00"
          + "02"
          + "6869"; // state, frequency, value

  @Test
  void theKindsOfFrameKeepTheirCodes() {
    assertThat(Arrays.toString(FrameType.values()))
        .startsWith(
            "[KNOCK, CHALLENGE, HELLO, WELCOME, CHUNK, CREDIT, VIEW, REQUEST, REPLY, RETRY,"
                + " TOO_LARGE, HOMES, PING, PONG, PUT, REMOVE, MARK, APPLIED, LIST_KEYS, KEYS, COPY,"
                + " INVALIDATE, INVALIDATE_ALL, FENCE, INVALIDATED, RENEW, GRANT");
  }

  @Test
  void anItemIsReadHoweverItsFrameIsCutAndKeepsItsLifetimeOnAnotherClock() {
    var start = new NodeClock.Start(Seconds.toUnix(5000) * 1000, 0);
    var clock = new BatchClock(new IdleLoop(), new NodeClock(start));
    byte[] bytes = HexFormat.of().parseHex(PUT);
    for (int cut = 0; cut <= bytes.length; cut++) {
      List<ItemSnapshot> items = new ArrayList<>();
      Predicate<Frame> sink =
          frame -> {
            assertThat(frame.type).isEqualTo(FrameType.PUT);
            frame.header.position(frame.header.position() + 3 * Long.BYTES + 1);
            return items.add(ItemSnapshot.read(frame, clock));
          };
      FrameReader reader = new FrameReader();
      reader.read(bytes, 0, cut, sink);
      reader.read(bytes, cut, bytes.length, sink);

      ItemSnapshot expected =
          new ItemSnapshot(
              "k".getBytes(US_ASCII), "hi".getBytes(US_ASCII), null, -1, 99, 5060, 4995, 0, 2);
      assertThat(items).singleElement().usingRecursiveComparison().isEqualTo(expected);
    }
  }
}

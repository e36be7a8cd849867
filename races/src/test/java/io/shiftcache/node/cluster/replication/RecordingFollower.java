package io.shiftcache.node.cluster.replication;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.shiftcache.node.cluster.peer.Frame;
import io.shiftcache.node.cluster.peer.FrameType;
import io.shiftcache.node.cluster.peer.FramedLink;
import io.shiftcache.node.cluster.runtime.BatchClock;
import io.shiftcache.node.cluster.runtime.NodeClock;
import io.shiftcache.node.cluster.shard.ItemSnapshot;
import io.shiftcache.races.ManualLoop;
import io.shiftcache.races.Owner;
import java.util.ArrayList;
import java.util.List;

/** The far end of a feed. It notes and acknowledges each change, and lists no keys to an audit. */
final class RecordingFollower implements FramedLink.Handler {
  private final List<String> changes = new ArrayList<>();
  private FramedLink link;

  FramedLink.Handler on(FramedLink accepted) {
    link = accepted;
    return this;
  }

  /** In the order of their arrival: {@code key=value} for a put, {@code -key} for a removal. */
  List<String> changes() {
    return changes;
  }

  @Override
  public void received(Frame frame) {
    long feedOrQuestion = frame.header.getLong();
    if (frame.type == FrameType.LIST_KEYS) {
      link.begin(FrameType.KEYS).putLong(feedOrQuestion).putInt(-1).putLong(0);
    } else {
      long sequence = frame.header.getLong();
      note(frame);
      link.begin(FrameType.APPLIED).putLong(sequence);
    }
    link.end();
  }

  @Override
  public void closed() {}

  private void note(Frame frame) {
    // Past the generation, and whether it is copying.
    frame.header.position(frame.header.position() + Long.BYTES + 1);
    if (frame.type == FrameType.PUT) {
      var clock = new BatchClock(new ManualLoop(), new NodeClock(Owner.START));
      ItemSnapshot item = ItemSnapshot.read(frame, clock);
      changes.add(new String(item.key(), US_ASCII) + "=" + new String(item.value(), US_ASCII));
    } else if (frame.type == FrameType.REMOVE) {
      changes.add("-" + new String(ItemSnapshot.readKey(frame.header), US_ASCII));
    }
  }
}

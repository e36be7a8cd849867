package io.shiftcache.node.cluster.routing;

import io.shiftcache.node.cluster.hot.Broadcast;
import io.shiftcache.node.cluster.hot.Copies;
import io.shiftcache.node.cluster.hot.CopyVersion;
import io.shiftcache.node.cluster.peer.Frame;
import io.shiftcache.node.cluster.peer.FrameType;
import io.shiftcache.node.cluster.peer.FramedLink;
import io.shiftcache.node.cluster.runtime.BatchClock;
import io.shiftcache.node.cluster.runtime.Loop;
import io.shiftcache.node.cluster.shard.Confirmation;
import io.shiftcache.node.cluster.shard.Shards;
import io.shiftcache.node.command.Reply;
import java.util.HashMap;
import java.util.Map;

/**
 * The writer's part in each {@link Broadcast} that the owner at the end of one link leaves to it.
 */
final class Broadcaster {
  private final Loop loop;
  private final BatchClock clock;
  private final Shards shards;
  private final Copies copies;
  private final Links links;
  private final Map<Integer, Broadcast.Notice> byRequest = new HashMap<>();

  Broadcaster(Loop loop, BatchClock clock, Shards shards, Copies copies, Links links) {
    this.loop = loop;
    this.clock = clock;
    this.shards = shards;
    this.copies = copies;
    this.links = links;
  }

  void begin(Frame frame, FramedLink toOwner, InFlight requests) {
    int request = frame.header.getInt();
    Broadcast.Notice notice = Broadcast.Notice.read(frame, clock);
    if (!requests.isAbout(request, notice.version().hash())) {
      // The owner gave up on this node, and its reply has overtaken a long value.
      notice.release();
      return;
    }
    Broadcast.Notice unanswered = byRequest.put(request, notice);
    if (unanswered != null) {
      unanswered.release();
    }
    if (notice.step() == Broadcast.Step.NOTHING) {
      return;
    }
    Confirmation all = new Confirmation(clock.nanos());
    if (notice.step() == Broadcast.Step.SUSPENSION) {
      notice.holders().forEach(holder -> suspend(holder, notice.version(), all));
    }
    all.then(() -> loop.execute(() -> report(notice.version(), !all.hasFailed(), toOwner)));
    all.met();
  }

  /** The request has been answered, with this {@link Reply#publish}. */
  void end(int request, long publish) {
    Broadcast.Notice notice = byRequest.isEmpty() ? null : byRequest.remove(request);
    if (notice != null) {
      if (notice.version().token() == publish) {
        notice.holders().forEach(holder -> update(holder, notice));
      }
      notice.release();
    }
  }

  void clear() {
    byRequest.values().forEach(Broadcast.Notice::release);
    byRequest.clear();
  }

  private void suspend(int holder, CopyVersion version, Confirmation all) {
    all.expect();
    if (holder != shards.routing().self()) {
      links.with(
          holder,
          sender -> {
            if (sender == null || !sender.suspend(version, all)) {
              all.fail();
            }
          });
    } else if (copies.suspend(version, clock.nanos())) {
      all.met();
    } else {
      all.fail();
    }
  }

  private void update(int holder, Broadcast.Notice notice) {
    if (holder == shards.routing().self()) {
      copies.update(notice.version(), notice.item());
    } else {
      int now = clock.now();
      notice.retain();
      links.tell(holder, link -> notice.writeUpdate(link, now), notice::release);
    }
  }

  private static void report(CopyVersion version, boolean reached, FramedLink toOwner) {
    if (!toOwner.isClosed()) {
      version.write(toOwner.begin(FrameType.BROADCAST_DONE)).put((byte) (reached ? 1 : 0));
      toOwner.end();
    }
  }
}

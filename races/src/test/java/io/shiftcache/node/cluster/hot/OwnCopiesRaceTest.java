package io.shiftcache.node.cluster.hot;

import static io.shiftcache.races.Interleavings.explore;
import static io.shiftcache.races.Request.State.ANSWERED;
import static io.shiftcache.races.Request.State.HELD;
import static org.assertj.core.api.Assertions.assertThat;

import io.shiftcache.node.cluster.peer.Frame;
import io.shiftcache.node.cluster.peer.FrameType;
import io.shiftcache.node.cluster.peer.FramedLink;
import io.shiftcache.node.command.Command;
import io.shiftcache.node.command.Reply;
import io.shiftcache.placement.Views;
import io.shiftcache.races.Owner;
import io.shiftcache.races.Race;
import io.shiftcache.races.RemotePeer;
import io.shiftcache.races.Request;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;

/** A worker overwrites a hot key, while others read its copy and the steward keeps that true. */
class OwnCopiesRaceTest {
  private static final String KEY = "key";
  private static final String NO_COPY = "";

  @Test
  void aCopyMadeDuringAWriteDoesNotKeepTheOldValue() {
    var updates =
        explore(
            race -> {
              HotOwner node = new HotOwner(race);
              race.thread(() -> node.owner.run(Request.set(KEY, "new")));
              race.thread(node::copyForWorkers);
              race.afterwards(
                  () -> {
                    assertThat(node.readCopy()).isEqualTo("new");
                    return node.owner.copies.get(node.get.hash).version().number();
                  });
            });

    assertThat(updates).containsExactlyInAnyOrder(0L, 1L);
  }

  @Test
  void noWorkerReadsTheOldCopyOnceTheWriteIsAnswered() {
    var readAfterwards =
        explore(
            race -> {
              HotOwner node = new HotOwner(race);
              node.copyForWorkers();
              Request write = Request.set(KEY, "new");
              AtomicReference<String> read = new AtomicReference<>("too early");
              race.thread(() -> node.owner.run(write));
              race.thread(
                  () -> {
                    node.owner.steward.runTasks();
                    if (write.state() == ANSWERED) {
                      read.set(node.readCopy());
                    }
                  });
              race.afterwards(
                  () -> {
                    assertThat(read.get()).isNotEqualTo("old");
                    node.peer.settle();
                    assertThat(node.readCopy()).isEqualTo("new");
                    return read.get();
                  });
            });

    assertThat(readAfterwards).contains("too early", "new");
  }

  @Test
  void ofTwoWritesTheCopyIsLeftWithTheLater() {
    var last =
        explore(
            race -> {
              HotOwner node = new HotOwner(race);
              node.copyForWorkers();
              race.thread(() -> node.owner.run(Request.set(KEY, "1")));
              race.thread(() -> node.owner.run(Request.set(KEY, "2")));
              race.afterwards(
                  () -> {
                    assertThat(node.readCopy()).isEqualTo(node.owner.run(Request.get(KEY)).value());
                    return node.readCopy();
                  });
            });

    assertThat(last).containsExactlyInAnyOrder("1", "2");
  }

  @Test
  void aWriteIsHeldUntilTheOtherHolderHasDroppedItsCopy() {
    var stewardCameLater =
        explore(
            race -> {
              HotOwner node = new HotOwner(race);
              node.share();
              Request write = Request.set(KEY, "new");
              race.thread(() -> node.owner.run(write));
              race.thread(node.owner.steward::runTasks);
              race.afterwards(
                  () -> {
                    boolean later = node.owner.steward.runTasks();
                    assertThat(write.state()).isEqualTo(HELD);
                    assertThat(node.readCopy()).isEqualTo(NO_COPY);
                    node.peer.settle();
                    assertThat(write.state()).isEqualTo(ANSWERED);
                    assertThat(node.readCopy()).isEqualTo("new");
                    return later;
                  });
            });

    assertThat(stewardCameLater).containsExactlyInAnyOrder(false, true);
  }

  /** A version that is given out after the next write skipped the holders would stay with them. */
  @Test
  void aWriteSuspendsTheHoldersUnlessTheOneBeforeItIsNeverPublished() {
    var published =
        explore(
            race -> {
              HotOwner node = new HotOwner(race);
              node.share();
              Broadcast first = node.owner.run(Request.set(KEY, "1").broadcasting()).broadcast();
              Request second = Request.set(KEY, "2").broadcasting();
              AtomicBoolean isOut = new AtomicBoolean();
              race.thread(
                  () -> {
                    first.reached();
                    isOut.set(first.finish() != 0);
                  });
              race.thread(() -> node.owner.run(second));
              race.afterwards(
                  () -> {
                    assertThat(second.broadcast().notice.step())
                        .isEqualTo(
                            isOut.get() ? Broadcast.Step.SUSPENSION : Broadcast.Step.NOTHING);
                    assertThat(node.readCopy()).isEqualTo(NO_COPY);
                    return isOut.get();
                  });
            });

    assertThat(published).containsExactlyInAnyOrder(false, true);
  }

  /** An owner in strong mode, whose one key is known to be busy. */
  private static final class HotOwner {
    final Owner owner;
    final RemotePeer peer;
    private final Command get = Request.get(KEY).command;
    private final Publisher publisher;
    private final OwnCopies own;
    private final Heat heat;

    HotOwner(Race race) {
      owner = new Owner(race);
      peer = new RemotePeer(owner, Holder::new);
      owner.self.adopt(Views.peerIsBackup());
      owner.run(Request.set(KEY, "old"));
      Heats heats = heatsOfOneBusyKey();
      heat = heats.get(get.hash);
      publisher =
          new Publisher(
              HotCacheMode.STRONG,
              owner.self,
              holder ->
                  new Subscriber(
                      owner.self,
                      owner.scheduler,
                      owner.copies,
                      owner.generation,
                      heats,
                      lender(),
                      holder,
                      peer.dialer(owner.steward)));
      own =
          new OwnCopies(
              HotCacheMode.STRONG,
              owner.scheduler,
              owner.shards,
              owner.copies,
              heats,
              publisher,
              _ -> true);
    }

    Subscriber.Lender lender() {
      return own;
    }

    void copyForWorkers() {
      heat.local = true;
      own.reconcile(heat);
    }

    void share() {
      publisher.adopt(owner.self.view());
      publisher.setNeeded(1);
      peer.settle();
      heat.holders = 1;
      own.reconcile(heat);
      peer.settle();
    }

    String readCopy() {
      return owner.readCopy(KEY, 0);
    }

    private Heats heatsOfOneBusyKey() {
      HotSketch sketch = new HotSketch();
      Heats heats = new Heats(owner.shards, List.of(sketch), owner.copies);
      for (int i = 0; i < 8 * HotSketch.SAMPLE_EVERY; i++) {
        sketch.count(get, new Reply());
      }
      heats.endPeriod(1);
      return heats;
    }
  }

  /** Another node, which asks for a lease and acknowledges each invalidation. */
  private record Holder(FramedLink link) implements FramedLink.Handler {
    @Override
    public void connected() {
      link.begin(FrameType.RENEW).putLong(0);
      link.end();
    }

    @Override
    public void received(Frame frame) {
      if (frame.type == FrameType.INVALIDATE) {
        link.signal(FrameType.INVALIDATED);
      }
    }

    @Override
    public void closed() {}
  }
}

package io.shiftcache.node.cluster.routing;

import static java.util.Objects.requireNonNull;

import io.shiftcache.node.bytes.Buffers;
import io.shiftcache.node.cluster.hot.Broadcast;
import io.shiftcache.node.cluster.hot.CopyVersion;
import io.shiftcache.node.cluster.peer.Frame;
import io.shiftcache.node.cluster.peer.FrameType;
import io.shiftcache.node.cluster.peer.FramedLink;
import io.shiftcache.node.cluster.peer.Sessions;
import io.shiftcache.node.cluster.runtime.Timing;
import io.shiftcache.node.cluster.shard.Confirmation;
import io.shiftcache.node.cluster.shard.ItemSnapshot;
import io.shiftcache.node.cluster.shard.Requester;
import io.shiftcache.node.cluster.shard.Routing;
import io.shiftcache.node.cluster.shard.Shards;
import io.shiftcache.node.command.Command;
import io.shiftcache.node.command.CommandCodec;
import io.shiftcache.node.command.Reply;
import io.shiftcache.node.command.ReplyCodec;
import io.shiftcache.node.command.Status;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The answering end of a {@link RequestSender}. It runs commands here or turns them away, and never
 * passes them on. It lives on the home worker of its partition, and follows it when that shifts.
 */
final class RequestReceiver implements FramedLink.Handler, Requester, Broadcast.Writer {
  private final List<Router> routers;
  private final Homes homes;
  private final Shards shards;
  private final Buffers buffers;
  private final FramedLink link;
  private final Sessions.Remote origin;
  private final Delegations delegations;
  private final int partition;
  private final ReadBatch.Reader reader = this::read;
  private final Reply reply = new Reply();
  private @Nullable Router router;
  private int[] homesSeen = {};
  private boolean moving;
  private boolean inBatch;
  private int held;
  private long keptAliveAt;

  // Of the request in hand.
  private int id;
  private long epoch;
  private long session;

  RequestReceiver(
      List<Router> routers,
      Homes homes,
      Shards shards,
      Buffers buffers,
      FramedLink link,
      Sessions.Remote origin,
      int partition) {
    this.routers = routers;
    this.homes = homes;
    this.shards = shards;
    this.buffers = buffers;
    this.link = link;
    this.origin = origin;
    delegations = new Delegations(link);
    this.partition = partition & (shards.count() - 1);
  }

  @Override
  public void connected() {
    followHome();
  }

  @Override
  public void received(Frame frame) {
    Router worker = router;
    if (worker == null) {
      throw frame.type.unexpected();
    }
    if (!inBatch) {
      inBatch = true;
      worker.beginBatch();
      // A link that broke in the middle of a batch has left its reads behind.
      worker.peerReads().clear();
    }
    switch (frame.type) {
      case REQUEST -> run(frame, worker);
      case HITS -> worker.backupHits().received(frame, worker.now());
      case BROADCAST_DONE -> delegations.done(frame);
      case SUSPEND -> suspendCopy(frame, worker);
      case UPDATE -> updateCopy(frame, worker);
      default -> throw frame.type.unexpected();
    }
  }

  @Override
  public void drained() {
    if (inBatch) {
      inBatch = false;
      requireNonNull(router).peerReads().run(reader);
    }
    followHome();
    if (!link.isWritable()) {
      link.readEnabled(false);
    }
  }

  @Override
  public void writable() {
    link.readEnabled(!moving && link.isWritable());
  }

  @Override
  public void closed() {
    origin.leave();
  }

  @Override
  public boolean isSuperseded(Routing routing) {
    // The slot may have been elsewhere since, where a later session would have gone unseen here.
    return origin.hasSuperseded(session) || epoch < routing.gainedEpoch();
  }

  @Override
  public boolean mayBroadcast() {
    return delegations.mayBegin(shards.routing().view());
  }

  @Override
  public void take(Broadcast broadcast) {
    delegations.begin(broadcast, id, requireNonNull(router));
  }

  @Override
  public void answer(Command unused, Reply result) {
    delegations.finish(delegations.take(), result);
    send(id, result);
  }

  @Override
  public void hold(Command asked, Reply result, Confirmation awaited) {
    requireNonNull(router)
        .heldReplies()
        .add(awaited, new HeldReply(id, result), asked.isReadOnly());
  }

  private void suspendCopy(Frame frame, Router worker) {
    boolean found = worker.copies().suspend(CopyVersion.read(frame.header), worker.nanos());
    link.begin(FrameType.SUSPENDED).put((byte) (found ? 1 : 0));
    link.end();
  }

  private static void updateCopy(Frame frame, Router worker) {
    CopyVersion version = CopyVersion.read(frame.header);
    ItemSnapshot item = Broadcast.Notice.readItem(frame, worker.clock());
    worker.copies().update(version, item);
    if (item != null) {
      item.release();
    }
  }

  private void run(Frame frame, Router worker) {
    worker.countPeerRequest(partition);
    id = frame.header.getInt();
    epoch = frame.header.getLong();
    session = frame.header.getLong();
    int credit = frame.header.getInt();
    ReadBatch reads = worker.peerReads();
    Command command = reads.next();
    CommandCodec.read(frame.header, command);
    origin.saw(session);
    if (command.isPlainRead()) {
      // The sender has one request for a key at a time from each client, so order does not matter.
      if (reads.add(id, credit)) {
        reads.run(reader);
      }
    } else if (frame.refused) {
      bounce(/* congested= */ false);
    } else {
      write(command, frame, credit, worker);
    }
  }

  private void read(int requestId, Command command, int credit) {
    id = requestId;
    executeOrPark(command, credit, requireNonNull(router));
  }

  private void write(Command command, Frame frame, int credit, Router worker) {
    if (frame.blob == null) {
      command.setValue(frame.payload, frame.offset, frame.length);
    } else {
      command.setValue(frame.blob);
    }
    executeOrPark(command, credit, worker);
    command.clear();
  }

  private void executeOrPark(Command command, int credit, Router worker) {
    if (!execute(command, credit, worker)) {
      if (buffers.blobs().isOverdrawn() || buffers.heap().isTight()) {
        bounce(/* congested= */ true);
      } else {
        worker.park(new Parked(command, credit));
      }
    }
  }

  /** False if the command has to wait for its slot's followers, or for a hot copy. */
  private boolean execute(Command asked, int credit, Router worker) {
    link.flushIfFull();
    switch (worker.runHere(asked, reply, credit, this)) {
      case ANSWERED -> {}
      case HELD -> reply.clear();
      case CONGESTED -> {
        return false;
      }
      case NOT_HERE, BUSY -> bounce(/* congested= */ false);
      case UNAVAILABLE -> refuse(Status.UNAVAILABLE);
      case TOO_LARGE -> {
        link.begin(FrameType.TOO_LARGE).putInt(id).putInt(reply.size);
        link.end();
      }
    }
    return true;
  }

  private void bounce(boolean congested) {
    long current = shards.routing().view().epoch();
    link.begin(FrameType.RETRY).putInt(id).putLong(current).put((byte) (congested ? 1 : 0));
    link.end();
  }

  private void keepAlive(long nanos) {
    if (Math.abs(nanos - keptAliveAt) >= Timing.KEEPALIVE) {
      keptAliveAt = nanos;
      link.signal(FrameType.KEEPALIVE);
    }
  }

  private void refuse(Status status) {
    reply.reset(status);
    send(id, reply);
  }

  private void send(int requestId, Reply result) {
    if (link.isVersion1()) {
      result.spread = 0;
    }
    ReplyCodec.write(result, link.begin(FrameType.REPLY).putInt(requestId));
    link.end(result);
    result.clear();
  }

  @SuppressWarnings("ReferenceEquality") // A shift replaces the array.
  private void followHome() {
    int[] current = homes.current();
    if (current == homesSeen || moving) {
      return;
    }
    homesSeen = current;
    Router home = routers.get(current[partition]);
    if (!home.equals(router)) {
      moving = true;
      link.readEnabled(false);
      link.moveTo(home.loop(), () -> held == 0, () -> arrive(home));
    }
  }

  private void arrive(Router home) {
    router = home;
    moving = false;
    writable();
  }

  private final class HeldReply implements HeldReplies.Held {
    private final int requestId;
    private final Reply kept = new Reply();
    private final @Nullable Broadcast broadcast = delegations.take();
    private final int bytes;

    HeldReply(int requestId, Reply result) {
      this.requestId = requestId;
      kept.copyFrom(result);
      bytes = kept.blob() == null ? kept.valueLength() : 0;
      buffers.heap().charge(bytes);
      held++;
    }

    @Override
    public void release(boolean confirmed) {
      held--;
      buffers.heap().release(bytes);
      if (!confirmed) {
        kept.reset(Status.UNAVAILABLE);
      }
      delegations.finish(broadcast, kept);
      send(requestId, kept);
    }

    @Override
    public void keepAlive(long nanos) {
      RequestReceiver.this.keepAlive(nanos);
    }
  }

  /** The request in hand, which waits here so that its value need not be sent again. */
  private final class Parked implements Runnable {
    private final Command request = new Command();
    private final int parkedId = id;
    private final long parkedEpoch = epoch;
    private final long parkedSession = session;
    private final int credit;
    private final int bytes;

    Parked(Command command, int credit) {
      this.credit = credit;
      request.copyFrom(command);
      bytes = ItemSnapshot.OVERHEAD_BYTES + (request.blob == null ? request.valueLength : 0);
      buffers.heap().charge(bytes);
      held++;
    }

    @Override
    public void run() {
      Router worker = requireNonNull(router);
      id = parkedId;
      epoch = parkedEpoch;
      session = parkedSession;
      if (link.isClosed() || execute(request, credit, worker)) {
        held--;
        buffers.heap().release(bytes);
        request.clear();
      } else {
        keepAlive(worker.nanos());
        worker.park(this);
      }
    }
  }
}

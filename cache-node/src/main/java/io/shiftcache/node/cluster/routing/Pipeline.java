package io.shiftcache.node.cluster.routing;

import static java.util.Objects.requireNonNull;

import io.shiftcache.node.cluster.shard.Confirmation;
import io.shiftcache.node.cluster.shard.Requester;
import io.shiftcache.node.cluster.shard.Requester.Outcome;
import io.shiftcache.node.command.Command;
import io.shiftcache.node.command.Op;
import io.shiftcache.node.command.Reply;
import io.shiftcache.node.command.Status;
import org.jspecify.annotations.Nullable;

/**
 * One client connection's commands. Replies keep the order of the requests, commands on the same
 * key take effect in that order, and a flush is a barrier. All else runs in parallel. While nothing
 * is pending, a local command is answered in place and touches none of this.
 */
public final class Pipeline {
  /** The connection. */
  public interface Listener {
    /** Called in request order, maybe under a latch: it should only encode. */
    void reply(Command command, Reply reply);

    /** {@link #deliverNext} has something to give, or the pipeline has become quiet. */
    void repliesReady();
  }

  private final Listener listener;
  private final Window window;
  private final Requester inPlace = new InPlace();
  private final SilentFailures silentFailures = new SilentFailures();
  private Router router;
  private @Nullable Call oldest;
  private @Nullable Call newest;
  private @Nullable Call flush;
  private int undelivered;
  private int countedByRouter;
  private int unfinished;
  private int wantingRoom;
  private boolean announced;
  private boolean closed;

  public Pipeline(Router router, Listener listener) {
    this.router = router;
    this.listener = listener;
    window = new Window(router.buffers());
  }

  /** Answers in place, or keeps a copy of the command. Not to be called while {@link #isFull}. */
  public void submit(Command command) {
    if (oldest == null && silentFailures.isEmpty() && answersInPlace(command)) {
      return;
    }
    if (flush != null) {
      throw new IllegalStateException("a command was submitted behind a pending flush");
    }
    Call call = enqueue(command);
    if (command.op == Op.FLUSH) {
      flush = call;
      startFlushIfFirst();
    } else if (!command.op.isKeyed()) {
      call.reply.reset(Status.OK);
      finish(call);
    } else if (router.keyOrder().enter(call)) {
      router.start(call);
    }
  }

  /** Gives the listener the oldest reply, if it is ready. */
  public boolean deliverNext() {
    Call call = oldest;
    if (call == null || !call.finished) {
      return false;
    }
    oldest = call.next;
    newest = oldest == null ? null : newest;
    if (!closed) {
      listener.reply(call.command, call.reply);
    }
    window.remove(call);
    undelivered--;
    recount();
    router.calls().give(call);
    if (wantingRoom > 0) {
      grantRoom();
    }
    return true;
  }

  /** The batch in which the oldest undelivered command arrived, or else this one. */
  public long oldestBatch() {
    return oldest == null ? router.batch() : oldest.arrivedInBatch;
  }

  public boolean isFull() {
    return oldest != null && (flush != null || window.isFull(router.calls()));
  }

  public boolean isEmpty() {
    return oldest == null;
  }

  /** Whether nothing is in flight, so that the pipeline may move. */
  public boolean isQuiet() {
    return unfinished == 0 && !announced;
  }

  /** What it holds on the heap. */
  public long bufferedBytes() {
    return window.heapBytes();
  }

  public boolean holdsBlobs() {
    return window.holdsBlobs();
  }

  /** Lets go of the old worker. Call it there, when quiet; the next use may be on the new one. */
  public void moveTo(Router next) {
    router.calls().count(-countedByRouter);
    countedByRouter = 0;
    router = next;
  }

  /** Drops the replies. Writes that were submitted still take effect. */
  public void close() {
    closed = true;
    router.beginBatch();
    discardFinished();
  }

  void finish(Call first) {
    for (Call call = first; call != null; ) {
      Call successor = call.successor;
      boolean shared =
          successor != null && successor.canShare(call) && mayHoldWith(call, successor);
      if (successor != null && shared) {
        successor.reply.copyFrom(call.reply);
        successor.startedInBatch = call.startedInBatch;
        router.sharedReads().count(call.reply.status);
      }
      settle(call, shared);
      if (successor != null && !shared) {
        router.start(successor);
      }
      call = shared ? successor : null;
    }
  }

  void hold(Call call, Confirmation awaited) {
    window.settle(call, call.reply.valueLength(), router.calls());
    router.heldReplies().add(awaited, call, call.command.isReadOnly());
  }

  void prepareToForward(Call call) {
    window.cover(call, call.equals(oldest), router.calls());
  }

  /** The call's value was longer than its credit. */
  void needsRoom(Call call, int length) {
    window.want(call, length, router.calls());
    wantingRoom++;
    grantRoom();
  }

  /** The router calls this at the end of a round in which a reply became ready. */
  void announce() {
    announced = false;
    if (closed) {
      discardFinished();
    } else {
      listener.repliesReady();
    }
  }

  /** Whether a read is not to be run: nobody would hear its reply, or it would mislead. */
  boolean withholds(Command command) {
    return (closed && command.isPlainRead()) || silentFailures.hides(command);
  }

  /** Room that a later call kept could be what the calls in between are waiting for. */
  private static boolean mayHoldWith(Call call, Call successor) {
    return !call.reply.forwarded || call.reply.blob() == null || successor.equals(call.next);
  }

  private boolean answersInPlace(Command command) {
    Reply reply = router.scratchReply();
    if (command.op.isKeyed()) {
      Outcome outcome = router.runHere(command, reply, router.localCredit(), inPlace);
      reply.dropBlob();
      return outcome == Outcome.ANSWERED || outcome == Outcome.HELD;
    }
    if (command.op == Op.FLUSH) {
      return false;
    }
    reply.reset(Status.OK);
    listener.reply(command, reply);
    return true;
  }

  private Call enqueue(Command command) {
    Call call = router.calls().take(this);
    call.command.copyFrom(command);
    call.passedOver = 0;
    call.arrivedInBatch = router.batch();
    call.startedInBatch = router.batch();
    window.add(call, router.calls());
    if (newest == null) {
      oldest = call;
    } else {
      newest.next = call;
    }
    newest = call;
    undelivered++;
    unfinished++;
    recount();
    return call;
  }

  private void recount() {
    router.calls().count(undelivered - countedByRouter);
    countedByRouter = undelivered;
  }

  private void settle(Call call, boolean sharesValue) {
    if (call.command.op.isKeyed()) {
      router.keyOrder().leave(call);
      silentFailures.note(call.command, call.reply.status);
    }
    // Calls that share a long value hold one array, which the last of them answers for.
    int length = call.spareArray != null ? call.spareArray.length : call.reply.valueLength();
    window.settle(call, sharesValue && length > Window.LEAST_CREDIT ? 0 : length, router.calls());
    call.finished = true;
    unfinished--;
    if (call.command.op == Op.FLUSH) {
      flush = null;
    }
    startFlushIfFirst();
    if (!announced && (unfinished == 0 || requireNonNull(oldest).finished)) {
      announced = true;
      router.announceSoon(this);
    }
  }

  private void startFlushIfFirst() {
    if (flush != null && unfinished == 1) {
      router.flush(flush);
    }
  }

  private void grantRoom() {
    for (Call call = oldest; call != null && wantingRoom > 0; call = call.next) {
      if (call.wanted > 0) {
        boolean isOldest = call.equals(oldest);
        if (!window.tryWiden(call, isOldest, router.calls())) {
          if (isOldest) {
            wantingRoom--;
            window.widenInTurn(call, router.calls(), router.starter(call));
          }
          return;
        }
        wantingRoom--;
        router.start(call);
      }
    }
  }

  private void discardFinished() {
    while (deliverNext()) {
      // A closed pipeline delivers to nobody.
    }
  }

  private final class InPlace implements Requester {
    @Override
    public void answer(Command command, Reply reply) {
      listener.reply(command, reply);
    }

    @Override
    public void hold(Command command, Reply reply, Confirmation awaited) {
      Call call = enqueue(command);
      call.reply.copyFrom(reply);
      router.keyOrder().enter(call);
      Pipeline.this.hold(call, awaited);
    }
  }
}

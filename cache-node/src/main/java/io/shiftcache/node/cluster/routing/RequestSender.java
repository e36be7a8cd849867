package io.shiftcache.node.cluster.routing;

import static java.util.Objects.requireNonNull;

import io.shiftcache.node.cluster.hot.CopyVersion;
import io.shiftcache.node.cluster.peer.Dialer;
import io.shiftcache.node.cluster.peer.Frame;
import io.shiftcache.node.cluster.peer.FrameType;
import io.shiftcache.node.cluster.peer.FramedLink;
import io.shiftcache.node.cluster.peer.Greeting;
import io.shiftcache.node.cluster.peer.Sessions;
import io.shiftcache.node.cluster.runtime.BatchClock;
import io.shiftcache.node.cluster.runtime.Loop;
import io.shiftcache.node.cluster.runtime.Timing;
import io.shiftcache.node.cluster.shard.Confirmation;
import io.shiftcache.node.command.Command;
import io.shiftcache.node.command.CommandCodec;
import io.shiftcache.node.command.Reply;
import io.shiftcache.node.command.ReplyCodec;
import io.shiftcache.node.command.Status;
import io.shiftcache.placement.Member;
import io.shiftcache.placement.View;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The asking end of a link for requests. Many calls share it, and answers come in any order.
 *
 * <p>Deadlines are on silence, not on completion, so a large value may take its time. Once the peer
 * has been silent for the read deadline, reads miss, and new ones miss at once. At the write
 * deadline the link is dropped and writes fail. Well before either, reads that another holder could
 * answer are handed back. Any byte from the peer ends the silence.
 */
final class RequestSender implements FramedLink.Handler {
  /** What becomes of the calls. */
  interface Listener {
    void sent();

    /** The reply's value is lent for the length of this call. */
    void replied(Call call);

    /** The value is longer than the call's credit, and the reply has its size. */
    void tooLarge(Call call);

    /** The member did not execute the call, but will have room for it. */
    void congested(Call call);

    /** The member did not execute the call. */
    void bounced(Call call);

    /** The member is slow or out of reach, and the read has another to go to. */
    void passOver(Call call);

    /** The call was not sent, or is safe to send again. */
    void retry(Call call);

    void fail(Call call);
  }

  /** What all of one worker's senders have in common. */
  record Common(
      Loop loop,
      BatchClock clock,
      DeadlineTimer timer,
      Timing timing,
      Dialer dialer,
      Sessions sessions,
      Supplier<View> view) {}

  private final Loop loop;
  private final BatchClock clock;
  private final DeadlineTimer timer;
  private final Timing timing;
  private final Dialer dialer;
  private final Sessions sessions;
  private final Supplier<View> view;
  private final Listener listener;
  private final Member member;
  private final int partition;
  private final Broadcaster broadcaster;
  private final Deque<Confirmation> suspensions = new ArrayDeque<>(0);
  private InFlight inFlight = new InFlight();
  private @Nullable FramedLink link;
  private boolean connected;
  private boolean ended;
  private boolean isSlow;
  private boolean failsReads;
  private boolean failsWrites;
  private long silentSince;

  /** Writes may be held for long, so only reads that go unanswered make other reads miss. */
  private long silentOnReadsSince;

  private int readsOut;
  private long arrivalsSeen;
  private long dialAfter;

  RequestSender(
      Common common, Listener listener, Broadcaster broadcaster, Member member, int partition) {
    loop = common.loop;
    clock = common.clock;
    timer = common.timer;
    timing = common.timing;
    dialer = common.dialer;
    sessions = common.sessions;
    view = common.view;
    this.listener = listener;
    this.broadcaster = broadcaster;
    this.member = member;
    this.partition = partition;
    dialAfter = clock.nanos();
  }

  boolean isWaiting() {
    return !inFlight.isEmpty();
  }

  boolean isDialling() {
    return link != null && !connected;
  }

  void dial() {
    if (link == null && !ended && clock.nanos() - dialAfter >= 0) {
      link = dialer.open(member, Greeting.Purpose.REQUESTS, partition, this);
      endSilence();
      timer.start();
    }
  }

  void send(Call call) {
    Command command = call.command;
    dial();
    if (call.hasAlternative() && (isSlow || failsReads || !connected)) {
      listener.passOver(call);
    } else if (failsWrites || (failsReads && command.isReadOnly())) {
      listener.fail(call);
    } else if (link == null || !connected) {
      timer.start();
      listener.retry(call);
    } else {
      if (inFlight.isEmpty()) {
        silentSince = clock.nanos();
        timer.start();
      }
      if (command.isReadOnly() && readsOut++ == 0) {
        silentOnReadsSince = clock.nanos();
      }
      ByteBuffer header = link.begin(FrameType.REQUEST).putInt(inFlight.add(call));
      header.putLong(view.get().epoch()).putLong(sessions.own()).putInt(call.credit);
      CommandCodec.write(command, header);
      if (command.blob == null) {
        link.end(command.value, command.valueOffset, command.valueLength);
      } else {
        link.end(command.blob);
      }
      listener.sent();
    }
  }

  @Nullable FramedLink ifWritable() {
    return connected && link != null && link.isWritable() ? link : null;
  }

  /** Asks the member to suspend a hot copy, if it can be asked. Its answer goes to {@code all}. */
  boolean suspend(CopyVersion version, Confirmation all) {
    FramedLink writable = ifWritable();
    if (writable != null) {
      suspensions.add(all);
      version.write(writable.begin(FrameType.SUSPEND));
      writable.end();
    }
    return writable != null;
  }

  void expire(long nanos) {
    if (link == null || !(isWaiting() || isDialling())) {
      return;
    }
    if (link.arrivals() != arrivalsSeen) {
      // The handshake and pieces of frames count too.
      endSilence();
    }
    if (nanos - silentSince >= timing.write()
        || (nanos - silentSince >= Timing.HEARTBEAT && wasStruck())) {
      failsWrites = true;
      link.closed();
    } else if (!failsReads
        && (readsOut > 0 || !connected)
        && nanos - silentOnReadsSince >= timing.read()) {
      failsReads = true;
      inFlight.abandon(Call::hasAlternative).forEach(listener::passOver);
      inFlight.abandon(call -> call.command.isReadOnly()).forEach(listener::fail);
    } else if (!isSlow && readsOut > 0 && nanos - silentOnReadsSince >= timing.hedge()) {
      isSlow = true;
      inFlight.abandon(Call::hasAlternative).forEach(listener::passOver);
    }
  }

  void excuse(long nanos) {
    silentSince += Math.min(nanos, clock.nanos() - silentSince);
    silentOnReadsSince += Math.min(nanos, clock.nanos() - silentOnReadsSince);
  }

  void end() {
    ended = true;
    if (link != null) {
      link.closed();
    }
  }

  @Override
  public void connected() {
    connected = true;
    heard();
  }

  @Override
  public void received(Frame frame) {
    if (requireNonNull(link).arrivals() != arrivalsSeen) {
      heard();
    }
    switch (frame.type) {
      case REPLY, RETRY, TOO_LARGE -> answered(frame);
      case BROADCAST -> broadcaster.begin(frame, link, inFlight);
      case SUSPENDED -> suspended(frame);
      case KEEPALIVE, HOMES -> {}
      default -> throw frame.type.unexpected();
    }
  }

  @Override
  public void closed() {
    clock.beginBatch();
    // A link that worked until now gets one more try before calls fail without waiting.
    failsWrites |= !connected;
    failsReads |= failsWrites;
    dialAfter = clock.nanos() + (failsWrites ? Timing.RECONNECT : 0);
    link = null;
    connected = false;
    List<Call> lost = inFlight.abandon(call -> true);
    inFlight = new InFlight();
    readsOut = 0;
    broadcaster.clear();
    suspensions.forEach(Confirmation::fail);
    suspensions.clear();
    if (lost.stream().anyMatch(call -> !call.command.isReadOnly())) {
      sessions.giveUpOnWrites();
    }
    for (Call call : lost) {
      if (call.command.isPlainRead()) {
        listener.retry(call);
      } else {
        listener.fail(call);
      }
    }
    if (!ended) {
      // It must not wait for a call to find the peer back.
      loop.schedule(Timing.RECONNECT, this::redial);
    }
  }

  /** Its slots may have gone to others, so a client is better off trying again than waiting. */
  private boolean wasStruck() {
    Member now = view.get().member(member.id());
    return now != null
        && now.state() == Member.State.SUSPECT
        && now.standing().struckAt() > now.since();
  }

  private void redial() {
    clock.beginBatch();
    if (view.get().mayServe(member.id())) {
      dial();
    }
  }

  private void heard() {
    clock.beginBatch();
    endSilence();
    isSlow = false;
    failsReads = false;
    failsWrites = false;
  }

  private void endSilence() {
    arrivalsSeen = requireNonNull(link).arrivals();
    silentSince = clock.nanos();
    silentOnReadsSince = silentSince;
  }

  private void suspended(Frame frame) {
    boolean found = frame.header.get() != 0;
    Confirmation all = suspensions.poll();
    if (all == null) {
      throw frame.type.unexpected();
    }
    if (found) {
      all.met();
    } else {
      all.fail();
    }
  }

  private void answered(Frame frame) {
    int id = frame.header.getInt();
    Call call = inFlight.get(id);
    if (call == null || call.command.isReadOnly()) {
      readsOut--;
    }
    if (call == null) {
      inFlight.remove(id);
    } else if (frame.refused && call.command.isPlainRead()) {
      inFlight.remove(id);
      listener.retry(call);
    } else if (frame.type == FrameType.REPLY) {
      readReply(frame, call.reply);
      inFlight.remove(id);
      broadcaster.end(id, call.reply.publish);
      listener.replied(call);
    } else if (frame.type == FrameType.RETRY) {
      boolean congested =
          frame.header.remaining() > Long.BYTES
              && frame.header.get(frame.header.position() + Long.BYTES) != 0;
      inFlight.remove(id);
      if (congested) {
        listener.congested(call);
      } else {
        listener.bounced(call);
      }
    } else {
      int length = frame.header.getInt();
      if (length <= call.credit) {
        throw frame.type.unexpected();
      }
      inFlight.remove(id);
      call.reply.size = length;
      listener.tooLarge(call);
    }
  }

  private static void readReply(Frame frame, Reply reply) {
    ReplyCodec.read(frame.header, reply);
    if (frame.refused) {
      reply.reset(Status.OUT_OF_BUFFERS);
    } else if (frame.blob != null) {
      reply.setValue(frame.blob);
    } else {
      reply.setValue(frame.payload, frame.offset, frame.length);
    }
    reply.forwarded = true;
  }
}

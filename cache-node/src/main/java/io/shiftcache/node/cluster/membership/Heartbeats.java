package io.shiftcache.node.cluster.membership;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.shiftcache.node.cluster.peer.Dialer;
import io.shiftcache.node.cluster.peer.Frame;
import io.shiftcache.node.cluster.peer.FrameType;
import io.shiftcache.node.cluster.peer.FramedLink;
import io.shiftcache.node.cluster.peer.Greeting;
import io.shiftcache.node.cluster.peer.LocalMember;
import io.shiftcache.node.cluster.peer.ReconnectingLink;
import io.shiftcache.node.cluster.runtime.Scheduler;
import io.shiftcache.node.cluster.runtime.Timing;
import io.shiftcache.placement.Member;
import io.shiftcache.placement.Report;
import io.shiftcache.placement.View;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Asks every member that may serve for its vote four times a second, each on a link of its own, and
 * gossips on the way. Silence is counted in heartbeats, not in time, so a node that was itself
 * paused does not wake up suspecting everyone.
 */
final class Heartbeats {
  /** After this many, a member's feed counts as silent and its link is dialled anew. */
  private final long patience;

  private final LocalMember self;
  private final Scheduler scheduler;
  private final Dialer dialer;
  private final Gossiper gossiper;
  private final Quorum quorum;
  private final PermitsHeld permits;
  private final ClockLeads leads;
  private final ReportRelay relay;
  private final Membership.Listener listener;
  private final Runnable answered;
  private final Map<Integer, Watch> watches = new LinkedHashMap<>();

  Heartbeats(
      LocalMember self,
      Scheduler scheduler,
      Dialer dialer,
      Gossiper gossiper,
      Quorum quorum,
      PermitsHeld permits,
      ClockLeads leads,
      ReportRelay relay,
      Membership.Listener listener,
      Runnable answered,
      Timing timing) {
    this.self = self;
    this.scheduler = scheduler;
    this.dialer = dialer;
    this.gossiper = gossiper;
    this.quorum = quorum;
    this.permits = permits;
    this.leads = leads;
    this.relay = relay;
    this.listener = listener;
    this.answered = answered;
    patience = Math.ceilDiv(timing.write(), Timing.HEARTBEAT);
  }

  void start() {
    scheduler.after(Timing.HEARTBEAT, this::beat);
  }

  void adopt(View view) {
    for (Watch watch : List.copyOf(watches.values())) {
      if (!view.mayServe(watch.member.id())) {
        watch.connection.end();
        watches.remove(watch.member.id());
      }
    }
    for (Member member : view.members()) {
      if (member.state().mayServe() && member.id() != self.id()) {
        watches.computeIfAbsent(member.id(), id -> new Watch(member));
      }
    }
    pingAll();
  }

  void end() {
    watches.values().forEach(watch -> watch.connection.end());
  }

  /** Spreads news without waiting for the next beat. */
  void pingAll() {
    Gossip gossip = gossiper.say();
    watches.values().forEach(watch -> watch.ping(gossip));
  }

  /** Asks again each member whose last answer is one of these. */
  void pingIf(Predicate<Gossip> isBehind) {
    Gossip gossip = gossiper.say();
    for (Watch watch : watches.values()) {
      if (watch.answer != null && isBehind.test(watch.answer)) {
        watch.ping(gossip);
      }
    }
  }

  /** What a member last answered, if that was to a heartbeat sent at or after {@code since}. */
  @Nullable Gossip answer(int member, long since) {
    Watch watch = watches.get(member);
    return watch != null && watch.answeredStamp - since >= 0 ? watch.answer : null;
  }

  boolean isSilent(int member) {
    Watch watch = watches.get(member);
    return watch != null && watch.unanswered > 1;
  }

  List<Report.Silence> silences() {
    return watches.values().stream()
        .filter(watch -> isSilent(watch.member.id()))
        .map(
            watch -> {
              long millis = NANOSECONDS.toMillis(Timing.HEARTBEAT * (watch.unanswered - 1));
              return new Report.Silence(
                  watch.member.id(), Math.clamp(millis, 0, Integer.MAX_VALUE));
            })
        .toList();
  }

  private void beat() {
    quorum.beat();
    for (Watch watch : watches.values()) {
      if (++watch.unanswered % patience == 0) {
        listener.setSilent(watch.member.id(), true);
        watch.connection.redial();
      }
    }
    pingAll();
    start();
  }

  private final class Watch implements FramedLink.Handler {
    private final Member member;
    private final ReconnectingLink connection;
    private long unanswered;
    private long answeredStamp;
    private @Nullable Gossip answer;

    Watch(Member member) {
      this.member = member;
      connection = dialer.keepOpen(member, Greeting.Purpose.HEARTBEATS, this);
    }

    void ping(Gossip gossip) {
      FramedLink link = connection.current();
      if (link != null && link.isWritable()) {
        long stamp = scheduler.nanoTime();
        permits.ask(gossip, stamp);
        gossip.write(link.begin(FrameType.PING).putLong(stamp));
        link.end();
      }
    }

    @Override
    public void connected() {
      ping(gossiper.say());
    }

    @Override
    public void received(Frame frame) {
      if (frame.type != FrameType.PONG) {
        throw frame.type.unexpected();
      }
      read(frame);
    }

    /** In the new view it may have a vote to give. */
    @Override
    public void caughtUp() {
      ping(gossiper.say());
    }

    @Override
    public void closed() {}

    private void read(Frame frame) {
      ByteBuffer header = frame.header;
      long stamp = header.getLong();
      boolean vote = header.get() != 0;
      Gossip gossip = Gossip.read(header, scheduler);
      FramedLink link = requireNonNull(connection.current());
      if (unanswered >= patience) {
        listener.setSilent(member.id(), false);
      }
      unanswered = 0;
      answeredStamp = stamp;
      answer = gossip;
      gossiper.hear(gossip, member.incarnation(), link);
      // Last, so that a member which was away has heard of flushes before it serves again.
      if (vote) {
        quorum.vote(member.id(), stamp);
      }
      permits.hear(member.id(), stamp, gossip);
      leads.hear(member.id(), stamp, gossip);
      relay.hear(member, stamp, frame);
      answered.run();
    }
  }
}

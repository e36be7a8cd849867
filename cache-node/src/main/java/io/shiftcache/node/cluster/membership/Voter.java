package io.shiftcache.node.cluster.membership;

import io.shiftcache.node.cluster.peer.Frame;
import io.shiftcache.node.cluster.peer.FrameType;
import io.shiftcache.node.cluster.peer.FramedLink;
import io.shiftcache.node.cluster.peer.Sessions;
import io.shiftcache.node.cluster.runtime.StoreClock;
import java.nio.ByteBuffer;

/** Answers a peer's heartbeats. */
final class Voter implements FramedLink.Handler {
  private final VotesGiven votes;
  private final PermitsGiven permits;
  private final ReportRelay relay;
  private final StoreClock clock;
  private final Gossiper gossiper;
  private final long peer;
  private final FramedLink link;
  private final Sessions.Remote session;

  Voter(
      VotesGiven votes,
      PermitsGiven permits,
      ReportRelay relay,
      StoreClock clock,
      Gossiper gossiper,
      long peer,
      FramedLink link,
      Sessions.Remote session) {
    this.votes = votes;
    this.permits = permits;
    this.relay = relay;
    this.clock = clock;
    this.gossiper = gossiper;
    this.peer = peer;
    this.link = link;
    this.session = session;
  }

  @Override
  public void received(Frame frame) {
    if (frame.type != FrameType.PING) {
      throw frame.type.unexpected();
    }
    answer(frame.header);
  }

  @Override
  public void closed() {
    session.leave();
  }

  private void answer(ByteBuffer header) {
    long stamp = header.getLong();
    Gossip theirs = Gossip.read(header, clock);
    session.saw(theirs.session());
    gossiper.hear(theirs, peer, link);
    boolean vote = votes.voteFor(peer);
    Gossip ours = gossiper.say();
    if (permits.give(peer, stamp, theirs, ours.polled())) {
      ours = ours.withPermit();
    }
    if (link.isWritable()) {
      ours.write(link.begin(FrameType.PONG).putLong(stamp).put((byte) (vote ? 1 : 0)));
      link.end(relay.payloadFor(theirs));
    }
  }
}

package io.shiftcache.node.cluster.membership;

import io.shiftcache.node.cluster.peer.FramedLink;
import io.shiftcache.node.cluster.peer.LocalMember;
import io.shiftcache.node.cluster.peer.Sessions;
import io.shiftcache.node.cluster.runtime.StoreClock;

/** Says what this node has to gossip, and acts on what it hears. */
final class Gossiper {
  private final LocalMember self;
  private final StoreClock clock;
  private final Sessions sessions;
  private final Flushes flushes;
  private final ReportRelay relay;
  private final Membership.Listener listener;

  Gossiper(
      LocalMember self,
      StoreClock clock,
      Sessions sessions,
      Flushes flushes,
      ReportRelay relay,
      Membership.Listener listener) {
    this.self = self;
    this.clock = clock;
    this.sessions = sessions;
    this.flushes = flushes;
    this.relay = relay;
    this.listener = listener;
  }

  Gossip say() {
    return new Gossip(
        self.view().epoch(),
        listener.releasedEpoch(),
        flushes.state(),
        sessions.own(),
        clock.now(),
        relay.isPolled(),
        /* permit= */ false);
  }

  /** The flush comes first, as a release may open slots that it applies to. */
  void hear(Gossip gossip, long incarnation, FramedLink link) {
    flushes.hear(gossip.flush());
    listener.hearRelease(incarnation, gossip.released());
    if (gossip.epoch() < self.view().epoch()) {
      link.share(self.view());
    }
  }
}

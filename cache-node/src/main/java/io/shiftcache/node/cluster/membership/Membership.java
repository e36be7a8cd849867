package io.shiftcache.node.cluster.membership;

import io.shiftcache.node.cluster.peer.Dialer;
import io.shiftcache.node.cluster.peer.FramedLink;
import io.shiftcache.node.cluster.peer.Greeting;
import io.shiftcache.node.cluster.peer.LocalMember;
import io.shiftcache.node.cluster.peer.Sessions;
import io.shiftcache.node.cluster.runtime.Scheduler;
import io.shiftcache.node.cluster.runtime.Timing;
import io.shiftcache.node.cluster.shard.FlushGeneration;
import io.shiftcache.node.cluster.shard.ReadPermit;
import io.shiftcache.node.cluster.shard.Shards;
import io.shiftcache.placement.Liveness;
import io.shiftcache.placement.Report;
import io.shiftcache.placement.View;
import io.shiftcache.placement.Voucher;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** One incarnation's standing among the members: its heartbeats, its votes and its flushes. */
public final class Membership {
  /** What heartbeats carry and find out for the rest of the node. */
  public interface Listener {
    /** Every change that this member made before this epoch is confirmed. */
    long releasedEpoch();

    void hearRelease(long incarnation, long epoch);

    void setSilent(int member, boolean silent);
  }

  private final LocalMember self;
  private final Scheduler scheduler;
  private final Sessions sessions;
  private final Lease lease;
  private final FlushGeneration generation;
  private final Quorum quorum;
  private final VotesGiven votes;
  private final Shards shards;
  private final PermitsGiven permitsGiven;
  private final PermitsHeld permitsHeld;
  private final ClockLeads leads;
  private final ReportRelay relay;
  private final Gossiper gossiper;
  private final Heartbeats heartbeats;
  private final FlushRequests flushRequests;

  public Membership(
      LocalMember self,
      Scheduler scheduler,
      Dialer dialer,
      Timing timing,
      Shards shards,
      FlushGeneration generation,
      Sessions sessions,
      Lease lease,
      Supplier<Report> report,
      Listener listener) {
    this.self = self;
    this.scheduler = scheduler;
    this.sessions = sessions;
    this.lease = lease;
    this.generation = generation;
    quorum = new Quorum(lease, scheduler::nanoTime);
    votes = new VotesGiven(self, scheduler::nanoTime);
    this.shards = shards;
    permitsGiven = new PermitsGiven(self, scheduler::nanoTime);
    permitsHeld = new PermitsHeld(self, scheduler::nanoTime);
    leads = new ClockLeads(self, scheduler);
    relay = new ReportRelay(report, scheduler::nanoTime);
    Flushes flushes = new Flushes(scheduler, generation, this::spreadNews);
    gossiper = new Gossiper(self, scheduler, sessions, flushes, relay, listener);
    heartbeats =
        new Heartbeats(
            self,
            scheduler,
            dialer,
            gossiper,
            quorum,
            permitsHeld,
            leads,
            relay,
            listener,
            this::checkFlushes,
            timing);
    flushRequests = new FlushRequests(self, scheduler, flushes, heartbeats, timing);
  }

  public void start() {
    heartbeats.start();
  }

  /** Takes a link on which a peer sends its heartbeats. */
  public FramedLink.Handler vote(Greeting greeting, FramedLink link) {
    return new Voter(
        votes,
        permitsGiven,
        relay,
        scheduler,
        gossiper,
        greeting.from(),
        link,
        sessions.join(greeting.process()));
  }

  /** Comes first in a new view, so that no slot opens on too long a lease or before a flush. */
  public void prepare(View view) {
    quorum.adopt(view, self.id());
    votes.adopt(view);
    permitsGiven.adopt(view);
    permitsHeld.adopt(view);
    leads.adopt(view);
    generation.raise(view.flushGeneration());
  }

  /** Comes last, so that no slot which the view has closed is served on a renewed lease. */
  public void adopt(View view) {
    quorum.renew();
    heartbeats.adopt(view);
    checkFlushes();
  }

  /** Gossips now, without waiting for the next beat. */
  public void spreadNews() {
    heartbeats.pingAll();
    checkFlushes();
  }

  public void flush(int dueAt, Consumer<Boolean> done) {
    flushRequests.add(dueAt, done);
  }

  public ReadPermit permitFrom(int owner) {
    return permitsHeld.from(owner);
  }

  public long heldEpoch() {
    return votes.heldEpoch();
  }

  public List<Report.Silence> silences() {
    return heartbeats.silences();
  }

  /** {@code polled} tells a report for the coordinator from one for a peer to pass on. */
  public Liveness liveness(boolean polled, long capacity) {
    return new Liveness(
        scheduler.nanoTime(),
        quorum.millisLeft(),
        quorum.isCurrent(),
        generation.current(),
        capacity,
        votes.refusals(),
        polled ? relay.poll() : List.of(),
        permitsGiven.bar(heartbeats::isSilent, shards.routing().gainedEpoch()));
  }

  public void accept(Voucher voucher) {
    if (voucher.incarnation() == self.incarnation()
        && voucher.epoch() <= self.view().epoch()
        && self.view().mayServe(self.id())) {
      quorum.vouch(voucher.stamp());
    }
  }

  public void end() {
    lease.limitTo(scheduler.nanoTime());
    heartbeats.end();
    flushRequests.end();
  }

  private void checkFlushes() {
    flushRequests.check();
  }
}

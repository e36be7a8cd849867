package io.shiftcache.node.cluster.membership;

import io.shiftcache.node.cluster.peer.LocalMember;
import io.shiftcache.node.cluster.runtime.Scheduler;
import io.shiftcache.placement.Member;
import io.shiftcache.placement.View;
import java.util.HashMap;
import java.util.Map;

/**
 * By how many seconds this node's clock is ahead of each member's.
 *
 * <p>A member read its clock between the asking and the answer of a heartbeat, which bounds the
 * lead on both sides. An estimate starts at zero and moves only as far as those bounds force it, so
 * a slow answer changes nothing.
 */
final class ClockLeads {
  /** No bound, for a member that has yet to answer. */
  private static final long UNKNOWN = Long.MAX_VALUE;

  private final LocalMember self;
  private final Scheduler scheduler;
  private final Map<Integer, Long> leads = new HashMap<>();

  ClockLeads(LocalMember self, Scheduler scheduler) {
    this.self = self;
    this.scheduler = scheduler;
  }

  void adopt(View view) {
    leads.keySet().removeIf(id -> !view.mayServe(id));
    for (Member member : view.members()) {
      if (member.state().mayServe() && member.id() != self.id()) {
        leads.putIfAbsent(member.id(), UNKNOWN);
      }
    }
    publish();
  }

  /** Takes the answer to the heartbeat that was sent at {@code stamp}. */
  void hear(int member, long stamp, Gossip theirs) {
    Long last = leads.get(member);
    if (last == null) {
      return;
    }
    long least = (long) scheduler.secondAt(stamp) - theirs.now();
    long most = (long) scheduler.now() - theirs.now();
    long lead = Math.min(Math.max(last == UNKNOWN ? 0 : last, least), most);
    if (lead != last) {
      leads.put(member, lead);
      publish();
    }
  }

  private void publish() {
    scheduler.setGreatestLead(leads.values().stream().max(Long::compare).orElse(UNKNOWN));
  }
}

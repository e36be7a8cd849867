package io.shiftcache.node.cluster.membership;

import static java.util.concurrent.TimeUnit.MICROSECONDS;

import io.shiftcache.node.cluster.peer.LocalMember;
import io.shiftcache.node.cluster.runtime.Scheduler;
import io.shiftcache.node.cluster.runtime.Timing;
import io.shiftcache.placement.Member;
import io.shiftcache.placement.View;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Clients' {@code flush_all} commands, each in two rounds of heartbeats. The first finds the
 * highest generation that any member had when the flush began. The second waits until all have
 * passed it: each has then emptied itself since, whoever's flush made it, so concurrent flushes do
 * not compete.
 *
 * <p>A member answers before its followers and the holders of its copies have confirmed, so it is
 * asked again, at pauses that grow until the regular heartbeats come as often.
 */
final class FlushRequests {
  private static final long FIRST_PAUSE = MICROSECONDS.toNanos(500);

  private final LocalMember self;
  private final Scheduler scheduler;
  private final Flushes flushes;
  private final Heartbeats heartbeats;
  private final long deadline;
  private final Set<Flush> requests = new LinkedHashSet<>();

  FlushRequests(
      LocalMember self,
      Scheduler scheduler,
      Flushes flushes,
      Heartbeats heartbeats,
      Timing timing) {
    this.self = self;
    this.scheduler = scheduler;
    this.flushes = flushes;
    this.heartbeats = heartbeats;
    deadline = timing.flush();
  }

  void add(int dueAt, Consumer<Boolean> done) {
    var request = new Flush(dueAt <= scheduler.now() ? 0 : dueAt, done);
    requests.add(request);
    heartbeats.pingAll();
    check();
    if (requests.contains(request)) {
      scheduler.after(deadline, () -> request.finish(false));
    }
  }

  /** Lets each request go on if it can. */
  void check() {
    if (!requests.isEmpty()) {
      for (Flush request : List.copyOf(requests)) {
        if (requests.contains(request) && request.advance()) {
          request.finish(true);
        }
      }
    }
  }

  void end() {
    List.copyOf(requests).forEach(request -> request.finish(false));
  }

  private static boolean mayHaveItems(Member member, View view) {
    return member.state() == Member.State.SUSPECT ? view.involves(member) : member.state().holds();
  }

  private final class Flush {
    /** 0 for a flush that takes effect at once. */
    private final int dueAt;

    private final Consumer<Boolean> done;
    private final long beganAt = scheduler.nanoTime();
    private long generation;

    Flush(int dueAt, Consumer<Boolean> done) {
      this.dueAt = dueAt;
      this.done = done;
    }

    /** Takes the next step if the answers allow it, and tells whether the flush is complete. */
    boolean advance() {
      List<Flushes.State> states = states();
      if (states.isEmpty()) {
        return false;
      }
      if (generation == 0) {
        generation = 1 + states.stream().mapToLong(Flushes.State::highest).max().orElseThrow();
        if (dueAt == 0) {
          flushes.raise(generation);
        } else {
          flushes.schedule(generation, dueAt);
        }
        heartbeats.pingAll();
        askAgainAfter(FIRST_PAUSE);
        states = states();
      }
      return states.stream().allMatch(this::hasPassed);
    }

    void finish(boolean succeeded) {
      if (requests.remove(this)) {
        done.accept(succeeded);
      }
    }

    private boolean hasPassed(Flushes.State state) {
      return (dueAt == 0 ? state.confirmed() : state.highest()) >= generation;
    }

    private void askAgainAfter(long pause) {
      scheduler.after(
          pause,
          () -> {
            if (requests.contains(this) && pause < Timing.HEARTBEAT) {
              heartbeats.pingIf(answer -> !hasPassed(answer.flush()));
              askAgainAfter(pause * 3 / 2);
            }
          });
    }

    /**
     * This node's state and that of every member that may hold slots, or none if one is missing.
     */
    private List<Flushes.State> states() {
      View view = self.view();
      boolean isStandalone = view.clusterId().isEmpty();
      if (view.voters().isEmpty() && !isStandalone) {
        return List.of();
      }
      List<Flushes.State> states = new ArrayList<>(List.of(flushes.state()));
      for (Member member : view.members()) {
        if (mayHaveItems(member, view) && member.id() != self.id()) {
          Gossip answer = heartbeats.answer(member.id(), beganAt);
          // A newer view may have members that this one lacks.
          if (answer == null || answer.epoch() > view.epoch()) {
            return List.of();
          }
          states.add(answer.flush());
        }
      }
      return states;
    }
  }
}

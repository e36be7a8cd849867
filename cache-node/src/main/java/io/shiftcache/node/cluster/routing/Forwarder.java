package io.shiftcache.node.cluster.routing;

import static java.util.Objects.requireNonNull;

import io.shiftcache.node.cluster.runtime.BatchClock;
import io.shiftcache.node.cluster.runtime.Loop;
import io.shiftcache.node.cluster.runtime.Tally;
import io.shiftcache.node.cluster.shard.Routing;
import io.shiftcache.node.cluster.shard.Shards;
import io.shiftcache.node.command.Status;
import io.shiftcache.placement.Member;
import io.shiftcache.placement.Succession;
import io.shiftcache.placement.View;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Sends a worker's calls to the members that can answer them, and those passed on to it. */
final class Forwarder implements RequestSender.Listener, DeadlineTimer.Watched, Links {
  /** Opens a link. */
  interface Senders {
    RequestSender to(Member member, int partition, Forwarder forwarder);
  }

  /** How a member is reached: by this worker's own link, or else through another worker. */
  private record Route(int member, @Nullable RequestSender sender, Forwarder carrier) {}

  final Tally forwarded = new Tally();
  final Tally failures = new Tally();
  private final int worker;
  private final Loop loop;
  private final BatchClock clock;
  private final Shards shards;
  private final Carriers carriers;
  private final CallPool calls;
  private final long readDeadline;
  private final Senders opener;
  private final Consumer<Call> retry;
  private final Map<Integer, RequestSender> senders = new LinkedHashMap<>();
  private Map<Integer, Route> routes = Map.of();
  private ReadOrder readOrder = new ReadOrder(View.initial(""), Member.NONE);
  private @Nullable Routing followed;
  private @Nullable Route[] ownerOfSlice = {};

  /** {@code retry} routes a call anew in a moment. */
  Forwarder(
      int worker,
      Loop loop,
      BatchClock clock,
      Router.Common common,
      CallPool calls,
      Senders opener,
      Consumer<Call> retry) {
    this.worker = worker;
    this.loop = loop;
    this.clock = clock;
    shards = common.shards();
    carriers = common.carriers();
    this.calls = calls;
    readDeadline = common.timing().read();
    this.opener = opener;
    this.retry = retry;
    carriers.add(worker, this);
  }

  void forward(Call call) {
    Routing routing = shards.routing();
    follow(routing);
    call.origin = this;
    int slice = routing.view().sliceOf(call.command.slot());
    Route owner = ownerOfSlice[slice];
    Route reader = call.command.isPlainRead() ? readerOf(call, slice) : null;
    if (reader != null) {
      call.isAtOwner = owner != null && reader.member == owner.member;
      send(call, reader);
      return;
    }
    call.trying = 0;
    call.isAtOwner = true;
    if (owner == null) {
      if (routing.self() != Member.NONE
          && routing.view().slices().get(slice).value().owner() == routing.self()) {
        awaitOpening(call, routing);
      } else {
        fail(call);
      }
    } else {
      send(call, owner);
    }
  }

  @Override
  public void with(int member, Consumer<@Nullable RequestSender> task) {
    follow(shards.routing());
    Route route = routes.get(member);
    if (route == null || route.sender != null) {
      task.accept(route == null ? null : route.sender);
    } else {
      route.carrier.loop.execute(() -> task.accept(route.carrier.senders.get(member)));
    }
  }

  @Override
  public void sent() {
    forwarded.increment();
  }

  @Override
  public void replied(Call call) {
    if (call.origin.equals(this)) {
      calls.detachReply(call);
      finish(call);
    } else {
      call.reply.detach();
      call.origin.post(call, Forwarder::finish);
    }
  }

  @Override
  public void tooLarge(Call call) {
    if (isHome(call, Forwarder::tooLarge)) {
      call.pipeline.needsRoom(call, call.reply.size);
    }
  }

  @Override
  public void retry(Call call) {
    if (isHome(call, Forwarder::retry)) {
      retry.accept(call);
    }
  }

  @Override
  public void congested(Call call) {
    if (isHome(call, Forwarder::congested)) {
      call.startedAt = clock.nanos();
      retry.accept(call);
    }
  }

  @Override
  public void bounced(Call call) {
    if (!isHome(call, Forwarder::bounced)) {
      return;
    }
    if (call.isAtOwner) {
      awaitOpening(call, shards.routing());
      return;
    }
    if (call.trying == ReadOrder.HOT) {
      readOrder.heard(call.command.hash, 0);
    }
    call.passedOver |= call.trying == ReadOrder.HOT ? ReadOrder.HOT : ReadOrder.ALL;
    forward(call);
  }

  @Override
  public void passOver(Call call) {
    if (isHome(call, Forwarder::passOver)) {
      call.passedOver |= call.trying;
      forward(call);
    }
  }

  @Override
  public void fail(Call call) {
    if (isHome(call, Forwarder::fail)) {
      failures.increment();
      call.fail(Status.UNAVAILABLE);
    }
  }

  /** Dials new members before any call needs them, and lets go of those that are gone. */
  @SuppressWarnings("ReferenceEquality") // Each routing is published once.
  void follow(Routing routing) {
    if (routing == followed) {
      return;
    }
    followed = routing;
    View view = routing.view();
    routes = new HashMap<>();
    for (Member member : view.members()) {
      if (member.state().mayServe() && member.id() != routing.self()) {
        routes.put(member.id(), routeTo(member, routing));
      }
    }
    readOrder = new ReadOrder(view, routing.self());
    ownerOfSlice = new Route[view.slices().size()];
    Arrays.setAll(ownerOfSlice, i -> routes.get(view.slices().get(i).value().owner()));
    List.copyOf(senders.keySet()).forEach(id -> closeIfUnused(id, routes.get(id), view));
  }

  @Override
  public boolean isWaiting() {
    for (RequestSender sender : senders.values()) {
      if (sender.isWaiting()) {
        return true;
      }
    }
    return false;
  }

  @Override
  public boolean isDialling() {
    return senders.values().stream().anyMatch(RequestSender::isDialling);
  }

  @Override
  public void expire(long nanos) {
    // A failure starts the next call on its key, which may find a new view.
    List.copyOf(senders.values()).forEach(sender -> sender.expire(nanos));
  }

  @Override
  public void excuse(long nanos) {
    senders.values().forEach(sender -> sender.excuse(nanos));
  }

  private void finish(Call call) {
    if (call.command.isPlainRead()) {
      readOrder.heard(call.command.hash, call.reply.spread);
    }
    call.pipeline.finish(call);
  }

  private @Nullable Route readerOf(Call call, int slice) {
    for (int member = readOrder.next(call, slice);
        member != Member.NONE;
        member = readOrder.next(call, slice)) {
      Route route = routes.get(member);
      if (route != null) {
        return route;
      }
      call.passedOver |= call.trying;
    }
    return null;
  }

  private Route routeTo(Member member, Routing routing) {
    Forwarder carrier = carriers.of(worker, member.id(), routing.view().members().size() - 1);
    if (!carrier.equals(this)) {
      return new Route(member.id(), null, carrier);
    }
    // The member spreads its links over its workers by their partitions.
    int partition = worker + Math.max(0, routing.self());
    RequestSender sender =
        senders.computeIfAbsent(member.id(), _ -> opener.to(member, partition, this));
    sender.dial();
    return new Route(member.id(), sender, this);
  }

  private void closeIfUnused(int id, @Nullable Route route, View view) {
    Member member = view.member(id);
    RequestSender sender = requireNonNull(senders.get(id));
    // One that has left may still owe replies.
    boolean isGone = member == null || !member.state().isLive();
    if (isGone || (route != null && route.sender == null && !sender.isWaiting())) {
      senders.remove(id);
      // Not from here: failing its calls starts others, which could come back with a newer view.
      loop.defer(sender::end);
    }
  }

  private void send(Call call, Route route) {
    if (route.sender != null) {
      route.sender.send(call);
    } else {
      route.carrier.post(call, (carrier, _) -> carrier.carry(call, route.member));
    }
  }

  private void carry(Call call, int member) {
    follow(shards.routing());
    RequestSender sender = senders.get(member);
    if (sender == null) {
      retry(call);
    } else {
      sender.send(call);
    }
  }

  /** Whether the call is this worker's. If not, its own worker takes the step. */
  private boolean isHome(Call call, BiConsumer<Forwarder, Call> step) {
    boolean isHome = call.origin.equals(this);
    if (!isHome) {
      call.origin.post(call, step);
    }
    return isHome;
  }

  /** Hands a call to this forwarder's worker, from another. */
  private void post(Call call, BiConsumer<Forwarder, Call> step) {
    loop.execute(
        () -> {
          clock.beginBatch();
          step.accept(this, call);
        });
  }

  /**
   * After a failover, a read waits no longer than for a silent owner, and not at all for nothing.
   */
  private void awaitOpening(Call call, Routing routing) {
    Succession succession = routing.view().assignment(call.command.slot()).succession();
    long waited = clock.nanos() - call.startedAt;
    if (call.command.isReadOnly()
        && (succession.seized() && (succession.emptied() || waited >= readDeadline))) {
      fail(call);
    } else {
      retry(call);
    }
  }
}

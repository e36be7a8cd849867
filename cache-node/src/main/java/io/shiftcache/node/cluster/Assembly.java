package io.shiftcache.node.cluster;

import io.shiftcache.node.bytes.Buffers;
import io.shiftcache.node.cluster.hot.Copies;
import io.shiftcache.node.cluster.hot.HotKeys;
import io.shiftcache.node.cluster.hot.HotSketch;
import io.shiftcache.node.cluster.membership.Lease;
import io.shiftcache.node.cluster.membership.Membership;
import io.shiftcache.node.cluster.peer.Dialer;
import io.shiftcache.node.cluster.peer.LocalMember;
import io.shiftcache.node.cluster.peer.PeerAuthenticator;
import io.shiftcache.node.cluster.peer.ServerHandshaker;
import io.shiftcache.node.cluster.peer.Sessions;
import io.shiftcache.node.cluster.peer.ZoneTraffic;
import io.shiftcache.node.cluster.replication.HandoverBytes;
import io.shiftcache.node.cluster.replication.Pace;
import io.shiftcache.node.cluster.replication.Replication;
import io.shiftcache.node.cluster.replication.ReplicationBacklog;
import io.shiftcache.node.cluster.routing.Carriers;
import io.shiftcache.node.cluster.routing.LocalKeys;
import io.shiftcache.node.cluster.routing.Router;
import io.shiftcache.node.cluster.routing.Workers;
import io.shiftcache.node.cluster.runtime.BatchClock;
import io.shiftcache.node.cluster.runtime.Loop;
import io.shiftcache.node.cluster.runtime.NodeClock;
import io.shiftcache.node.cluster.runtime.Scheduler;
import io.shiftcache.node.cluster.runtime.Timing;
import io.shiftcache.node.cluster.shard.FlushGeneration;
import io.shiftcache.node.cluster.shard.Routing;
import io.shiftcache.node.cluster.shard.Shard;
import io.shiftcache.node.cluster.shard.Shards;
import io.shiftcache.node.sizing.HitEstimator;
import io.shiftcache.node.store.Prefetcher;
import io.shiftcache.node.store.Store;
import io.shiftcache.placement.View;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Builds a node's parts, and hands each the few others that it uses. Those that are fields last as
 * long as the process. Only {@link ClusterNode} sees this.
 */
final class Assembly {
  final NodeClock clock;
  final Lease lease;
  final Copies copies;
  final ReplicationBacklog backlog;
  final HandoverBytes handoverBytes = new HandoverBytes();
  final ZoneTraffic zoneTraffic = new ZoneTraffic();
  final List<HotSketch> sketches;
  final Shards shards;
  final Workers workers;
  final Steward steward;
  final ServerHandshaker handshaker;

  private final NodeConfig config;
  private final Store store;
  private final Buffers buffers;
  private final Loop loop;
  private final List<Loop> workerLoops;
  private final Timing timing;
  private final PeerAuthenticator authenticator;
  private final Sessions sessions = new Sessions();

  Assembly(NodeConfig config, Store store, Buffers buffers, Loop loop, List<Loop> workerLoops) {
    this.config = config;
    this.store = store;
    this.buffers = buffers;
    this.loop = loop;
    this.workerLoops = workerLoops;
    long nanos = loop.nanoTime();
    timing = new Timing(config.readDeadline().toNanos(), store.config().maxItemBytes());
    clock = new NodeClock(config.start());
    authenticator = new PeerAuthenticator(config.clusterId(), config.secrets(), config.seed());
    lease = config.isStandalone() ? Lease.endless(nanos) : Lease.lapsed(nanos);
    copies = new Copies(store.config().bytes());
    backlog = new ReplicationBacklog(store.config().maxItemBytes());
    sketches = Stream.generate(HotSketch::new).limit(store.partitionCount()).toList();
    shards = shards();
    workers = workers(workerLoops);
    steward =
        new Steward(config, loop, lease, store, shards, workers, zoneTraffic, this::incarnation);
    handshaker = new ServerHandshaker(loop, buffers, authenticator, steward.views(), steward);
  }

  private Shards shards() {
    Routing routing =
        config.isStandalone() ? Routing.alone() : Routing.outside(View.initial(config.clusterId()));
    HitEstimator estimator = new HitEstimator(store);
    var common =
        new Shard.Common(
            routing, copies, estimator, timing, loop::nanoTime, store.config().maxItemBytes());
    List<Shard> all =
        IntStream.range(0, store.partitionCount())
            .mapToObj(i -> new Shard(store.partition(i), sketches.get(i), common))
            .toList();
    return new Shards(all, routing, estimator);
  }

  private Workers workers(List<Loop> loops) {
    var common =
        new Router.Common(
            new Carriers(loops.size()), shards, buffers, timing, sessions, this::flush);
    List<Router> routers = new ArrayList<>();
    for (Loop worker : loops) {
      BatchClock time = new BatchClock(worker, clock);
      LocalKeys local = new LocalKeys(shards, copies, lease, time);
      Dialer dialer = new Dialer(worker, buffers, authenticator, zoneTraffic, 0, null);
      routers.add(new Router(routers.size(), time, local, dialer, new Prefetcher(store), common));
    }
    return new Workers(routers, shards, backlog, buffers, sessions);
  }

  private Incarnation incarnation(long number, Steward owner) {
    LocalMember self = new LocalMember(number, shards.routing().view());
    Scheduler scheduler = new Scheduler(loop, clock);
    Dialer dialer = new Dialer(loop, buffers, authenticator, zoneTraffic, number, owner.views());
    List<Dialer> feedDialers =
        workerLoops.stream()
            .map(
                worker ->
                    new Dialer(worker, buffers, authenticator, zoneTraffic, number, owner.views()))
            .toList();
    FlushGeneration generation = new FlushGeneration(shards, loop::nanoTime);
    Pace pace = new Pace(config.handoverBytesPerSecond(), owner::isLeaving, loop::nanoTime);
    HotKeys hotKeys =
        new HotKeys(
            config.hotCache(),
            self,
            scheduler,
            dialer,
            shards,
            sketches,
            copies,
            generation,
            lease::isValid);
    var parts =
        new Incarnation.Parts(
            listener ->
                new Membership(
                    self,
                    scheduler,
                    dialer,
                    timing,
                    shards,
                    generation,
                    sessions,
                    lease,
                    () -> owner.report(/* polled= */ false),
                    listener),
            listener ->
                new Replication(
                    self,
                    scheduler,
                    feedDialers,
                    store,
                    shards,
                    generation,
                    backlog,
                    pace,
                    handoverBytes,
                    listener),
            hotKeys,
            new LoadWindow(store, hotKeys.hotSet()));
    return new Incarnation(self, scheduler, shards, parts);
  }

  private void flush(int dueAt, Consumer<Boolean> done) {
    loop.execute(() -> steward.incarnation().membership().flush(dueAt, done));
  }
}

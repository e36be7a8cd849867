package io.shiftcache.node.cluster;

import io.shiftcache.node.bytes.Buffers;
import io.shiftcache.node.cluster.hot.HotKey;
import io.shiftcache.node.cluster.routing.Homes;
import io.shiftcache.node.cluster.routing.Router;
import io.shiftcache.node.cluster.routing.Workers;
import io.shiftcache.node.cluster.runtime.Link;
import io.shiftcache.node.cluster.runtime.Loop;
import io.shiftcache.node.cluster.shard.Routing;
import io.shiftcache.node.cluster.shard.Shards;
import io.shiftcache.node.sizing.Estimates;
import io.shiftcache.node.store.Store;
import io.shiftcache.placement.Member;
import io.shiftcache.placement.Report;
import io.shiftcache.placement.View;
import io.shiftcache.placement.Voucher;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A node's part in a cluster, or a cluster of one. Any thread may call it. */
public final class ClusterNode {
  private final Assembly parts;
  private final boolean isStandalone;
  private final Store store;
  private final Loop loop;
  private final Shards shards;
  private final Workers workers;
  private final Steward steward;

  public ClusterNode(
      NodeConfig config, Store store, Buffers buffers, Loop stewardLoop, List<Loop> workerLoops) {
    this.store = store;
    isStandalone = config.isStandalone();
    loop = stewardLoop;
    parts = new Assembly(config, store, buffers, stewardLoop, workerLoops);
    shards = parts.shards;
    workers = parts.workers;
    steward = parts.steward;
  }

  public void start() {
    loop.execute(steward::start);
  }

  public void stop() {
    loop.execute(steward::stop);
  }

  public Router router(int worker) {
    return workers.router(worker);
  }

  /** Reclaims some expired bytes, and tells whether more are left. Call it on that worker. */
  public boolean maintain(int worker) {
    return workers.maintain(worker);
  }

  /** What less or more memory would do. Any thread may ask. */
  public Estimates estimates() {
    long hits = workers.sum(Router::copyHits) + workers.sum(Router::sharedHits);
    return shards.estimator().estimates().plus(hits, workers.sum(Router::sharedMisses));
  }

  public double samplingRatio() {
    return shards.estimator().samplingRatio();
  }

  /** Takes a connection to the peer port. Call it on the steward's loop. */
  public Link.Listener accept(Link inbound) {
    return parts.handshaker.accept(inbound);
  }

  /** Takes the view on, if it is of this cluster and newer than the current one. */
  public void offer(View view) {
    loop.execute(() -> steward.adopt(view));
  }

  /** Extends the lease, if the voucher is for this incarnation and its view is held. */
  public void accept(Voucher voucher) {
    loop.execute(() -> steward.incarnation().membership().accept(voucher));
  }

  /** A report that reflects every view offered before. */
  public CompletableFuture<Report> report() {
    return CompletableFuture.supplyAsync(() -> steward.report(/* polled= */ true), loop::execute);
  }

  public @Nullable View view() {
    View view = shards.routing().view();
    return view.epoch() == 0 ? null : view;
  }

  /** Whether clients should be sent here. */
  public boolean isReady() {
    Member self = self();
    return isStandalone
        || (self != null
            && self.state() == Member.State.ACTIVE
            && parts.lease.isValid(loop.nanoTime()));
  }

  /** Asks the coordinator, by way of the next report, to move this node's slots elsewhere. */
  public void requestLeave() {
    loop.execute(steward::requestLeave);
  }

  /** Whether nothing is lost if the process stops now. */
  public boolean hasLeft() {
    Member self = self();
    return self == null || !self.state().holds();
  }

  public int now() {
    return parts.clock.seconds(loop.nanoTime());
  }

  public Homes homes() {
    return workers.homes();
  }

  public boolean ownsSlot(int slot) {
    return shards.routing().serves(slot);
  }

  /** Whether it keeps the slot's items, as their owner or for it. */
  public boolean holdsSlot(int slot) {
    Routing routing = shards.routing();
    return routing.serves(slot) || routing.followed().get(slot);
  }

  /** The items in the slots that this node serves, so that sums over nodes count no backups. */
  public long ownedItems() {
    return shards.ownedItems(() -> store.stats().items());
  }

  /** How many commands the partition has run. */
  public long partitionRequests(int partition) {
    return parts.sketches.get(partition).requests();
  }

  /** Takes the last second's CPU use, as a share of what this node can get. */
  public void reportLoad(double busy) {
    loop.execute(() -> steward.incarnation().load().add(busy));
  }

  public HotItems hotItems() {
    return new HotItems() {
      @Override
      public CompletableFuture<Integer> burst(int partition) {
        return CompletableFuture.supplyAsync(
            () -> steward.incarnation().hotSet().burst(partition), loop::execute);
      }

      @Override
      public void shrink() {
        loop.execute(() -> steward.incarnation().hotSet().shrink());
      }

      @Override
      public CompletableFuture<List<HotKey>> top() {
        return CompletableFuture.supplyAsync(
            () -> steward.incarnation().hotSet().top(), loop::execute);
      }
    };
  }

  public ClusterStats stats() {
    Routing routing = shards.routing();
    return new ClusterStats(
        workers.sum(Router::forwarded),
        workers.sum(Router::forwardFailures),
        parts.copies.count(),
        parts.copies.bytes(),
        workers.sum(Router::copyHits),
        routing.view().epoch(),
        routing.open().cardinality(),
        routing.view().movingSlots(),
        parts.lease.isValid(loop.nanoTime()),
        parts.handoverBytes.sent().sum(),
        parts.handoverBytes.received().sum(),
        parts.backlog.bytes(),
        workers.sum(Router::backupReads),
        parts.zoneTraffic.bytesWithin(),
        parts.zoneTraffic.bytesAcross());
  }

  private @Nullable Member self() {
    Routing routing = shards.routing();
    return routing.view().member(routing.self());
  }
}

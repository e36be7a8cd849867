package io.shiftcache.node.cluster.routing;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.shiftcache.node.bytes.Buffers;
import io.shiftcache.node.cluster.peer.FramedLink;
import io.shiftcache.node.cluster.peer.Greeting;
import io.shiftcache.node.cluster.peer.Sessions;
import io.shiftcache.node.cluster.replication.ReplicationBacklog;
import io.shiftcache.node.cluster.shard.Shard;
import io.shiftcache.node.cluster.shard.Shards;
import io.shiftcache.node.store.Partition;
import java.util.List;
import java.util.function.ToLongFunction;

/** All the workers of a node, as the rest of it sees them. Any thread may call this. */
public final class Workers {
  private static final long ESTIMATE_EVERY_NANOS = MILLISECONDS.toNanos(250);

  private final List<Router> routers;
  private final Homes homes;
  private final Shards shards;
  private final ReplicationBacklog backlog;
  private final Buffers buffers;
  private final Sessions sessions;

  /** The first worker's. */
  private long estimatedAt;

  public Workers(
      List<Router> routers,
      Shards shards,
      ReplicationBacklog backlog,
      Buffers buffers,
      Sessions sessions) {
    this.routers = List.copyOf(routers);
    this.shards = shards;
    this.backlog = backlog;
    this.buffers = buffers;
    this.sessions = sessions;
    homes = new Homes(shards.count(), routers.size());
  }

  public Router router(int worker) {
    return routers.get(worker);
  }

  public Homes homes() {
    return homes;
  }

  public long sum(ToLongFunction<Router> count) {
    return routers.stream().mapToLong(count).sum();
  }

  public void viewChanged() {
    routers.forEach(Router::viewChanged);
  }

  /** Takes a link on which a peer forwards commands. It moves to a worker once it is connected. */
  public FramedLink.Handler receiveRequests(Greeting greeting, FramedLink link) {
    Sessions.Remote origin = sessions.join(greeting.process());
    return new RequestReceiver(routers, homes, shards, buffers, link, origin, greeting.partition());
  }

  /**
   * Reclaims some expired bytes in the worker's partitions, and tells whether more are left. Only
   * that worker may call it.
   */
  public boolean maintain(int worker) {
    Router router = routers.get(worker);
    router.beginBatch();
    if (worker == 0 && Math.abs(router.nanos() - estimatedAt) >= ESTIMATE_EVERY_NANOS) {
      estimatedAt = router.nanos();
      shards.estimator().maintain(router.now());
    }
    boolean more = false;
    for (Shard shard : shards.all()) {
      Partition partition = shard.partition;
      // Each item that expires is a change for the backups.
      if (homes.of(partition.index()) == worker && backlog.isLow() && partition.tryLock()) {
        try {
          more |= partition.maintain(router.now());
        } finally {
          partition.unlock();
        }
      }
    }
    return more;
  }
}

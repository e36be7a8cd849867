package io.shiftcache.node.cluster.shard;

import java.util.List;
import java.util.function.LongSupplier;

/** A node's shards, and the routing that they serve by. Only the steward changes either. */
public final class Shards {
  private final Shard[] shards;
  private final List<Shard> all;
  private volatile Routing routing;

  public Shards(List<Shard> shards, Routing routing) {
    this.shards = shards.toArray(Shard[]::new);
    this.all = List.copyOf(shards);
    this.routing = routing;
  }

  public List<Shard> all() {
    return all;
  }

  public int count() {
    return shards.length;
  }

  public Shard get(int partition) {
    return shards[partition];
  }

  public Shard of(int slot) {
    return shards[slot & (shards.length - 1)];
  }

  /** For deciding where to go. What counts is the shard's own, under its latch. */
  public Routing routing() {
    return routing;
  }

  /** Once this returns, no command is running under the routing before. */
  public void publish(Routing next) {
    all.forEach(shard -> shard.locked(() -> shard.setRouting(next)));
    routing = next;
  }

  /** The items in the slots that this node serves, so that sums over nodes count no backups. */
  public long ownedItems(LongSupplier allItems) {
    Routing now = routing;
    if (now.view().copies() == 1 && now.view().isSettled()) {
      // It keeps no others, which spares each report a pass over the slots.
      return allItems.getAsLong();
    }
    return all.stream().mapToLong(s -> s.measure(p -> p.itemCount(now.open()))).sum();
  }
}

package io.shiftcache.node.cluster.shard;

import io.shiftcache.node.sizing.HitEstimator;
import java.util.BitSet;
import java.util.List;
import java.util.function.LongSupplier;

/** A node's shards, and the routing that they serve by. Only the steward changes either. */
public final class Shards {
  private final Shard[] shards;
  private final List<Shard> all;
  private final HitEstimator estimator;
  private volatile Routing routing;

  public Shards(List<Shard> shards, Routing routing, HitEstimator estimator) {
    this.estimator = estimator;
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
    BitSet gained = without(next.open(), routing.open());
    BitSet lost = without(routing.open(), next.open());
    routing = next;
    if (!lost.isEmpty()) {
      estimator.lost(lost);
    }
    long arrived = gained.isEmpty() ? 0 : itemsIn(gained);
    if (arrived > 0) {
      estimator.gained(gained, arrived);
    }
  }

  public HitEstimator estimator() {
    return estimator;
  }

  /** The items in the slots that this node serves, so that sums over nodes count no backups. */
  public long ownedItems(LongSupplier allItems) {
    Routing now = routing;
    if (now.view().copies() == 1 && now.view().isSettled()) {
      // It keeps no others, which spares each report a pass over the slots.
      return allItems.getAsLong();
    }
    return itemsIn(now.open());
  }

  private long itemsIn(BitSet slots) {
    long items = 0;
    for (Shard shard : shards) {
      items += shard.measure(partition -> partition.itemCount(slots));
    }
    return items;
  }

  private static BitSet without(BitSet slots, BitSet others) {
    BitSet rest = (BitSet) slots.clone();
    rest.andNot(others);
    return rest;
  }
}

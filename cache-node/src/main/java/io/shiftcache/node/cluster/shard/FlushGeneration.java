package io.shiftcache.node.cluster.shard;

import java.util.ArrayList;
import java.util.List;
import java.util.function.LongSupplier;

/**
 * How often the cache has been flushed, as far as this node knows. Raising it empties the node.
 * Only the steward does that.
 */
public final class FlushGeneration {
  /** Someone who must act on a flush before a miss may show. */
  public interface Listener {
    /** May make {@code barrier} wait. Every reply is held until that is confirmed. */
    void flushed(long generation, Confirmation barrier);
  }

  private final Shards shards;
  private final LongSupplier clock;
  private final List<Listener> listeners = new ArrayList<>();
  private long current;
  private volatile long completed;

  public FlushGeneration(Shards shards, LongSupplier clock) {
    this.shards = shards;
    this.clock = clock;
    current = shards.get(0).generation();
    completed = current;
  }

  public void addListener(Listener listener) {
    listeners.add(listener);
  }

  public long current() {
    return current;
  }

  /** The generation that every shard has. Any thread may ask. */
  public long completed() {
    return completed;
  }

  public void raise(long next) {
    if (next <= current) {
      return;
    }
    current = next;
    // Until the followers and the holders of copies know, a miss must not show: a failover or a
    // copy could bring the value back after it.
    Confirmation barrier = new Confirmation(clock.getAsLong());
    shards.all().forEach(shard -> shard.locked(() -> shard.clear(next, barrier)));
    shards.estimator().clear();
    listeners.forEach(listener -> listener.flushed(next, barrier));
    barrier.met();
    completed = next;
  }
}

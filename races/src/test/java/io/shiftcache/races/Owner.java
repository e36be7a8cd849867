package io.shiftcache.races;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.shiftcache.node.cluster.hot.Copies;
import io.shiftcache.node.cluster.hot.Copy;
import io.shiftcache.node.cluster.peer.LocalMember;
import io.shiftcache.node.cluster.runtime.BatchClock;
import io.shiftcache.node.cluster.runtime.NodeClock;
import io.shiftcache.node.cluster.runtime.Scheduler;
import io.shiftcache.node.cluster.runtime.Timing;
import io.shiftcache.node.cluster.shard.FlushGeneration;
import io.shiftcache.node.cluster.shard.Routing;
import io.shiftcache.node.cluster.shard.Shard;
import io.shiftcache.node.cluster.shard.Shards;
import io.shiftcache.node.command.Reply;
import io.shiftcache.node.sizing.HitEstimator;
import io.shiftcache.node.store.Seconds;
import io.shiftcache.node.store.Store;
import io.shiftcache.node.store.StoreConfig;
import io.shiftcache.placement.Slots;
import io.shiftcache.placement.View;
import io.shiftcache.placement.Views;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** What a node's workers and steward share, around the smallest store that there can be. */
public final class Owner {
  /** The store's time, which never moves. */
  public static final int NOW = 100;

  public static final NodeClock.Start START =
      new NodeClock.Start(TimeUnit.SECONDS.toMillis(Seconds.toUnix(NOW)), 0);

  private static final int STORE_BYTES = 64 << 10;
  private static final int MAX_ITEM_BYTES = 1024;

  public final ManualLoop steward = new ManualLoop();
  public final ManualLoop worker = new ManualLoop();
  public final LocalMember self = new LocalMember(Views.OWNER, View.initial(""));
  public final Copies copies = new Copies(STORE_BYTES);
  public final Store store = new Store(new StoreConfig(STORE_BYTES, 1, MAX_ITEM_BYTES, true, 1));
  public final Scheduler scheduler;
  public final Shard shard;
  public final Shards shards;
  public final FlushGeneration generation;
  private final BatchClock time;

  /** It starts out serving every slot alone. */
  public Owner(Race race) {
    race.onRelease(this::release);
    NodeClock clock = new NodeClock(START);
    Routing routing = Routing.alone();
    HitEstimator estimator = new HitEstimator(store);
    var common =
        new Shard.Common(
            routing, copies, estimator, new Timing(1, 0), steward::nanoTime, MAX_ITEM_BYTES);
    scheduler = new Scheduler(steward, clock);
    time = new BatchClock(steward, clock);
    shard = new Shard(store.partition(0), (_, _) -> {}, common);
    shards = new Shards(List.of(shard), routing, estimator);
    generation = new FlushGeneration(shards, steward::nanoTime);
  }

  /** Runs a command as a worker does. */
  public Request run(Request request) {
    request.runOn(shard, time);
    return request;
  }

  /** The key's value as a backup answers it, or nothing. */
  public String readBackup(String key) {
    Request read = Request.get(key);
    read.readBackupOn(shard, time);
    return read.value();
  }

  /** The key's value as a hot copy answers it, or nothing. */
  public String readCopy(String key, long nanos) {
    Request read = Request.get(key);
    Copy copy = copies.get(read.command.hash);
    Reply reply = new Reply();
    if (copy != null && copy.answer(read.command, reply, Shard.NO_LIMIT, nanos, NOW)) {
      read.answer(read.command, reply);
    }
    return read.value();
  }

  /** Stores an item whose lifetime is over, but that nothing has removed yet. */
  public void storeExpired(String name) {
    byte[] key = name.getBytes(US_ASCII);
    shard.locked(
        () ->
            shard.partition.put(
                Slots.of(key), key, 0, key.length, key, 0, key.length, 0, NOW - 1, 1, 0, NOW - 2));
  }

  /** Looks at the store itself, past routing, copies and lifetimes. */
  public boolean stores(String name) {
    byte[] key = name.getBytes(US_ASCII);
    return shard.measure(partition -> partition.find(key, 0, key.length, 0)) != 0;
  }

  private void release() {
    // A thread of an abandoned execution may have kept the latch, and closing waits for it.
    store.partition(0).unlock();
    store.close();
  }
}

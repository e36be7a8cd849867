package io.shiftcache.node.simulation;

import io.shiftcache.node.bytes.Buffers;
import io.shiftcache.node.cluster.ClusterNode;
import io.shiftcache.node.cluster.NodeConfig;
import io.shiftcache.node.cluster.hot.HotCacheMode;
import io.shiftcache.node.cluster.runtime.NodeClock;
import io.shiftcache.node.store.Store;
import io.shiftcache.node.store.StoreConfig;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/** One simulated process: a production node on a clock that is off and drifts. */
final class Host implements AutoCloseable {
  static final String CLUSTER = "simulated";

  /** How a cluster's nodes are set up. */
  record Shape(
      int workers,
      int partitions,
      long storeBytes,
      HotCacheMode hotCache,
      long handoverRate,
      Duration readDeadline) {
    /** With the deadline that users get. */
    Shape(int workers, int partitions, long storeBytes, HotCacheMode hotCache, long handoverRate) {
      this(
          workers,
          partitions,
          storeBytes,
          hotCache,
          handoverRate,
          NodeConfig.DEFAULT_READ_DEADLINE);
    }
  }

  final String name;
  final String address;
  final Network network;
  final SimulatedLoop steward;
  final List<SimulatedLoop> workers;
  final Buffers buffers;
  final Store store;
  final ClusterNode node;

  /** Every incarnation that the coordinator's driver has seen this process report. */
  final Set<Long> incarnations = new LinkedHashSet<>();

  boolean isEvicted;

  /** It speaks peer protocol 1 and reports no features, as the first release does. */
  boolean isOld;

  private final Timeline time;
  private final long clockOrigin;
  private final double clockRate;
  private boolean alive = true;

  Host(String name, String address, String cluster, Shape shape, Timeline time, Network network) {
    this.name = name;
    this.address = address;
    this.time = time;
    this.network = network;
    SplittableRandom random = time.random;
    int maxItemBytes = (int) (shape.storeBytes / 8);
    clockOrigin = random.nextLong();
    double drifting = random.nextDouble(0.97, 1.03);
    clockRate = time.clocksAreRight ? 1 : drifting;
    steward = new SimulatedLoop(this, time);
    workers = Stream.generate(() -> new SimulatedLoop(this, time)).limit(shape.workers).toList();
    store =
        new Store(
            new StoreConfig(
                shape.storeBytes, shape.partitions, maxItemBytes, true, random.nextLong()));
    buffers = Buffers.of(Buffers.HEAP_BYTES, store.blobs());
    int error = random.nextInt(-5000, 5000);
    long wallClock = time.unixMillis() + (time.clocksAreRight ? 0 : error);
    var config =
        new NodeConfig(
            name,
            cluster,
            List.of(new byte[] {1}),
            shape.readDeadline,
            shape.hotCache,
            new NodeClock.Start(wallClock, nanoTime()),
            random.nextLong(),
            shape.handoverRate);
    node = new ClusterNode(config, store, buffers, steward, List.copyOf(workers));
    node.start();
    network.listen(this);
  }

  /** Members take the zones in turn. */
  String zone() {
    return "zone-" + (name.startsWith("node-") ? Integer.parseInt(name.substring(5)) % 3 : 0);
  }

  long nanoTime() {
    return clockOrigin + (long) (time.now() * clockRate);
  }

  /** How long it really takes for this clock to advance by at least so much. */
  long realNanos(long nanos) {
    return (long) (nanos / clockRate) + 2;
  }

  boolean isAlive() {
    return alive;
  }

  /** Empties the store behind the node's back, so that whatever still pins an item shows. */
  void dropItems() {
    for (int i = 0; i < store.partitionCount(); i++) {
      store.partition(i).clear();
    }
  }

  /** Asks for copies of the hottest items of every partition, as the load monitor may. */
  void copyForWorkers() {
    for (int partition = 0; partition < store.partitionCount(); partition++) {
      var _ = node.hotItems().burst(partition);
    }
  }

  boolean holdsNoBuffers() {
    return buffers.usedBytes() + buffers.replies().used() == 0;
  }

  List<SimulatedLoop> loops() {
    return Stream.concat(Stream.of(steward), workers.stream()).toList();
  }

  /** The process ends at once. */
  @Override
  public void close() {
    if (alive) {
      alive = false;
      network.hangUp(this);
      store.close();
    }
  }
}

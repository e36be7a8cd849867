package io.shiftcache.node.admin;

import static io.shiftcache.node.protocol.query.Counter.CMD_FLUSH;
import static io.shiftcache.node.protocol.query.Counter.CMD_SET;
import static io.shiftcache.node.protocol.query.Counter.DECR_HITS;
import static io.shiftcache.node.protocol.query.Counter.DECR_MISSES;
import static io.shiftcache.node.protocol.query.Counter.DELETE_HITS;
import static io.shiftcache.node.protocol.query.Counter.DELETE_MISSES;
import static io.shiftcache.node.protocol.query.Counter.GET_HITS;
import static io.shiftcache.node.protocol.query.Counter.GET_MISSES;
import static io.shiftcache.node.protocol.query.Counter.INCR_HITS;
import static io.shiftcache.node.protocol.query.Counter.INCR_MISSES;
import static io.shiftcache.node.protocol.query.Counter.TOUCH_HITS;
import static io.shiftcache.node.protocol.query.Counter.TOUCH_MISSES;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Timer;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.shiftcache.node.balance.CpuLimit;
import io.shiftcache.node.cluster.ClusterStats;
import io.shiftcache.node.protocol.query.Counter;
import io.shiftcache.node.server.Node;
import io.shiftcache.node.server.process.ProcessUsage;
import io.shiftcache.node.server.process.RunQueueWait;
import io.shiftcache.node.server.transport.Traffic;
import io.shiftcache.node.server.worker.Worker;
import io.shiftcache.node.server.worker.WorkerPool;
import io.shiftcache.node.sizing.Estimates;
import io.shiftcache.node.store.StoreStats;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import java.util.function.DoubleSupplier;
import java.util.function.ToLongFunction;
import java.util.stream.LongStream;

/**
 * A node's Prometheus metrics. Workers know nothing of Micrometer: they keep plain counts, which
 * are read when somebody scrapes.
 */
final class Metrics {
  private static final String PREFIX = "shiftcache.";
  private static final Duration[] BUCKETS =
      LongStream.of(10, 25, 50, 100, 250, 500, 1000, 2500, 5000, 10_000, 25_000, 100_000, 1_000_000)
          .mapToObj(micros -> Duration.ofNanos(micros * 1000))
          .toArray(Duration[]::new);

  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private final Node node;
  private final WorkerPool pool;
  private final Timer local = timer("local");
  private final Timer forwarded = timer("forwarded");
  private StoreStats store;
  private ClusterStats cluster;
  private Estimates estimates;

  Metrics(Node node) {
    this.node = node;
    pool = node.workerPool();
    store = node.store().stats();
    cluster = node.cluster().stats();
    estimates = node.cluster().estimates();
    registerRequests();
    registerEstimates();
    registerClients();
    registerStore();
    registerWorkers();
    registerCluster();
    node.housekeeper().every(Duration.ofSeconds(1), this::collectLatencies);
  }

  /** One thread at a time. */
  String scrape() {
    store = node.store().stats();
    cluster = node.cluster().stats();
    estimates = node.cluster().estimates();
    collectLatencies();
    return registry.scrape();
  }

  private void registerRequests() {
    commands("get", GET_HITS, GET_MISSES);
    commands("set", CMD_SET);
    commands("delete", DELETE_HITS, DELETE_MISSES);
    commands("touch", TOUCH_HITS, TOUCH_MISSES);
    commands("incr", INCR_HITS, INCR_MISSES);
    commands("decr", DECR_HITS, DECR_MISSES);
    commands("flush", CMD_FLUSH);
    counter("hits", "Keys that a get found", () -> count(GET_HITS));
    counter("misses", "Keys that a get did not find", () -> count(GET_MISSES));
    String help = "Bytes to and from clients and peers";
    counter("network.bytes", help, () -> traffic(Traffic::received), "direction", "in");
    counter("network.bytes", help, () -> traffic(Traffic::sent), "direction", "out");
  }

  private void registerEstimates() {
    counter("estimated.reads", "Reads that the estimates of hits cover", () -> estimates.reads());
    gauge("estimate.sampling.ratio", "The share of keys sampled", node.cluster()::samplingRatio);
    String help = "Hits that the node would have had with a multiple of its memory";
    for (int i = 0; i < Estimates.SCALES.size(); i++) {
      int index = i;
      String scale = BigDecimal.valueOf(Estimates.SCALES.get(i)).stripTrailingZeros().toString();
      counter("estimated.hits", help, () -> estimates.hits().get(index), "scale", scale);
    }
  }

  private void registerClients() {
    gauge("connections", "Open client connections", node.clients()::connections);
    counter("connections.rejected", "Connections over the limit", node.clients()::rejected);
    counter("connections.shed", "Stalled clients that lost their buffers", pool::shedCount);
    gauge("buffer.bytes", "Bytes buffered for clients and peers", pool.buffers()::usedBytes);
  }

  private void registerStore() {
    gauge("items", "Items that this node owns", node.cluster()::ownedItems);
    gauge("memory.used.bytes", "Bytes in items, backups included", () -> store.liveBytes());
    gauge("memory.limit.bytes", "The memory for items and indexes", () -> store.limitBytes());
    gauge("working.set.bytes", "Bytes used in the last 5 minutes", () -> store.workingSetBytes());
    counter("evictions", "Items removed to make room", () -> store.evictions());
    counter("evictions.recent", "Evicted within 5 minutes of use", () -> store.recentEvictions());
    counter("expirations", "Expired items reclaimed", () -> store.expirations());
    Gauge.builder("process.resident.memory.bytes", () -> ProcessUsage.now().residentBytes())
        .description("Resident memory of the whole process")
        .register(registry);
  }

  private void registerWorkers() {
    gauge("workers", "Request threads", pool.workers()::size);
    gauge("cpu.limit.cores", "The CPU quota, or else the processors", CpuLimit::cores);
    for (Worker worker : pool.workers()) {
      String index = Integer.toString(pool.workers().indexOf(worker));
      DoubleSupplier seconds = () -> worker.cpuNanos() / 1e9;
      counter("worker.busy.seconds", "CPU time of a worker's thread", seconds, "worker", index);
      RunQueueWait wait = new RunQueueWait(worker.loop()::execute);
      seconds = () -> wait.nanos() / 1e9;
      counter("worker.waiting.seconds", "Time with work but no core", seconds, "worker", index);
    }
    for (int i = 0; i < node.store().partitionCount(); i++) {
      int partition = i;
      DoubleSupplier requests = () -> node.cluster().partitionRequests(partition);
      counter("partition.requests", "Requests for a partition", requests, "partition", "" + i);
    }
    String help = "Moves between workers";
    counter("shifts", help, node.shifter()::partitionShifts, "kind", "partition");
    counter("shifts", help, node.shifter()::connectionShifts, "kind", "connection");
    gauge("hot.copies", "Read-only copies of hot items", () -> cluster.hotCopies());
    gauge("hot.copy.bytes", "Bytes in those copies", () -> cluster.hotCopyBytes());
    counter("hot.copy.hits", "Reads answered from a copy", () -> cluster.hotCopyHits());
  }

  private void registerCluster() {
    counter("forwarded", "Commands sent to another node", () -> cluster.forwarded());
    counter("forward.failures", "Those that got no answer", () -> cluster.forwardFailures());
    gauge("view.epoch", "The epoch of the node's view", () -> cluster.viewEpoch());
    gauge("slots.owned", "Slots that the node owns", () -> cluster.slotsOwned());
    gauge("slots.moving", "Slots that are being handed over", () -> cluster.slotsMoving());
    gauge("lease.valid", "1 while the node may serve", () -> cluster.leaseValid() ? 1 : 0);
    String help = "Bytes of items handed over";
    counter("handover.bytes", help, () -> cluster.handoverBytesReceived(), "direction", "in");
    counter("handover.bytes", help, () -> cluster.handoverBytesSent(), "direction", "out");
    gauge("backup.backlog.bytes", "Writes not yet confirmed", () -> cluster.backupBacklogBytes());
    counter("backup.hits", "Reads answered as a backup", () -> cluster.backupHits());
    help = "Bytes to and from the peers that this node dialled";
    counter("peer.bytes", help, () -> cluster.bytesWithinZone(), "zone", "same");
    counter("peer.bytes", help, () -> cluster.bytesAcrossZones(), "zone", "other");
  }

  private void collectLatencies() {
    for (Worker worker : pool.workers()) {
      worker
          .latencies()
          .drainTo((nanos, far) -> (far ? forwarded : local).record(nanos, TimeUnit.NANOSECONDS));
    }
  }

  private void commands(String command, Counter... parts) {
    DoubleSupplier total = () -> Arrays.stream(parts).mapToLong(this::count).sum();
    counter("commands", "Commands of this node's clients, by key", total, "command", command);
  }

  private long count(Counter counter) {
    return pool.sum(worker -> worker.counters().get(counter));
  }

  private long traffic(ToLongFunction<Traffic> direction) {
    return pool.sum(worker -> direction.applyAsLong(worker.traffic()))
        + node.loops().stream().mapToLong(loop -> direction.applyAsLong(loop.peerTraffic())).sum();
  }

  private void gauge(String name, String help, DoubleSupplier value) {
    Gauge.builder(PREFIX + name, value::getAsDouble).description(help).register(registry);
  }

  /** Micrometer holds the counted object weakly, so that is the node and not the supplier. */
  private void counter(String name, String help, DoubleSupplier value, String... tags) {
    FunctionCounter.builder(PREFIX + name, node, _ -> value.getAsDouble())
        .description(help)
        .tags(tags)
        .register(registry);
  }

  private Timer timer(String route) {
    return Timer.builder(PREFIX + "request.duration")
        .description("From reading a request to writing its reply, for a sample of requests")
        .tag("route", route)
        .serviceLevelObjectives(BUCKETS)
        .register(registry);
  }
}

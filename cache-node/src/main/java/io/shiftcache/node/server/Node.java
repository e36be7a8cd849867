package io.shiftcache.node.server;

import io.shiftcache.node.balance.CpuLimit;
import io.shiftcache.node.balance.LoadMonitor;
import io.shiftcache.node.bytes.Buffers;
import io.shiftcache.node.cluster.ClusterNode;
import io.shiftcache.node.cluster.replication.Rehearsal;
import io.shiftcache.node.protocol.config.ProtocolConfig;
import io.shiftcache.node.server.NodeSettings.ClientAddress;
import io.shiftcache.node.server.load.LoadSampler;
import io.shiftcache.node.server.load.Shifter;
import io.shiftcache.node.server.load.Utilization;
import io.shiftcache.node.server.port.ClientPort;
import io.shiftcache.node.server.port.PeerPort;
import io.shiftcache.node.server.port.UdpPort;
import io.shiftcache.node.server.port.UnixSocketFile;
import io.shiftcache.node.server.process.CorePinning;
import io.shiftcache.node.server.process.HeapTrimmer;
import io.shiftcache.node.server.transport.SocketLoop;
import io.shiftcache.node.server.worker.Origin;
import io.shiftcache.node.server.worker.Worker;
import io.shiftcache.node.server.worker.WorkerPool;
import io.shiftcache.node.store.Store;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A cache node, put together: the store, the cluster logic, the workers and the ports. Its threads
 * are the workers, a steward that accepts connections and talks to peers, and a housekeeper.
 */
public final class Node {
  private static final Logger LOG = LoggerFactory.getLogger(Node.class);
  private static final Duration SECOND = Duration.ofSeconds(1);

  /** How long clients of a new member are kept waiting for it to be admitted, not refused. */
  private static final Duration ADMISSION_WAIT = Duration.ofSeconds(5);

  private static final Duration CLOSING_WAIT = Duration.ofSeconds(3);

  private final NodeSettings settings;
  private final Housekeeper housekeeper = new Housekeeper();
  private final Store store;
  private final Transports transports;
  private final SocketLoop steward;
  private final ClusterNode cluster;
  private final WorkerPool pool;
  private final ClientPort clients;
  private final Shifter shifter;
  private final List<UdpPort> udpPorts = new ArrayList<>();
  private final @Nullable PeerPort peers;
  private volatile boolean stopping;

  /**
   * Builds a node and takes its ports. It serves nobody until {@link #start}.
   *
   * @param exit begins to end the process, for the {@code shutdown} command, and does not wait
   */
  public Node(NodeSettings settings, Runnable exit) throws IOException {
    this.settings = settings;
    store = new Store(settings.store(), housekeeper::once);
    Buffers buffers = Buffers.of(Buffers.HEAP_BYTES, store.blobs());
    transports = new Transports(settings, buffers.heap(), housekeeper);
    steward = new SocketLoop("steward", transports.peers());
    List<SocketLoop> loops =
        IntStream.range(0, settings.workers().count())
            .mapToObj(index -> new SocketLoop("worker-" + index, transports.peers()))
            .toList();
    cluster = new ClusterNode(settings.cluster(), store, buffers, steward, List.copyOf(loops));
    LiveNodeInfo info = new LiveNodeInfo(this, settings, transports, exit);
    for (int i = 0; i < store.partitionCount(); i++) {
      store.partition(i).onEviction((partition, item, _) -> info.evicted(partition, item));
    }
    pool = new WorkerPool(loops, cluster, settings.protocol(), buffers, info);
    NodeSettings.Network network = settings.network();
    clients = new ClientPort(pool, steward, network.maxConnections(), network.backlog());
    shifter = new Shifter(pool, cluster, store.partitionCount());
    for (ClientAddress tcp : network.tcp()) {
      clients.bind(tcp.address(), transports.clients(tcp.tls()), protocolAt(tcp));
    }
    for (ClientAddress udp : network.udp()) {
      udpPorts.add(new UdpPort(udp.address(), protocolAt(udp), pool.next()));
      pool.openSockets().listening(Origin.Medium.UDP, udp.address().socket());
    }
    if (network.unixSocket() != null) {
      network.unixSocket().clearAway();
    }
    peers =
        network.peers() == null
            ? null
            : new PeerPort(network.peers(), cluster, steward, transports.peers());
  }

  /** A Unix socket is made only now, so that it belongs to the user that the process has become. */
  public void start() throws IOException {
    UnixSocketFile unixSocket = settings.network().unixSocket();
    if (unixSocket != null) {
      clients.bind(unixSocket, transports.clients(null), settings.protocol());
    }
    if (peers != null) {
      Rehearsal.run();
    }
    pool.onEach(worker -> worker.start(settings.network().idleTimeout()));
    cluster.start();
    if (settings.workers().pinned()) {
      pinWorkers();
    }
    if (peers != null) {
      peers.start();
    }
    housekeeper.once(
        () -> {
          await(cluster::isReady, ADMISSION_WAIT);
          clients.start();
          udpPorts.forEach(UdpPort::start);
          HeapTrimmer.start();
          startBalancing();
        });
  }

  /**
   * Leaves without a client noticing more than a closed connection: hands over its slots, goes on
   * forwarding until it has been unready for {@code linger}, and closes connections between
   * replies.
   */
  public void stop(Duration drainTimeout, Duration linger) {
    if (peers != null) {
      long deadline = System.nanoTime() + drainTimeout.toNanos();
      cluster.requestLeave();
      // It stays ready until another node can take over: a cluster's only pod must get traffic.
      await(() -> !cluster.isReady(), drainTimeout);
      long unreadySince = System.nanoTime();
      if (!await(cluster::hasLeft, Duration.ofNanos(deadline - unreadySince))) {
        LOG.warn(
            "Stopping before every slot was handed over, after {} s", drainTimeout.toSeconds());
      }
      await(() -> false, linger.minusNanos(System.nanoTime() - unreadySince));
    }
    stopping = true;
    clients.stopAccepting();
    pool.onEach(Worker::retire);
    await(() -> clients.connections() == 0, CLOSING_WAIT);
    cluster.stop();
  }

  public boolean isReady() {
    return !stopping && cluster.isReady();
  }

  /** Whether every loop runs a task within the timeout. */
  public boolean isResponsive(Duration timeout) {
    List<CompletableFuture<Void>> probes =
        loops().stream().map(loop -> CompletableFuture.runAsync(() -> {}, loop::execute)).toList();
    return await(() -> probes.stream().allMatch(CompletableFuture::isDone), timeout);
  }

  public List<SocketLoop> loops() {
    return Stream.concat(Stream.of(steward), pool.workers().stream().map(Worker::loop)).toList();
  }

  public Store store() {
    return store;
  }

  public ClusterNode cluster() {
    return cluster;
  }

  public WorkerPool workerPool() {
    return pool;
  }

  public ClientPort clients() {
    return clients;
  }

  public Shifter shifter() {
    return shifter;
  }

  public Housekeeper housekeeper() {
    return housekeeper;
  }

  /** The port for other nodes, or 0 if this one is alone. */
  public int peerPort() {
    return peers == null ? 0 : peers.port();
  }

  private ProtocolConfig protocolAt(ClientAddress address) {
    ProtocolConfig.Binding own = address.binding();
    return own == null ? settings.protocol() : settings.protocol().withBinding(own);
  }

  private void pinWorkers() {
    int[] cores = CorePinning.allowedCores();
    pool.onEach(w -> CorePinning.pinThisThread(cores[pool.workers().indexOf(w) % cores.length]));
  }

  private void startBalancing() {
    NodeSettings.Workers workers = settings.workers();

    LoadSampler sampler = new LoadSampler(pool, cluster, store.partitionCount());
    Utilization utilization = new Utilization(pool);
    LoadMonitor monitor =
        new LoadMonitor(workers.count(), workers.shift(), workers.replicate(), System.nanoTime());
    housekeeper.every(
        SECOND,
        () -> {
          double cores = CpuLimit.cores(); // A pod can be resized while it runs.
          cluster.reportLoad(utilization.sample(cores));
          shifter.apply(monitor.decide(System.nanoTime(), cores, sampler.sample()));
        });
    if (workers.churn() != null && workers.shift()) {
      housekeeper.every(workers.churn(), shifter::shuffle);
    }
    if (workers.churn() != null && workers.replicate()) {
      housekeeper.every(workers.churn(), shifter::replicateEverywhere);
    }
  }

  private static boolean await(BooleanSupplier condition, Duration timeout) {
    long deadline = System.nanoTime() + timeout.toNanos();
    while (!condition.getAsBoolean()) {
      if (System.nanoTime() - deadline >= 0) {
        return false;
      }
      LockSupport.parkNanos(Duration.ofMillis(5).toNanos());
    }
    return true;
  }
}

package io.shiftcache.node.server;

import io.shiftcache.node.cluster.ClusterStats;
import io.shiftcache.node.protocol.query.Counters;
import io.shiftcache.node.protocol.query.NodeInfo;
import io.shiftcache.node.protocol.query.PrefixCounts;
import io.shiftcache.node.protocol.watch.ItemEvents;
import io.shiftcache.node.protocol.watch.Watchers;
import io.shiftcache.node.server.process.ProcessUsage;
import io.shiftcache.node.server.transport.BindAddress;
import io.shiftcache.node.server.worker.Worker;
import io.shiftcache.node.store.Partition;
import io.shiftcache.node.store.Store;
import io.shiftcache.placement.Endpoint;
import io.shiftcache.placement.Member;
import io.shiftcache.placement.View;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** What a node says about itself in {@code stats} and to clients that discover the cluster. */
final class LiveNodeInfo implements NodeInfo {
  private record Totals(long accepted, long rejected, long read, long written, long hotCopyHits) {}

  private final Node node;
  private final NodeSettings settings;
  private final NodeSettings.Network network;
  private final Transports transports;
  private final Runnable exit;
  private final PrefixCounts prefixes;
  private final Watchers watchers =
      new Watchers(() -> ChronoUnit.MICROS.between(Instant.EPOCH, Instant.now()));
  private final long startNanos = System.nanoTime();
  private volatile Totals atReset = new Totals(0, 0, 0, 0, 0);

  LiveNodeInfo(Node node, NodeSettings settings, Transports transports, Runnable exit) {
    this.node = node;
    this.settings = settings;
    this.transports = transports;
    this.exit = exit;
    network = settings.network();
    prefixes = new PrefixCounts(settings.diagnostics().prefixDelimiter());
  }

  @Override
  public Store store() {
    return node.store();
  }

  @Override
  public int now() {
    return node.cluster().now();
  }

  @Override
  public boolean owns(int slot) {
    return node.cluster().ownsSlot(slot);
  }

  @Override
  public long ownedItems() {
    return node.cluster().ownedItems();
  }

  @Override
  public List<Counters> counters() {
    return node.workerPool().workers().stream().map(Worker::counters).toList();
  }

  @Override
  public ServerStats serverStats() {
    Totals base = atReset;
    Totals totals = totals();
    ProcessUsage usage = ProcessUsage.now();
    return new ServerStats(
        ProcessHandle.current().pid(),
        Duration.ofNanos(System.nanoTime() - startNanos).toSeconds(),
        usage.userMicros(),
        usage.systemMicros(),
        node.workerPool().workers().size(),
        network.maxConnections(),
        node.clients().connections(),
        totals.accepted() - base.accepted(),
        totals.rejected() - base.rejected(),
        totals.read() - base.read(),
        totals.written() - base.written(),
        totals.hotCopyHits() - base.hotCopyHits());
  }

  @Override
  public void resetServerStats() {
    atReset = totals();
  }

  @Override
  public Map<String, ?> extraStats() {
    ClusterStats cluster = node.cluster().stats();
    Map<String, Long> stats = new LinkedHashMap<>();
    stats.put("view_epoch", cluster.viewEpoch());
    stats.put("slots_owned", cluster.slotsOwned());
    stats.put("forwarded", cluster.forwarded());
    stats.put("forward_failures", cluster.forwardFailures());
    stats.put("backup_hits", cluster.backupHits());
    stats.put("cross_zone_bytes", cluster.bytesAcrossZones());
    stats.put("hot_copies", cluster.hotCopies());
    stats.put("partition_shifts", node.shifter().partitionShifts());
    stats.put("connection_shifts", node.shifter().connectionShifts());
    stats.put("buffer_bytes", node.workerPool().buffers().usedBytes());
    return stats;
  }

  @Override
  public Map<String, ?> serverSettings() {
    return ServerSettings.of(
        settings, node.clients().port(), node.workerPool().buffers().heap().limit());
  }

  @Override
  public Iterator<SocketStatus> sockets() {
    return node.workerPool().openSockets().statuses();
  }

  @Override
  public PrefixCounts prefixes() {
    return prefixes;
  }

  @Override
  public Watchers watchers() {
    return watchers;
  }

  @Override
  public boolean reloadCertificates() {
    return transports.reloadCertificates();
  }

  @Override
  public void shutDown() {
    exit.run();
  }

  /** Called under the latch. A backup's evictions are its owner's to tell. */
  void evicted(Partition partition, long item) {
    if (watchers.count() > 0 && owns(partition.slot(item))) {
      new ItemEvents(watchers, now()).evicted(partition, item);
    }
  }

  @Override
  public Discovery discovery() {
    if (network.tcp().isEmpty()) {
      return new Discovery(0, List.of());
    }
    View view = node.cluster().view();
    if (view == null || network.peers() == null) {
      String host = ownAddress(network.tcp().getFirst().address()).getHostAddress();
      return new Discovery(0, List.of(new Address(host, host, node.clients().port())));
    }
    List<Address> active =
        view.members().stream()
            .filter(member -> member.state() == Member.State.ACTIVE)
            .map(Member::endpoint)
            .map((Endpoint at) -> new Address(at.host(), at.host(), at.clientPort()))
            .toList();
    return new Discovery(view.epoch(), active);
  }

  @Override
  public byte[] view() {
    View view = node.cluster().view();
    return view == null || network.peers() == null ? new byte[0] : view.encode();
  }

  @Override
  public int[] homes() {
    return IntStream.range(0, store().partitionCount()).map(node.cluster().homes()::of).toArray();
  }

  private Totals totals() {
    return new Totals(
        node.clients().accepted(),
        node.clients().rejected(),
        node.workerPool().sum(worker -> worker.traffic().received()),
        node.workerPool().sum(worker -> worker.traffic().sent()),
        node.cluster().stats().hotCopyHits());
  }

  /** Asks the kernel and not DNS, which would block a worker. */
  private static InetAddress ownAddress(BindAddress listening) {
    if (!listening.host().isAnyLocalAddress()) {
      return listening.host();
    }
    InetAddress loopback = InetAddress.ofLiteral(listening.localHost());
    try {
      return NetworkInterface.networkInterfaces()
          .flatMap(NetworkInterface::inetAddresses)
          .filter(a -> (a instanceof Inet6Address) == listening.isIpv6Only())
          .filter(a -> !a.isLoopbackAddress() && !a.isLinkLocalAddress())
          .findFirst()
          .orElse(loopback);
    } catch (SocketException e) {
      return loopback;
    }
  }
}

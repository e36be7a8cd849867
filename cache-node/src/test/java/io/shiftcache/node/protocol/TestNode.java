package io.shiftcache.node.protocol;

import io.shiftcache.node.bytes.Budget;
import io.shiftcache.node.bytes.Buffers;
import io.shiftcache.node.command.Command;
import io.shiftcache.node.command.Op;
import io.shiftcache.node.command.Reply;
import io.shiftcache.node.command.Semantics;
import io.shiftcache.node.command.Status;
import io.shiftcache.node.protocol.config.ProtocolConfig;
import io.shiftcache.node.protocol.query.Counters;
import io.shiftcache.node.protocol.query.NodeInfo;
import io.shiftcache.node.protocol.query.PrefixCounts;
import io.shiftcache.node.protocol.query.Statistics;
import io.shiftcache.node.protocol.watch.Watchers;
import io.shiftcache.node.store.Partition;
import io.shiftcache.node.store.Seconds;
import io.shiftcache.node.store.Store;
import io.shiftcache.node.store.StoreConfig;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntPredicate;

/** A real store behind the protocol, with a clock to set and CAS values that count from 1. */
final class TestNode implements NodeInfo, AutoCloseable {
  static final long START_UNIX = 1_800_000_000L;

  final ProtocolConfig config;
  final Buffers buffers;
  final Budget budget;
  final Counters counters = new Counters();
  int now = Seconds.fromUnix(START_UNIX);
  IntPredicate owned = _ -> true;

  /** What the cluster does to a reply before it is worded. */
  Consumer<Reply> cluster = _ -> {};

  int shutdowns;
  List<SocketStatus> sockets = List.of();

  private final Watchers watchers = new Watchers(() -> START_UNIX * 1_000_000 + 42);
  private final PrefixCounts prefixes = new PrefixCounts(null);
  private final Store store;
  private final Partition partition;
  private final Semantics semantics;

  TestNode() {
    this(
        new ProtocolConfig(
            1 << 20, ProtocolConfig.DEFAULT_PRIVILEGES, ProtocolConfig.Binding.AUTO, null),
        4 << 20);
  }

  TestNode(ProtocolConfig config, long budgetBytes) {
    this.config = config;
    this.store = new Store(new StoreConfig(8 << 20, 1, config.maxItemBytes(), true, 1));
    this.buffers = Buffers.of(budgetBytes, store.blobs());
    this.budget = buffers.heap();
    this.partition = store.partition(0);
    this.semantics = new Semantics(partition, config.maxItemBytes());
  }

  TestConnection connect() {
    return new TestConnection(this);
  }

  /** The reply stays valid until the next command, as only one thread uses the store. */
  void execute(Command command, Reply reply) {
    reply.reset(Status.OK);
    partition.lock();
    try {
      if (command.op.isKeyed()) {
        semantics.execute(command, reply, now);
      } else if (command.op == Op.FLUSH && command.flushDelay(now) == 0) {
        partition.clear();
      }
    } finally {
      partition.unlock();
    }
  }

  /** Makes the node as new, which is quicker than making a new one. */
  void wipe() {
    Command flush = new Command();
    flush.reset(Op.FLUSH);
    execute(flush, new Reply());
    prefixes.enable(false);
    new Statistics(config, this).collect(Statistics.Group.RESET);
    partition.restartCas(0);
  }

  @Override
  public Store store() {
    return store;
  }

  @Override
  public int now() {
    return now;
  }

  @Override
  public boolean owns(int slot) {
    return owned.test(slot);
  }

  @Override
  public long ownedItems() {
    return store.stats().items();
  }

  @Override
  public List<Counters> counters() {
    return List.of(counters);
  }

  @Override
  public ServerStats serverStats() {
    return new ServerStats(42, 60, 1_500_000, 7, 4, 1024, 1, 2, 0, 100, 200, 9);
  }

  @Override
  public Map<String, ?> extraStats() {
    return Map.of("view_epoch", 3);
  }

  @Override
  public void resetServerStats() {}

  @Override
  public Map<String, ?> serverSettings() {
    return Map.of("tcpport", 11211);
  }

  @Override
  public Iterator<SocketStatus> sockets() {
    return sockets.iterator();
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
    return false;
  }

  @Override
  public void shutDown() {
    shutdowns++;
  }

  @Override
  public Discovery discovery() {
    return new Discovery(
        12, List.of(new Address("a", "127.0.0.1", 11211), new Address("b", "127.0.0.2", 11212)));
  }

  @Override
  public byte[] view() {
    return new byte[] {1, '\n', 3};
  }

  @Override
  public int[] homes() {
    return new int[] {0, 1, 1, 0};
  }

  @Override
  public void close() {
    store.close();
  }
}

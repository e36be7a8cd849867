package io.shiftcache.node.protocol.query;

import static java.util.stream.Collectors.joining;

import io.shiftcache.node.protocol.watch.Watchers;
import io.shiftcache.node.store.Store;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a node tells clients about itself, and does at their word. Workers call it, and none of it
 * may block.
 */
public interface NodeInfo {
  /** The process, in memcached's terms. */
  record ServerStats(
      long pid,
      long uptimeSeconds,
      long userMicros,
      long systemMicros,
      int threads,
      int maxConnections,
      long connections,
      long totalConnections,
      long rejectedConnections,
      long bytesRead,
      long bytesWritten,
      long hotCopyHits) {}

  /** The members that clients may connect to. The version only rises. */
  record Discovery(long version, List<Address> addresses) {
    /** Older discovery clients get this key in place of {@code config get cluster}. */
    public static final String KEY = "AmazonElastiCache:cluster";

    /** In ElastiCache's format. */
    public String text() {
      return addresses.stream()
          .map(address -> address.host() + "|" + address.ip() + "|" + address.port())
          .collect(joining(" ", version + "\n", "\n"));
    }
  }

  record Address(String host, String ip, int port) {}

  /** A client's connection, or a listening socket, which has no {@code listenAddress}. */
  record SocketStatus(
      long id, String address, @Nullable String listenAddress, String state, long idleSeconds) {}

  Store store();

  /** The time, in {@link io.shiftcache.node.store.Seconds}. */
  int now();

  /** Whether a slot's items are this node's own, and not backups of another's. */
  boolean owns(int slot);

  /** The count of items in slots that this node {@link #owns}. */
  long ownedItems();

  /** Every worker's counters. */
  List<Counters> counters();

  ServerStats serverStats();

  /** Further lines for {@code stats}, in the order of iteration. */
  Map<String, ?> extraStats();

  /** Restarts the totals in {@link #serverStats}, for {@code stats reset}. */
  void resetServerStats();

  /** The lines of {@code stats settings} that concern sockets and threads. */
  Map<String, ?> serverSettings();

  /** Those that are open as it gets to them. */
  Iterator<SocketStatus> sockets();

  PrefixCounts prefixes();

  Watchers watchers();

  /** Has the TLS files read again soon. False if there are none. */
  boolean reloadCertificates();

  /** Has the process stop soon, as on SIGTERM. */
  void shutDown();

  Discovery discovery();

  /** The encoded view, or no bytes if the node has none. */
  byte[] view();

  /** The home worker of each partition. */
  int[] homes();
}

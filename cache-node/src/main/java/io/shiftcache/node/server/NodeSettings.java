package io.shiftcache.node.server;

import io.shiftcache.node.cluster.NodeConfig;
import io.shiftcache.node.protocol.config.ProtocolConfig;
import io.shiftcache.node.store.StoreConfig;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Everything that a node is started with. */
public record NodeSettings(
    Network network,
    @Nullable Tls tls,
    Workers workers,
    StoreConfig store,
    ProtocolConfig protocol,
    NodeConfig cluster) {

  /**
   * Port 0 means any free port. A node that is alone has no peer address. An idle timeout of 0 is
   * none.
   */
  public record Network(
      List<InetSocketAddress> tcp,
      List<InetSocketAddress> udp,
      @Nullable InetSocketAddress peers,
      int maxConnections,
      Duration idleTimeout) {}

  /** Peers that use TLS always check each other's certificates. */
  public record Tls(Path directory, ClientTls clients, boolean peers) {}

  /** What a client must do. */
  public enum ClientTls {
    OFF,
    ON,
    MUTUAL
  }

  /**
   * The request threads and their balancing.
   *
   * @param churn for tests: shift and replicate at random this often, whatever the load
   */
  public record Workers(
      int count, boolean pinned, boolean shift, boolean replicate, @Nullable Duration churn) {}
}

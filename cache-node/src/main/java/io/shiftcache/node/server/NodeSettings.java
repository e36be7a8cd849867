package io.shiftcache.node.server;

import io.shiftcache.node.cluster.NodeConfig;
import io.shiftcache.node.protocol.config.ProtocolConfig;
import io.shiftcache.node.server.port.UnixSocketFile;
import io.shiftcache.node.server.transport.BindAddress;
import io.shiftcache.node.server.transport.TlsFiles;
import io.shiftcache.node.server.transport.TlsPolicy;
import io.shiftcache.node.store.StoreConfig;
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
    Diagnostics diagnostics,
    NodeConfig cluster) {

  /**
   * The sockets. Port 0 means any free port.
   *
   * @param peers null for a node that is alone
   * @param idleTimeout zero for none
   */
  public record Network(
      List<ClientAddress> tcp,
      List<ClientAddress> udp,
      @Nullable UnixSocketFile unixSocket,
      @Nullable BindAddress peers,
      int maxConnections,
      int backlog,
      Duration idleTimeout) {}

  /** An address for clients, and in what it differs from the node's other ones. */
  public record ClientAddress(
      BindAddress address, ProtocolConfig.@Nullable Binding binding, @Nullable ClientTls tls) {}

  /**
   * What is recorded of the requests.
   *
   * @param prefixDelimiter if not null, {@code stats detail} is on from the start
   * @param verbosity the count of {@code -v}
   */
  public record Diagnostics(@Nullable Character prefixDelimiter, int verbosity) {}

  /** Peers that use TLS always check each other's certificates. */
  public record Tls(TlsFiles files, TlsPolicy policy, ClientTls clients, boolean peers) {}

  /** What a client must do. */
  public enum ClientTls {
    OFF,
    ON,
    /** It need not show a certificate, but one that it shows must pass. */
    OPTIONAL,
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

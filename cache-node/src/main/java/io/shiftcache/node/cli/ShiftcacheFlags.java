package io.shiftcache.node.cli;

import io.shiftcache.node.cluster.NodeConfig;
import io.shiftcache.node.cluster.hot.HotCacheMode;
import io.shiftcache.node.cluster.runtime.NodeClock;
import io.shiftcache.node.server.NodeSettings;
import io.shiftcache.node.server.NodeSettings.ClientTls;
import io.shiftcache.node.server.transport.TlsFiles;
import io.shiftcache.node.server.transport.TlsPolicy;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of a node that memcached does not have. */
final class ShiftcacheFlags {
  static final int DEFAULT_ADMIN_PORT = 9150;

  private static final int MIN_SECRET_BYTES = 16;

  @Option(
      names = "--admin-port",
      paramLabel = "PORT",
      description = "Health and metrics; 0 takes any free port (default 9150 if free).")
  @Nullable Integer adminPort;

  @Option(
      names = "--no-shift",
      description = "Never move connections or partitions between workers.")
  boolean noShift;

  @Option(names = "--no-replication", description = "Never copy hot items to other workers.")
  boolean noReplication;

  @Option(names = "--pin-workers", description = "Tie each worker to one of the allowed cores.")
  boolean pinWorkers;

  @Option(names = "--churn", hidden = true)
  @Nullable Duration churn;

  @Option(
      names = "--tls-dir",
      paramLabel = "DIR",
      description = "Holds tls.crt, tls.key and ca.crt.")
  @Nullable Path tlsDirectory;

  @Option(
      names = "--tls-clients",
      paramLabel = "MODE",
      description = "off, on, optional or mutual (default on, given --tls-dir).")
  @Nullable ClientTls tlsClients;

  @Option(names = "--tls-peers", description = "Use mutual TLS between nodes.")
  boolean tlsPeers;

  @Option(
      names = "--cluster-id",
      paramLabel = "ID",
      description = "Join this cluster, not serve alone.")
  String clusterId = "";

  @Option(names = "--name", paramLabel = "NAME", description = "This member's name in the cluster.")
  String name = "";

  @Option(
      names = "--secret-file",
      paramLabel = "FILE",
      description =
          "The secret that peers and admin requests must know. To change it, repeat this, newest first.")
  List<Path> secretFiles = new ArrayList<>();

  @Option(
      names = "--peer-port",
      paramLabel = "PORT",
      description = "For other nodes (default 11212).")
  int peerPort = 11212;

  @Option(
      names = "--read-deadline",
      paramLabel = "TIME",
      description = "How long an owner may be silent before its keys miss (default 1s).")
  Duration readDeadline = NodeConfig.DEFAULT_READ_DEADLINE;

  @Option(
      names = "--hot-cache",
      paramLabel = "MODE",
      description = "Copies of hot keys on every node: off, strong or eventual (default strong).")
  HotCacheMode hotCache = HotCacheMode.STRONG;

  @Option(
      names = "--handover-rate",
      paramLabel = "SIZE",
      converter = Units.Mebibytes.class,
      description =
          "MiB a second that a node sends or receives when data moves; 0 for no limit (default 64).")
  long handoverRate = 64 * Units.MIB;

  @Option(
      names = "--drain-timeout",
      paramLabel = "TIME",
      description = "How long SIGTERM waits for its slots to be taken (default 60s).")
  Duration drainTimeout = Duration.ofMinutes(1);

  @Option(
      names = "--linger",
      paramLabel = "TIME",
      description = "How long it goes on forwarding once unready (default 5s).")
  Duration linger = Duration.ofSeconds(5);

  static byte[] newSecret() {
    byte[] secret = new byte[2 * MIN_SECRET_BYTES];
    new SecureRandom().nextBytes(secret);
    return secret;
  }

  void check() {
    Require.range("--admin-port", adminPort == null ? 0 : adminPort, 0, 65_535);
    Require.range("--peer-port", peerPort, 0, 65_535);
    Require.that(readDeadline.isPositive(), "--read-deadline must be more than 0");
    Require.that(churn == null || churn.isPositive(), "--churn must be more than 0");
    Require.that(
        clusterId.isEmpty() || (!name.isEmpty() && !secretFiles.isEmpty()),
        "--cluster-id needs --name and --secret-file");
    Require.that(
        tlsDirectory != null || (!tlsPeers && (tlsClients == null || tlsClients == ClientTls.OFF)),
        "--tls-clients and --tls-peers need --tls-dir");
  }

  /**
   * What {@code --tls-dir} turns on. {@code someMutual} is whether an address has {@code mtls:}.
   */
  NodeSettings.@Nullable Tls tls(boolean someMutual) {
    if (tlsDirectory == null) {
      return null;
    }
    ClientTls clients = tlsClients == null ? ClientTls.ON : tlsClients;
    boolean verifies =
        tlsPeers || someMutual || clients == ClientTls.OPTIONAL || clients == ClientTls.MUTUAL;
    return new NodeSettings.Tls(
        TlsFiles.in(tlsDirectory, verifies), TlsPolicy.JDK_DEFAULTS, clients, tlsPeers);
  }

  NodeSettings.Workers workers(int count) {
    return new NodeSettings.Workers(count, pinWorkers, !noShift, !noReplication, churn);
  }

  NodeConfig cluster(long seed) throws IOException {
    List<byte[]> secrets = new ArrayList<>();
    for (Path file : secretFiles) {
      secrets.add(Files.readAllBytes(file));
      Require.that(
          secrets.getLast().length >= MIN_SECRET_BYTES,
          "the secret in " + file + " is shorter than " + MIN_SECRET_BYTES + " bytes");
    }
    return new NodeConfig(
        name.isEmpty() ? "node" : name,
        clusterId,
        secrets.isEmpty() ? List.of(newSecret()) : secrets,
        readDeadline,
        hotCache,
        NodeClock.Start.read(System::currentTimeMillis, System::nanoTime),
        seed,
        handoverRate);
  }
}

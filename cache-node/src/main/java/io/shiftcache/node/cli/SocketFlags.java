package io.shiftcache.node.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.shiftcache.node.server.NodeSettings;
import io.shiftcache.node.server.port.UnixSocketFile;
import io.shiftcache.node.server.transport.Acceptor;
import io.shiftcache.node.server.transport.BindAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** memcached's flags that say where clients find a node. */
final class SocketFlags {
  private static final int ANY_PORT = -1;

  @Option(
      names = {"-p", "--port"},
      paramLabel = "PORT",
      description = "TCP port; -1 takes any free one, and 0 is off (default 11211).")
  int port = MemcachedFlags.DEFAULT_PORT;

  @Option(
      names = {"-U", "--udp-port"},
      paramLabel = "PORT",
      description = "UDP port (default 0, off).")
  int udpPort;

  @Option(
      names = {"-l", "--listen"},
      split = "[,;]",
      splitSynopsisLabel = ",",
      paramLabel = "ADDR",
      description = "Addresses to listen on, each with an optional :port (default all).")
  List<String> listen = new ArrayList<>();

  @Option(
      names = {"-s", "--unix-socket"},
      paramLabel = "FILE",
      description = "Listen on this Unix socket, and not on the network.")
  @Nullable Path unixSocket;

  @Option(
      names = {"-a", "--unix-mask"},
      paramLabel = "MODE",
      description = "That socket's permissions, in octal (default 0700).")
  @Nullable String unixMask;

  @Option(
      names = {"-c", "--conn-limit"},
      paramLabel = "N",
      description = "Most client connections (default 1024).")
  int connections = 1024;

  @Option(
      names = {"-b", "--listen-backlog"},
      paramLabel = "N",
      description = "Most connections waiting to be accepted (default the kernel's limit).")
  @Nullable String backlog;

  /** Checks the flags, and returns those that will be ignored. */
  List<String> check() {
    Require.that(port >= ANY_PORT && port <= 65_535, "-p must be from 1 to 65535, not " + port);
    Require.range("-U", udpPort, 0, 65_535);
    Require.range("-c", connections, 1, Integer.MAX_VALUE);
    Require.that(
        port != 0 || udpPort != 0 || unixSocket != null,
        "-p 0 needs -U or -s, or no client could connect");
    List<String> ignored = new ArrayList<>();
    if (unixSocket != null) {
      int length = unixSocket.toString().getBytes(UTF_8).length;
      Require.range("the length of -s", length, 1, UnixSocketFile.MAX_PATH_BYTES);
      Require.that(
          unixMask == null || unixMask.matches("[0-7]{1,5}"),
          "-a needs octal permissions such as 0770, not " + unixMask);
    } else if (unixMask != null) {
      ignored.add("-a");
    }
    if (backlog != null && !hasBacklog()) {
      ignored.add("-b");
    }
    return ignored;
  }

  boolean hasTcp() {
    return port != 0 && unixSocket == null;
  }

  boolean hasUdp() {
    return udpPort != 0 && unixSocket == null;
  }

  NodeSettings.Network network(@Nullable BindAddress peers, Duration idleTimeout) {
    int permissions =
        unixSocket == null || unixMask == null
            ? UnixSocketFile.DEFAULT_PERMISSIONS
            : Integer.parseInt(unixMask, 8) & 0777;
    return new NodeSettings.Network(
        hasTcp() ? ListenAddresses.resolve(listen, port == ANY_PORT ? 0 : port) : List.of(),
        hasUdp() ? ListenAddresses.resolve(listen, udpPort) : List.of(),
        unixSocket == null ? null : new UnixSocketFile(unixSocket, permissions),
        peers,
        connections,
        hasBacklog() ? Integer.parseInt(backlog) : Acceptor.LARGEST_BACKLOG,
        idleTimeout);
  }

  /** The admin and peer ports are no more exposed than the first client address. */
  BindAddress besideClients(int otherPort) {
    List<String> hosts = unixSocket != null && listen.isEmpty() ? List.of("127.0.0.1") : listen;
    return ListenAddresses.resolve(hosts, Math.max(0, port))
        .getFirst()
        .address()
        .withPort(otherPort);
  }

  /** memcached takes anything for it. */
  private boolean hasBacklog() {
    return backlog != null && backlog.matches("[1-9]\\d{0,8}");
  }
}

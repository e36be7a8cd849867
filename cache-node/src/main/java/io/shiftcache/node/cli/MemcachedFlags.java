package io.shiftcache.node.cli;

import io.shiftcache.node.protocol.config.PasswordFile;
import io.shiftcache.node.protocol.config.ProtocolConfig;
import io.shiftcache.node.protocol.config.ProtocolConfig.Privilege;
import io.shiftcache.node.store.StoreConfig;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** memcached's flags, with memcached's meaning. */
final class MemcachedFlags {
  static final int DEFAULT_PORT = 11211;

  private static final int ANY_PORT = -1;
  private static final int MAX_THREADS = 256;
  private static final long MAX_ITEM = 128 * Units.MIB;
  private static final int PARTITIONS_PER_WORKER = 4;

  @Option(
      names = {"-p", "--port"},
      paramLabel = "PORT",
      description = "TCP port; -1 takes any free one (default 11211).")
  int port = DEFAULT_PORT;

  @Option(
      names = {"-U", "--udp-port"},
      paramLabel = "PORT",
      description = "UDP port (default 0, off).")
  int udpPort;

  @Option(
      names = {"-l", "--listen"},
      split = ",",
      paramLabel = "ADDR",
      description = "Addresses to listen on, each with an optional :port (default all).")
  List<String> listen = new ArrayList<>();

  @Option(
      names = {"-m", "--memory-limit"},
      paramLabel = "SIZE",
      converter = Units.Mebibytes.class,
      description = "Memory for items, in MiB or as 512m, 1g, 1Gi (default 64).")
  long memory = 64 * Units.MIB;

  @Option(
      names = {"-t", "--threads"},
      paramLabel = "N",
      description = "Request threads (default 4, or the processors if fewer).")
  int threads = Math.min(4, Runtime.getRuntime().availableProcessors());

  @Option(
      names = {"-c", "--conn-limit"},
      paramLabel = "N",
      description = "Most client connections (default 1024).")
  int connections = 1024;

  @Option(
      names = {"-I", "--max-item-size"},
      paramLabel = "SIZE",
      converter = Units.Bytes.class,
      description = "Largest item, from 1k to 128m (default 1m).")
  long maxItem = Units.MIB;

  @Option(
      names = {"-M", "--disable-evictions"},
      description = "Refuse writes when memory is full.")
  boolean noEvictions;

  @Option(
      names = {"-F", "--disable-flush-all"},
      description = "Refuse flush_all.")
  boolean noFlush;

  @Option(
      names = {"-X", "--disable-dumping"},
      description = "Refuse the commands that list keys.")
  boolean noDumps;

  @Option(
      names = {"-o", "--extended"},
      split = ",",
      paramLabel = "OPTION",
      description = "idle_timeout=SECONDS closes idle connections. Other options are ignored.")
  List<String> extended = new ArrayList<>();

  @Option(
      names = {"-B", "--protocol"},
      paramLabel = "NAME",
      description = "auto, ascii or binary (default auto).")
  ProtocolConfig.Binding binding = ProtocolConfig.Binding.AUTO;

  @Option(
      names = {"-Y", "--auth-file"},
      paramLabel = "FILE",
      description = "Require one of this file's user:password lines.")
  @Nullable Path authFile;

  @Option(
      names = {"-u", "--user"},
      paramLabel = "USER",
      description = "If started as root, become this user.")
  @Nullable String user;

  @Option(
      names = {"-d", "--daemon"},
      description = "Go into the background once listening.")
  boolean daemon;

  @Option(
      names = {"-P", "--pidfile"},
      paramLabel = "FILE",
      description = "Write the process id here.")
  @Nullable Path pidFile;

  @Option(
      names = {"-v", "--verbose"},
      description = "Log failed connections too; twice, Netty as well.")
  boolean[] verbosity = {};

  /** The rules that concern more than a flag's form. */
  void check() {
    Require.that(
        port == ANY_PORT || (port > 0 && port <= 65_535),
        "-p must be from 1 to 65535, not " + port);
    Require.range("-U", udpPort, 0, 65_535);
    Require.range("-t", threads, 1, MAX_THREADS);
    Require.range("-c", connections, 1, Integer.MAX_VALUE);
    Require.size("-m", memory, Units.MIB, StoreConfig.MAX_BYTES);
    Require.size("-I", maxItem, 1024, MAX_ITEM);
    Require.that(
        maxItem <= memory / 2,
        "-I (%s) cannot be more than half of -m (%s)"
            .formatted(Units.format(maxItem), Units.format(memory)));
    Require.that(udpPort == 0 || authFile == null, "-U cannot go with -Y: UDP has no login");
  }

  ExtendedOptions extended() {
    return ExtendedOptions.parse(extended);
  }

  List<InetSocketAddress> tcp() {
    return ListenAddresses.resolve(listen, port == ANY_PORT ? 0 : port);
  }

  List<InetSocketAddress> udp() {
    return udpPort == 0 ? List.of() : ListenAddresses.resolve(listen, udpPort);
  }

  StoreConfig store(long seed) {
    // Several for each worker, so that shifting them can level the load, but none under 256 KiB.
    int wanted = Integer.highestOneBit(2 * threads * PARTITIONS_PER_WORKER - 1);
    int partitions = (int) Math.min(wanted, Long.highestOneBit(memory >> 18));
    return new StoreConfig(memory, partitions, (int) maxItem, !noEvictions, seed);
  }

  ProtocolConfig protocol() throws IOException {
    PasswordFile users = authFile == null ? null : PasswordFile.parse(Files.readAllBytes(authFile));
    return new ProtocolConfig((int) maxItem, privileges(), binding, users);
  }

  private Set<Privilege> privileges() {
    Set<Privilege> privileges = EnumSet.copyOf(ProtocolConfig.DEFAULT_PRIVILEGES);
    if (noFlush) {
      privileges.remove(Privilege.FLUSH);
    }
    if (noDumps) {
      privileges.remove(Privilege.DUMP);
    }
    return privileges;
  }
}

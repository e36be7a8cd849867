package io.shiftcache.node.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.shiftcache.node.protocol.config.PasswordFile;
import io.shiftcache.node.protocol.config.ProtocolConfig;
import io.shiftcache.node.protocol.config.ProtocolConfig.Privilege;
import io.shiftcache.node.server.NodeSettings;
import io.shiftcache.node.store.StoreConfig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** memcached's flags, with memcached's meaning, apart from the {@link SocketFlags}. */
final class MemcachedFlags {
  static final int DEFAULT_PORT = 11211;

  private static final int MAX_THREADS = 256;
  private static final long MAX_ITEM = 128 * Units.MIB;
  private static final int PARTITIONS_PER_WORKER = 4;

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
      names = {"-W", "--disable-watch"},
      description = "Refuse watch.")
  boolean noWatch;

  @Option(
      names = {"-A", "--enable-shutdown"},
      description = "Let any client stop the node with shutdown.")
  boolean shutdown;

  @Option(
      names = "-D",
      paramLabel = "CHAR",
      description = "Count requests by the part of the key before this, for stats detail.")
  @Nullable String delimiter;

  @Option(
      names = {"-o", "--extended"},
      split = ",",
      paramLabel = "OPTION",
      description =
          "idle_timeout=SECONDS closes idle connections, and ssl_* go with -Z. Others are ignored.")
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
      names = {"-Z", "--enable-ssl"},
      description = "Serve TLS, with -o ssl_chain_cert=FILE,ssl_key=FILE and the other ssl_*.")
  boolean ssl;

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

  @Option(
      names = {"-i", "--license"},
      description = "Print the licence and exit.")
  boolean license;

  /** The rules that concern more than a flag's form. */
  void check() {
    Require.range("-t", threads, 1, MAX_THREADS);
    Require.size("-m", memory, Units.MIB, StoreConfig.MAX_BYTES);
    Require.size("-I", maxItem, 1024, MAX_ITEM);
    Require.that(
        maxItem <= memory / 2,
        "-I (%s) cannot be more than half of -m (%s)"
            .formatted(Units.format(maxItem), Units.format(memory)));
    Require.that(delimiter == null || !delimiter.isEmpty(), "-D needs a character");
  }

  ExtendedOptions extended() {
    return ExtendedOptions.parse(extended);
  }

  NodeSettings.Diagnostics diagnostics() {
    Character first = delimiter == null ? null : (char) (delimiter.getBytes(UTF_8)[0] & 0xff);
    return new NodeSettings.Diagnostics(first, verbosity.length);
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
    if (noWatch) {
      privileges.remove(Privilege.WATCH);
    }
    if (shutdown) {
      privileges.add(Privilege.SHUTDOWN);
    }
    return privileges;
  }
}

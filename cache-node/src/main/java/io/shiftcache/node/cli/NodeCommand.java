package io.shiftcache.node.cli;

import static java.util.Objects.requireNonNull;

import io.shiftcache.node.cli.local.NodeProcess;
import io.shiftcache.node.server.NodeSettings;
import io.shiftcache.node.server.NodeSettings.ClientTls;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.Spec;

@Command(
    name = "node",
    description = "Run one node. It takes memcached's flags, and alone it is a complete cache.",
    modelTransformer = ForeignFlags.class)
final class NodeCommand implements Callable<Integer> {
  @Mixin final MemcachedFlags memcached = new MemcachedFlags();
  @Mixin final ShiftcacheFlags own = new ShiftcacheFlags();

  /** Another shiftcache command started this one, and reads its ports from its output. */
  @Option(names = "--announce", hidden = true)
  boolean announce;

  /** A local cluster started this one: it is quiet, keeps to loopback and dies with its parent. */
  @Option(names = "--supervised", hidden = true)
  boolean supervised;

  @Spec @Nullable CommandSpec spec;

  @Override
  public Integer call() throws IOException, InterruptedException {
    ParseResult parsed = requireNonNull(spec).commandLine().getParseResult();
    List<String> ignored = check(parsed);
    if (memcached.daemon && !announce) {
      List<String> arguments = parsed.originalArgs();
      List<String> flags = arguments.subList(arguments.indexOf("node") + 1, arguments.size());
      NodeProcess.start(flags, System.err::println).awaitListening();
      return 0;
    }
    int verbosity = memcached.verbosity.length;
    String level = verbosity > 0 ? "debug" : supervised ? "warn" : "info";
    System.setProperty("org.slf4j.simpleLogger.log.io.shiftcache", level);
    System.setProperty("org.slf4j.simpleLogger.defaultLogLevel", verbosity > 1 ? "debug" : "warn");
    if (supervised && memcached.listen.isEmpty()) {
      memcached.listen.add("127.0.0.1");
    }
    new NodeRun(this, settings(), ignored).serveUntilStopped();
    return 0;
  }

  /** Checks the flags, and returns those that will be ignored. */
  List<String> check(ParseResult parsed) {
    memcached.check();
    own.check();
    NodeSettings.Tls tls = own.tls();
    Require.that(
        memcached.udpPort == 0 || tls == null || tls.clients() == ClientTls.OFF,
        "-U cannot go with TLS for clients: UDP would bypass it");
    List<String> ignored = new ArrayList<>(ForeignFlags.check(parsed));
    memcached.extended().ignored().forEach(name -> ignored.add("-o " + name));
    return ignored;
  }

  NodeSettings settings() throws IOException {
    SecureRandom random = new SecureRandom();
    InetSocketAddress peers = own.clusterId.isEmpty() ? null : besideClients(own.peerPort);
    return new NodeSettings(
        new NodeSettings.Network(
            memcached.tcp(),
            memcached.udp(),
            peers,
            memcached.connections,
            memcached.extended().idleTimeout()),
        own.tls(),
        own.workers(memcached.threads),
        memcached.store(random.nextLong()),
        memcached.protocol(),
        own.cluster(random.nextLong()));
  }

  /** The admin and peer ports are no more exposed than the first client address. */
  InetSocketAddress besideClients(int port) {
    return new InetSocketAddress(memcached.tcp().getFirst().getAddress(), port);
  }
}

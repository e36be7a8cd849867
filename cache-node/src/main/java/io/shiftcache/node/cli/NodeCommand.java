package io.shiftcache.node.cli;

import static java.util.Objects.requireNonNull;

import io.shiftcache.node.cli.local.NodeProcess;
import io.shiftcache.node.server.NodeSettings;
import io.shiftcache.node.server.NodeSettings.ClientTls;
import io.shiftcache.node.server.transport.BindAddress;
import java.io.IOException;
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
    preprocessor = Getopt.class,
    modelTransformer = ForeignFlags.class)
final class NodeCommand implements Callable<Integer> {
  @Mixin final SocketFlags sockets = new SocketFlags();
  @Mixin final MemcachedFlags memcached = new MemcachedFlags();
  @Mixin final ShiftcacheFlags own = new ShiftcacheFlags();

  /** Another shiftcache command started this one, and reads its ports from its output. */
  @Option(names = "--announce", hidden = true)
  boolean announce;

  /** A local cluster started this one: it is quiet, keeps to loopback and dies with its parent. */
  @Option(names = "--supervised", hidden = true)
  boolean supervised;

  @Spec @Nullable CommandSpec spec;

  /** What {@link Getopt} found that was neither a flag nor its value. */
  List<String> strayWords = List.of();

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (memcached.license) {
      System.out.println(
          "Shiftcache is under the Apache License 2.0: https://www.apache.org/licenses/LICENSE-2.0");
      return 0;
    }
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
    if (supervised && sockets.listen.isEmpty()) {
      sockets.listen.add("127.0.0.1");
    }
    NodeSettings settings = settings();
    NodeRun.handleSignals(memcached.authFile, settings.protocol().passwords());
    new NodeRun(this, settings, ignored).serveUntilStopped();
    return 0;
  }

  /** Checks the flags, and returns those that will be ignored. */
  List<String> check(ParseResult parsed) {
    List<String> ignored = new ArrayList<>(ForeignFlags.check(parsed));
    ignored.addAll(sockets.check());
    memcached.check();
    Require.that(
        !memcached.ssl || (own.tlsDirectory == null && own.tlsClients == null && !own.tlsPeers),
        "-Z cannot go with --tls-dir, --tls-clients or --tls-peers: use it with -o ssl_*, or those alone");
    own.check();
    checkTogether();
    ExtendedOptions extended = memcached.extended();
    extended.ssl().ignored(memcached.ssl).forEach(name -> ignored.add("-o " + name));
    extended.ignored().forEach(name -> ignored.add("-o " + name));
    strayWords.forEach(word -> ignored.add("'" + word.replaceAll("\\p{Cntrl}", " ") + "'"));
    return ignored;
  }

  NodeSettings settings() throws IOException {
    SecureRandom random = new SecureRandom();
    BindAddress peers = own.clusterId.isEmpty() ? null : sockets.besideClients(own.peerPort);
    return new NodeSettings(
        sockets.network(peers, memcached.extended().idleTimeout()),
        tls(),
        own.workers(memcached.threads),
        memcached.store(random.nextLong()),
        memcached.protocol(),
        memcached.diagnostics(),
        own.cluster(random.nextLong()));
  }

  private NodeSettings.@Nullable Tls tls() {
    boolean someMutual = sockets.listen.stream().anyMatch(ListenAddresses::isMutual);
    return memcached.ssl ? memcached.extended().ssl().tls(someMutual) : own.tls(someMutual);
  }

  private void checkTogether() {
    NodeSettings.Tls tls = tls();
    boolean someNeedTls = sockets.listen.stream().anyMatch(ListenAddresses::needsTls);
    Require.that(tls != null || !someNeedTls, "btls: and mtls: in -l need --tls-dir or -Z");
    Require.that(
        !sockets.hasUdp() || memcached.authFile == null, "-U cannot go with -Y: UDP has no login");
    Require.that(
        !sockets.hasUdp() || tls == null || (tls.clients() == ClientTls.OFF && !someNeedTls),
        "-U cannot go with TLS for clients: UDP would bypass it");
    Require.that(
        sockets.hasTcp() || own.clusterId.isEmpty(),
        "a member of a cluster needs a TCP port, so neither -s nor -p 0");
  }
}

package io.shiftcache.node.cli;

import io.shiftcache.node.cli.importer.Destination;
import io.shiftcache.node.cli.importer.Importer;
import io.shiftcache.node.cli.remote.Server;
import io.shiftcache.node.cli.remote.ServerAddress;
import java.io.IOException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "import", description = "Copy running memcached servers into a cache.")
final class ImportCommand implements Callable<Integer> {
  @Option(
      names = "--from",
      required = true,
      split = ",",
      paramLabel = "HOST:PORT",
      description = "The servers. A name stands for all its addresses, as of a headless Service.")
  List<String> from = new ArrayList<>();

  @Option(
      names = "--to",
      paramLabel = "HOST:PORT",
      description = "Any node, or the Service (default 127.0.0.1:11211).")
  String to = "127.0.0.1";

  @Option(
      names = "--rate",
      paramLabel = "N",
      description = "Keys a second, from all sources together (default 50000; 0 for no limit).")
  long rate = 50_000;

  @Option(
      names = "--bandwidth",
      paramLabel = "SIZE",
      converter = Units.Mebibytes.class,
      description = "MiB of values a second, likewise (default 64).")
  long bandwidth = 64 * Units.MIB;

  @Mixin final AccessFlags cacheAccess = new AccessFlags();

  @Option(
      names = "--from-auth-file",
      paramLabel = "FILE",
      description = "As above, for the sources.")
  @Nullable Path fromAuthFile;

  @Option(names = "--from-tls", description = "As above, for the sources.")
  boolean fromTls;

  @Option(names = "--from-tls-dir", paramLabel = "DIR", description = "As above, for the sources.")
  @Nullable Path fromTlsDir;

  @Option(
      names = "--from-tls-name",
      paramLabel = "NAME",
      description = "As above, for the sources.")
  @Nullable String fromTlsName;

  @Override
  public Integer call() throws IOException, InterruptedException, ExecutionException {
    Require.range("--rate", rate, 0, Integer.MAX_VALUE);
    Server cache = cacheAccess.server(ServerAddress.parse(to));
    List<Server> sources = sources();
    Importer importer = new Importer(Destination.probe(cache), rate, bandwidth, System.err);
    CompletableFuture<Boolean> ended = new CompletableFuture<>();
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(
                () -> {
                  importer.stop();
                  ended.join();
                }));
    try {
      return importer.run(sources, System.out) ? 0 : 1;
    } finally {
      ended.complete(true);
    }
  }

  private List<Server> sources() throws IOException {
    Map<ServerAddress, Server> sources = new LinkedHashMap<>();
    for (String text : from) {
      Server named =
          AccessFlags.server(
              ServerAddress.parse(text), fromAuthFile, fromTls, fromTlsDir, fromTlsName);
      for (ServerAddress address : addressesOf(named.address())) {
        sources.putIfAbsent(address, named.at(address));
      }
    }
    Require.that(!sources.isEmpty(), "--from names no server");
    return List.copyOf(sources.values());
  }

  /** Of one family only: a server that has an address in each is still one server. */
  private static List<ServerAddress> addressesOf(ServerAddress named) throws IOException {
    try {
      List<InetAddress> all = List.of(InetAddress.getAllByName(named.host()));
      return all.stream()
          .filter(address -> address.getClass() == all.getFirst().getClass())
          .map(address -> new ServerAddress(address.getHostAddress(), named.port()))
          .toList();
    } catch (UnknownHostException e) {
      throw new IOException("--from names an unknown host: " + named.host(), e);
    }
  }
}

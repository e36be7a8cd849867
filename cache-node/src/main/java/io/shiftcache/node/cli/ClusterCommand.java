package io.shiftcache.node.cli;

import io.shiftcache.node.cli.local.Blueprint;
import io.shiftcache.node.cli.local.LocalCluster;
import io.shiftcache.placement.Goal;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.Unmatched;

@Command(
    name = "cluster",
    description = "Run a cluster on this machine, one process for each node, until Ctrl-C.",
    preprocessor = Getopt.class,
    footer = "%nAny other flag of `shiftcache node`, such as -m or -t, goes to every node.")
final class ClusterCommand implements Callable<Integer> {
  private static final List<String> RESERVED =
      List.of(
          "--name",
          "--cluster-id",
          "--secret-file",
          "--admin-port",
          "--peer-port",
          "-d",
          "-P",
          "-u",
          "-s");

  @Option(names = "--nodes", paramLabel = "N", description = "How many nodes (default 3).")
  int nodes = 3;

  @Option(
      names = "--copies",
      paramLabel = "N",
      description = "Nodes that hold each item, 1 to 3 (default 1).")
  int copies = 1;

  @Option(
      names = "--zones",
      paramLabel = "N",
      description = "Treat the nodes as if they were in so many zones, in turn (default 1).")
  int zones = 1;

  @Option(
      names = {"-p", "--port"},
      paramLabel = "PORT",
      description = "The first node's port; the others follow (default 11211).")
  int port = MemcachedFlags.DEFAULT_PORT;

  @Option(
      names = {"-U", "--udp-port"},
      paramLabel = "PORT",
      description = "The first node's UDP port (default 0, off).")
  int udpPort;

  @Unmatched List<String> nodeFlags = new ArrayList<>();

  @Override
  public Integer call() throws IOException, InterruptedException {
    Require.range("--nodes", nodes, 1, Blueprint.MAX_NODES);
    Require.range("--copies", copies, 1, Goal.MAX_COPIES);
    Require.range("--zones", zones, 1, Blueprint.MAX_NODES);
    Require.range("-p", port, 1, 65_536 - nodes);
    NodeCommand node = parseNodeFlags();
    Blueprint blueprint =
        new Blueprint("local-" + UUID.randomUUID(), port, udpPort, zones, nodeFlags);
    PrintWriter log = new PrintWriter(System.err, true, System.err.charset());
    LocalCluster cluster =
        new LocalCluster(blueprint, nodes, copies, ShiftcacheFlags.newSecret(), log);
    Runtime.getRuntime().addShutdownHook(new Thread(cluster::close, "stop"));
    cluster.start();
    System.out.print(instructions(node));
    cluster.awaitFailure();
    return 1;
  }

  /** A mistake is then reported once, and not by every node. */
  private NodeCommand parseNodeFlags() {
    NodeCommand node = new NodeCommand();
    ParseResult parsed =
        Main.configure(new CommandLine(node)).parseArgs(nodeFlags.toArray(String[]::new));
    for (String flag : RESERVED) {
      Require.that(!parsed.hasMatchedOption(flag), flag + " is for a single node, not a cluster");
    }
    node.sockets.udpPort = udpPort;
    List<String> ignored = node.check(parsed);
    if (!ignored.isEmpty()) {
      System.err.println("Ignoring flags that have no meaning here: " + String.join(" ", ignored));
    }
    return node;
  }

  private String instructions(NodeCommand node) {
    int last = port + nodes - 1;
    String host = node.sockets.besideClients(port).localHost();
    return """
        Shiftcache is ready: %s of %s, %s of each item, on %s.
        Point any memcached client at any of these ports. For example:

          printf 'set greeting 0 0 5\\r\\nhello\\r\\nquit\\r\\n' | nc %s %d
          printf 'get greeting\\r\\nquit\\r\\n' | nc %s %d
          bin/shiftcache status%s
          bin/shiftcache scale %d%s

        Ctrl-C stops it.
        """
        .formatted(
            nodes == 1 ? "1 node" : nodes + " nodes",
            Units.format(node.memcached.memory),
            copies == 1 ? "1 copy" : copies + " copies",
            nodes == 1 ? "port " + port : "ports " + port + " to " + last,
            host,
            port,
            host,
            last,
            portFlag(),
            nodes + 1,
            portFlag());
  }

  private String portFlag() {
    return port == MemcachedFlags.DEFAULT_PORT ? "" : " -p " + port;
  }
}

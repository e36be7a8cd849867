package io.shiftcache.node.cli;

import io.shiftcache.node.admin.AdminClient;
import io.shiftcache.node.admin.HotKeyLine;
import io.shiftcache.node.cli.local.RunningNode;
import io.shiftcache.node.cli.local.StateFolder;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "hot-keys", description = "Show the busiest keys, by requests and by bytes.")
final class HotKeysCommand implements Callable<Integer> {
  @Mixin final Target target = new Target();

  @Option(
      names = {"-n", "--top"},
      paramLabel = "N",
      description = "Keys in each list (default 10).")
  int top = 10;

  @Option(
      names = "--secret-file",
      paramLabel = "FILE",
      description = "Ask the cluster member on --admin-port of this machine, as in a pod.")
  @Nullable Path secretFile;

  @Option(
      names = "--admin-port",
      paramLabel = "PORT",
      description = "With --secret-file (default 9150).")
  int adminPort = ShiftcacheFlags.DEFAULT_ADMIN_PORT;

  @Override
  public Integer call() throws IOException {
    Require.range("--top", top, 1, 1000);
    var byNode = secretFile == null ? askLocalNodes() : askOneMember(secretFile);
    System.out.println(HotKeyRanking.of(byNode, top).describe("NODE"));
    return 0;
  }

  private Map<String, List<HotKeyLine>> askLocalNodes() throws IOException {
    Map<String, List<HotKeyLine>> byNode = new LinkedHashMap<>();
    try (StateFolder state = target.find()) {
      AdminClient admin = Target.adminClient(state);
      for (RunningNode node : state.nodes()) {
        byNode.put(node.name(), ask(admin, node.admin()));
      }
    }
    return byNode;
  }

  private Map<String, List<HotKeyLine>> askOneMember(Path secret) throws IOException {
    AdminClient admin = new AdminClient(Files.readAllBytes(secret), Target.TIMEOUT);
    return Map.of(
        "this", ask(admin, new InetSocketAddress(InetAddress.getLoopbackAddress(), adminPort)));
  }

  private static List<HotKeyLine> ask(AdminClient admin, InetSocketAddress address)
      throws IOException {
    try {
      return admin.hotKeys(address);
    } catch (IOException e) {
      throw new IOException(
          "cannot ask admin port " + address.getPort() + ": " + e.getMessage(), e);
    }
  }
}

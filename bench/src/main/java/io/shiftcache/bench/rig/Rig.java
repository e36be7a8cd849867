package io.shiftcache.bench.rig;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * Starts each kind of server on free loopback ports and on the servers' cores.
 *
 * @param shiftcache the {@code bin/shiftcache} launcher
 */
public record Rig(String shiftcache, String memcached, String nutcracker, Cores cores) {
  private static final int SHARDS = 3;
  private static final int DEFAULT_MBUF = 16 << 10;

  /** Room for a cluster to grow. */
  private static final int CLUSTER_PORTS = 4;

  /** A rollout is eight moves, with a JVM to start for every other one. */
  private static final Duration ROLLOUT_LIMIT = Duration.ofMinutes(10);

  public Deployment node(int mebibytes, int threads, String... flags) throws IOException {
    return startNode(mebibytes, threads, null, flags);
  }

  /** One worker, for clients that speak TLS. */
  public Deployment tlsNode(int mebibytes, SelfSigned identity) throws IOException {
    return startNode(mebibytes, 1, identity.trust(), "--tls-dir", identity.folder().toString());
  }

  private Deployment startNode(
      int mebibytes, int threads, @Nullable SSLContext tls, String... flags) throws IOException {
    int port = Loopback.freePorts(2);
    List<String> command =
        words(
            shiftcache,
            "node -l 127.0.0.1 -p %d --admin-port %d -m %d -t %d"
                .formatted(port, port + 1, mebibytes, threads),
            flags);
    Child child = start(command, () -> serves(port, tls));
    return new Deployment(List.of(port), List.of(child.pid()), 1, port + 1, List.of(child), tls);
  }

  /** Nodes with one worker each. The coordinating process is not charged to the requests. */
  public Deployment cluster(int nodes, int mebibytes, String... flags) throws IOException {
    int port = Loopback.freePorts(CLUSTER_PORTS);
    List<Integer> ports = IntStream.range(port, port + nodes).boxed().toList();
    List<Long> pids = new ArrayList<>();
    Child child =
        start(
            words(
                shiftcache,
                "cluster --nodes %d -p %d -m %d -t 1".formatted(nodes, port, mebibytes),
                flags),
            () -> {
              pids.clear();
              for (int each : ports) {
                pids.add(Loopback.stat(each, "pid"));
                if (!Loopback.view(each).isServing() || !Loopback.acceptsWrites(each)) {
                  return false;
                }
              }
              return true;
            });
    return new Deployment(ports, pids, nodes, 0, List.of(child));
  }

  /** Returns when the data has moved. */
  public void scale(Deployment cluster, int nodes) throws IOException {
    Child.run(words(shiftcache, "scale %d -p %d".formatted(nodes, cluster.port())));
  }

  /** Returns when every node has been replaced. */
  public void restart(Deployment cluster) throws IOException {
    Child.run(words(shiftcache, "restart -p " + cluster.port()), ROLLOUT_LIMIT);
  }

  public Deployment memcached(int mebibytes, int threads) throws IOException {
    return startMemcached(Loopback.freePorts(1), mebibytes, threads, null);
  }

  /** Servers with one worker each, for clients that shard. */
  public MemcachedPods memcachedPods(int count, int mebibytes) throws IOException {
    return new MemcachedPods(count, port -> startMemcached(port, mebibytes, 1, null));
  }

  /** One worker, for clients that speak TLS. */
  public Deployment tlsMemcached(int mebibytes, SelfSigned identity) throws IOException {
    String files = "ssl_chain_cert=" + identity.certificate() + ",ssl_key=" + identity.key();
    return startMemcached(Loopback.freePorts(1), mebibytes, 1, identity.trust(), "-Z", "-o", files);
  }

  private Deployment startMemcached(
      int port, int mebibytes, int threads, @Nullable SSLContext tls, String... flags)
      throws IOException {
    List<String> command =
        words(
            memcached,
            "-u nobody -l 127.0.0.1 -p %d -m %d -t %d".formatted(port, mebibytes, threads),
            flags);
    Child child = start(command, () -> serves(port, tls));
    return new Deployment(List.of(port), List.of(child.pid()), 0, 0, List.of(child), tls);
  }

  /**
   * One proxy before three memcached with one worker each. The proxy's process id is the first. It
   * reads one buffer with each system call, so its buffers grow with the values.
   */
  public Deployment twemproxy(int mebibytes, int valueSize) throws IOException {
    List<Child> children = new ArrayList<>();
    Path config = Files.createTempFile("shiftcache-bench-", ".yml");
    try {
      var servers = new StringBuilder();
      for (int i = 0; i < SHARDS; i++) {
        Deployment shard = memcached(mebibytes, 1);
        children.addAll(shard.children());
        servers.append("    - 127.0.0.1:%d:1%n".formatted(shard.port()));
      }
      int port = Loopback.freePorts(2);
      Files.writeString(
          config,
          "pool:%n  listen: 127.0.0.1:%d%n  hash: murmur%n  distribution: ketama%n  servers:%n%s"
              .formatted(port, servers));
      int mbuf = Math.max(DEFAULT_MBUF, 2 * Integer.highestOneBit(valueSize));
      List<String> command =
          words(
              nutcracker,
              "-a 127.0.0.1 -s %d -m %d".formatted(port + 1, mbuf),
              "-c",
              config.toString());
      children.addFirst(start(command, () -> Loopback.answers(port)));
      return new Deployment(
          List.of(port), children.stream().map(Child::pid).toList(), 0, 0, children);
    } catch (IOException e) {
      children.forEach(Child::close);
      throw e;
    } finally {
      Files.delete(config);
    }
  }

  public Deployment emptyResponder(int valueSize) throws IOException {
    int port = Loopback.freePorts(1);
    List<String> command =
        words(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-XX:+UseSerialGC --enable-native-access=ALL-UNNAMED --sun-misc-unsafe-memory-access=allow -Dio.netty.leakDetection.level=disabled",
            "-cp",
            System.getProperty("java.class.path"),
            EmptyResponder.class.getName(),
            "" + port,
            "" + valueSize);
    Child child = start(command, () -> Loopback.answers(port));
    return new Deployment(List.of(port), List.of(child.pid()), 1, 0, List.of(child));
  }

  /** The machine and the versions, to print beside the figures. */
  public Map<String, String> describe() throws IOException {
    Map<String, String> facts = new LinkedHashMap<>();
    facts.put(
        "processor",
        Proc.field(Path.of("/proc/cpuinfo"), "model name").orElse(System.getProperty("os.arch")));
    facts.put("cores", "servers on " + cores.servers() + ", load on " + cores.load());
    facts.put("kernel", System.getProperty("os.version"));
    facts.put("java", Runtime.version().toString());
    facts.put("memcached", version(memcached));
    facts.put("twemproxy", version(nutcracker));
    return facts;
  }

  private static String version(String program) {
    try {
      return Child.run(List.of(program, "-V"))
          .lines()
          .findFirst()
          .orElse("")
          .replace("This is ", "");
    } catch (IOException e) {
      return "not available";
    }
  }

  private static boolean serves(int port, @Nullable SSLContext tls) throws IOException {
    return tls == null ? Loopback.answers(port) : Loopback.shakesHands(port, tls);
  }

  private Child start(List<String> command, Child.Probe ready) throws IOException {
    var child = new Child(cores.pinned(command));
    try {
      child.awaitUntil(ready);
      return child;
    } catch (IOException e) {
      child.close();
      throw e;
    }
  }

  /** Only {@code fixed} is split at spaces, so paths may contain them. */
  static List<String> words(String program, String fixed, String... more) {
    List<String> words = new ArrayList<>(List.of(program));
    words.addAll(List.of(fixed.split(" ", -1)));
    words.addAll(List.of(more));
    return words;
  }
}

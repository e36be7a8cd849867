package io.shiftcache.bench.scenario;

import io.shiftcache.bench.load.Access;
import io.shiftcache.bench.load.Outcome;
import io.shiftcache.bench.load.Pace;
import io.shiftcache.bench.report.Measure;
import io.shiftcache.bench.rig.Deployment;
import io.shiftcache.bench.workload.Items;
import io.shiftcache.bench.workload.Mix;
import io.shiftcache.bench.workload.Popularity;
import io.shiftcache.bench.workload.Workload;
import java.io.IOException;
import java.util.List;

/** What a request costs. CPU per request is the headline, as the generator may limit throughput. */
final class Efficiency {
  private static final Measure CPU = Measure.headline("server CPU per request, µs");
  private static final Measure PER_CPU_SECOND = Measure.of("requests per CPU-second");
  private static final Measure THROUGHPUT = Measure.of("requests per second");
  private static final Measure P99 = Measure.of("p99, µs");
  private static final Measure MISSES = Measure.of("misses, %");
  private static final Measure SPREAD = Measure.of("busiest node's CPU over the mean");
  private static final Measure FORWARDED = Measure.of("forwarded, %");

  private static final String TWEMPROXY = "twemproxy + memcached";
  private static final int VALUE_SIZE = 100;
  private static final int MEMORY = 256;
  static final int CONNECTIONS = 32;

  /** A multiple of three, so that each node gets as many. */
  private static final int CLUSTER_CONNECTIONS = 33;

  private static final Workload USUAL = Workload.of(Items.of(VALUE_SIZE), 500_000);

  private Efficiency() {}

  static void unpipelined(Trial trial) throws IOException {
    singleServers(trial, USUAL, 1);
  }

  static void pipelined(Trial trial) throws IOException {
    singleServers(trial, USUAL, 32);
  }

  static void multiget(Trial trial) throws IOException {
    singleServers(trial, USUAL.with(Mix.READ_ONLY).withKeysPerGet(100), 1);
  }

  static void cluster(Trial trial, int depth) throws IOException {
    enterClusters(trial, VALUE_SIZE);
    compare(trial, USUAL, depth);
  }

  static void clusterMultiget(Trial trial) throws IOException {
    enterClusters(trial, VALUE_SIZE);
    compareHits(trial, USUAL.with(Mix.READ_ONLY).withKeysPerGet(100));
  }

  static void hotKey(Trial trial, int depth) throws IOException {
    enterCluster(trial, "hot cache strong", "--hot-cache", "strong");
    enterCluster(trial, "hot cache off", "--hot-cache", "off");
    enterTwemproxy(trial, VALUE_SIZE);
    compare(trial, USUAL.with(new Popularity.HotKey(0.5)), depth);
  }

  static void copies(Trial trial, Mix mix, int depth) throws IOException {
    enterCluster(trial, "two copies", "--copies", "2");
    enterCluster(trial, "one copy", "--copies", "1");
    enterCluster(trial, "three copies", "--copies", "3");
    compare(trial, USUAL.with(mix), depth);
  }

  static void client(Trial trial) throws IOException {
    trial.enter(
        "Java client", trial.rig().cluster(3, MEMORY), Access.JAVA_CLIENT, CLUSTER_CONNECTIONS);
    enterCluster(trial, "plain connections");
    compare(trial, USUAL, 32);
  }

  static void balancingOverhead(Trial trial) throws IOException {
    int workers = trial.settings().workers();
    for (Balancing balancing : List.of(Balancing.FULL, Balancing.STATIC)) {
      trial.enter(
          balancing.label(),
          balancing.start(trial.rig(), MEMORY, workers),
          Access.TEXT,
          CONNECTIONS);
    }
    compare(trial, USUAL, 32);
  }

  private static void singleServers(Trial trial, Workload workload, int depth) throws IOException {
    trial.enterPair(MEMORY, CONNECTIONS);
    trial.enter(
        "empty Netty", trial.rig().emptyResponder(VALUE_SIZE), Access.TEXT_UNVERIFIED, CONNECTIONS);
    compare(trial, workload, depth);
  }

  /** Enters three nodes, and twemproxy before three memcached. */
  static void enterClusters(Trial trial, int valueSize) throws IOException {
    enterCluster(trial, Trial.SHIFTCACHE);
    enterTwemproxy(trial, valueSize);
  }

  private static void enterTwemproxy(Trial trial, int valueSize) throws IOException {
    trial.enter(
        TWEMPROXY, trial.rig().twemproxy(MEMORY, valueSize), Access.TEXT, CLUSTER_CONNECTIONS);
  }

  private static void enterCluster(Trial trial, String name, String... flags) throws IOException {
    trial.enter(name, trial.rig().cluster(3, MEMORY, flags), Access.TEXT, CLUSTER_CONNECTIONS);
  }

  private static void compare(Trial trial, Workload workload, int depth) throws IOException {
    Pace pace = Pace.closed(depth);
    trial.each(contender -> contender.prepare(workload, pace));
    trial.rounds(contender -> measure(contender, workload, pace));
  }

  /** Compares at depth 1, on gets that must all hit. */
  static void compareHits(Trial trial, Workload gets) throws IOException {
    Pace pace = Pace.closed(1);
    trial.each(contender -> contender.prepare(gets, pace));
    trial.rounds(contender -> contender.requireHits(measure(contender, gets, pace)));
  }

  static Outcome measure(Contender contender, Workload workload, Pace pace) throws IOException {
    Deployment servers = contender.deployment();
    boolean isCluster = servers.ports().size() > 1;
    long forwarded = isCluster ? servers.stat("forwarded") : 0;
    double[] before = servers.processSeconds();
    Outcome outcome = contender.run(workload, pace);
    var cpu = new Usage(before, servers.processSeconds());
    contender.record(CPU, 1e6 * cpu.total() / outcome.requests());
    contender.record(PER_CPU_SECOND, outcome.requests() / cpu.total());
    contender.record(THROUGHPUT, outcome.requestsPerSecond());
    contender.record(P99, outcome.latencyMicros(99));
    contender.record(MISSES, 100 * outcome.missRatio());
    if (isCluster) {
      contender.record(SPREAD, cpu.busiestOverMean());
      contender.record(
          FORWARDED,
          100.0
              * (servers.stat("forwarded") - forwarded)
              / outcome.requests()
              / workload.keysPerGet());
    }
    return outcome;
  }
}

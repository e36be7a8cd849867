package io.shiftcache.bench.scenario;

import io.shiftcache.bench.report.Report;
import io.shiftcache.bench.report.Sheet;
import io.shiftcache.bench.rig.Rig;
import io.shiftcache.bench.workload.Mix;
import io.shiftcache.bench.workload.Popularity;
import java.io.IOException;
import java.util.List;

/** A named experiment. */
public final class Scenario {
  private static final String NODE = "One worker, 32 connections, 500,000 keys, 100 B values, ";
  private static final String CLUSTER = "Three nodes, 33 connections, 500,000 keys, 100 B values, ";
  private static final String ONE = "One worker, 32 connections, depth 1, ";
  private static final String THREE = "Three nodes, 33 connections, depth 1, ";
  private static final String BOUND = " over partition-bound connections, 95/5.";
  private static final String QUOTAS = " Each worker has a CPU quota. Needs root.";

  public static final List<Scenario> ALL =
      List.of(
          new Scenario("unpipelined", NODE + "95/5, depth 1.", Efficiency::unpipelined),
          new Scenario("pipelined", NODE + "95/5, depth 32.", Efficiency::pipelined),
          new Scenario("multiget", NODE + "gets of 100 keys.", Efficiency::multiget),
          new Scenario("get-16k", ONE + "gets of 16 KB.", trial -> LargeValues.get(trial, 16_000)),
          new Scenario(
              "get-500k", ONE + "gets of 500 KB.", trial -> LargeValues.get(trial, 500_000)),
          new Scenario(
              "set-500k",
              ONE + "sets of 500 KB, evicting from 256 MiB.",
              trial -> LargeValues.setEvicting(trial, 500_000)),
          new Scenario("sizes", ONE + "gets by size of value.", LargeValues::sizes),
          new Scenario(
              "tls-small",
              ONE + "gets of 100 B over TLS.",
              trial -> LargeValues.getOverTls(trial, 100)),
          new Scenario(
              "tls-500k",
              ONE + "gets of 500 KB over TLS.",
              trial -> LargeValues.getOverTls(trial, 500_000)),
          new Scenario(
              "etc",
              "Facebook's ETC mix, 500,000 keys, at its highest rate with p99 within 1 ms.",
              Latency::etc),
          new Scenario(
              "latency",
              "Open loop at half of memcached's peak, 95/5, evicting from 64 MiB.",
              Latency::evicting),
          new Scenario(
              "cluster-1", CLUSTER + "95/5, depth 1.", trial -> Efficiency.cluster(trial, 1)),
          new Scenario(
              "cluster-32", CLUSTER + "95/5, depth 32.", trial -> Efficiency.cluster(trial, 32)),
          new Scenario(
              "cluster-16k",
              THREE + "gets of 16 KB.",
              trial -> LargeValues.getFromCluster(trial, 16_000)),
          new Scenario(
              "cluster-500k",
              THREE + "gets of 500 KB.",
              trial -> LargeValues.getFromCluster(trial, 500_000)),
          new Scenario(
              "cluster-multiget", CLUSTER + "gets of 100 keys.", Efficiency::clusterMultiget),
          new Scenario("capacity", "Items held in 64 MiB, 20-byte keys.", Retention::capacity),
          new Scenario(
              "traces",
              "Values of 5 to 60 KB, in a cache of a tenth of the data.",
              Retention::traces),
          new Scenario(
              "adaptation",
              "In 64 MiB: item sizes jump, half the items expire, a scan passes.",
              Retention::adaptation),
          new Scenario(
              "footprint",
              "Resident memory at -m 512, full, under 50/45/5 churn of mixed sizes.",
              Memory::footprint),
          new Scenario(
              "allocation", "Heap allocated by a node that is evicting.", Memory::allocation),
          new Scenario(
              "growth", "Ten steps of new 450 B items, at 100,000 sets a second.", Latency::growth),
          new Scenario(
              "startup", "From starting the process to its first reply.", Latency::startup),
          new Scenario(
              "skew-connections",
              "The few busy connections all land on one worker.",
              Skew::connections),
          new Scenario(
              "skew-zipf-0.99",
              "Zipf 0.99" + BOUND,
              trial -> Skew.keys(trial, new Popularity.Zipf(0.99))),
          new Scenario(
              "skew-zipf-1.2",
              "Zipf 1.2" + BOUND,
              trial -> Skew.keys(trial, new Popularity.Zipf(1.2))),
          new Scenario(
              "skew-hot-key",
              "One key takes half of the reads" + BOUND,
              trial -> Skew.keys(trial, new Popularity.HotKey(0.5))),
          new Scenario("skew-moving", "The hot set of Zipf 1.2 moves" + BOUND, Skew::moving),
          new Scenario(
              "skew-misses",
              "Zipf 0.99 in a cache of 35% of the data, with and without copies.",
              Skew::misses),
          new Scenario(
              "skew-uniform",
              "What balancing costs a uniform load, depth 32.",
              Efficiency::balancingOverhead),
          new Scenario(
              "quota-zipf-0.99",
              "Zipf 0.99" + BOUND + QUOTAS,
              trial -> SlowCores.run(trial, new Popularity.Zipf(0.99))),
          new Scenario(
              "quota-zipf-1.2",
              "Zipf 1.2" + BOUND + QUOTAS,
              trial -> SlowCores.run(trial, new Popularity.Zipf(1.2))),
          new Scenario(
              "quota-hot-key",
              "One key takes half of the reads" + BOUND + QUOTAS,
              trial -> SlowCores.run(trial, new Popularity.HotKey(0.5))),
          new Scenario(
              "handover",
              "Unpaced, 1 -> 2 -> 1 nodes, 600,000 items of 1 KB.",
              trial -> Handover.rate(trial, 600_000)),
          new Scenario(
              "handover-large",
              "The same with 4,000,000 items, so that compiling weighs less.",
              trial -> Handover.rate(trial, 4_000_000)),
          new Scenario(
              "handover-latency",
              "Paced, 2 -> 3 -> 2 nodes, 600,000 items of 1 KB, under an open loop.",
              Handover::latency),
          new Scenario("rollout", Rollout.DESCRIPTION, Rollout::run),
          new Scenario(
              "copies",
              CLUSTER + "95/5, depth 32.",
              trial -> Efficiency.copies(trial, Mix.READ_MOSTLY, 32)),
          new Scenario(
              "copies-1",
              CLUSTER + "95/5, depth 1.",
              trial -> Efficiency.copies(trial, Mix.READ_MOSTLY, 1)),
          new Scenario(
              "copies-writes",
              CLUSTER + "only sets, depth 32.",
              trial -> Efficiency.copies(trial, Mix.WRITE_ONLY, 32)),
          new Scenario(
              "zones-bytes",
              "Three nodes in three zones, gets of 16 KB in one of them.",
              Zones::bytes),
          new Scenario(
              "zones-traces", "The traces on three nodes with three copies.", Zones::traces),
          new Scenario(
              "hot-key-1",
              CLUSTER + "95/5, depth 1; one key takes half of the reads.",
              trial -> Efficiency.hotKey(trial, 1)),
          new Scenario(
              "hot-key-32",
              CLUSTER + "95/5, depth 32; one key takes half of the reads.",
              trial -> Efficiency.hotKey(trial, 32)),
          new Scenario(
              "client",
              CLUSTER + "95/5, depth 32; with and without the Java client.",
              Efficiency::client),
          new Scenario(
              "slow-node",
              "One node of three has a third of the others' CPU quota. Needs root.",
              SlowNode::run));

  @FunctionalInterface
  private interface Procedure {
    void run(Trial trial) throws IOException;
  }

  private final String name;
  private final String description;
  private final Procedure procedure;

  private Scenario(String name, String description, Procedure procedure) {
    this.name = name;
    this.description = description;
    this.procedure = procedure;
  }

  /** The scenario of this name, or else those of a family such as {@code skew}. */
  public static List<Scenario> named(String name) {
    List<Scenario> exact = ALL.stream().filter(each -> each.name.equals(name)).toList();
    List<Scenario> family = ALL.stream().filter(each -> each.name.startsWith(name + "-")).toList();
    if (exact.isEmpty() && family.isEmpty()) {
      throw new IllegalArgumentException("there is no scenario '" + name + "': see --list");
    }
    return exact.isEmpty() ? family : exact;
  }

  public String name() {
    return name;
  }

  public String description() {
    return description;
  }

  /** A scenario that cannot go on keeps the figures that it has, with a fault that says why. */
  public Report.Table run(Rig rig, Settings settings) {
    var sheet = new Sheet();
    try (var trial = new Trial(rig, settings, sheet)) {
      procedure.run(trial);
    } catch (IOException e) {
      sheet.fault("stopped early: " + e.getMessage());
    }
    return sheet.toTable(name, description);
  }
}

package io.shiftcache.operator.metrics;

import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import io.shiftcache.operator.api.CacheCluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class OperatorMetricsTest {
  private static final String CLUSTER =
      """
      metadata: {namespace: shop, name: a}
      spec: {replicas: 3, autoscaling: {minReplicas: 2, maxReplicas: 4, targetUtilization: 70,
          targetNetworkBytesPerPod: 2k, minHitRatioGainPerPod: 0.5}}
      status:
        wantedReplicas: 4
        conditions: [{type: Ready, status: "False"}, {type: ScalingActive, status: "True", reason: AtMaximum}]
      """;

  private final OperatorMetrics metrics = new OperatorMetrics();

  @Test
  void describesACluster() {
    metrics.decided(found(CLUSTER), true);
    metrics.reconciled(false, Duration.ofMillis(20));
    assertThat(metrics.scrape().replace("cache=\"a\",cache_namespace=\"shop\"", "A").lines())
        .contains(
            "shiftcache_operator_condition{A,type=\"Ready\"} 0.0",
            "shiftcache_operator_wanted_replicas{A} 4.0",
            "shiftcache_operator_advised_replicas{A} 6.0",
            "shiftcache_operator_target_utilization_ratio{A} 0.7",
            "shiftcache_operator_target_network_bytes{A} 2000.0",
            "shiftcache_operator_min_hit_gain_ratio{A} 0.005",
            "shiftcache_operator_scaling_state{A,reason=\"AtMaximum\"} 1.0",
            "shiftcache_operator_scaling_decisions_total{A,direction=\"up\"} 1.0",
            "shiftcache_operator_scaling_decisions_total{A,direction=\"down\"} 0.0",
            "shiftcache_operator_reconcile_duration_seconds_count{outcome=\"failure\"} 1");
  }

  @Test
  void seriesEndWithWhatTheyDescribe() {
    found(CLUSTER);
    assertThat(metrics.scrape()).contains("AtMaximum");
    found(CLUSTER.replace("AtMaximum", "OnTarget"));
    assertThat(metrics.scrape()).contains("OnTarget").doesNotContain("AtMaximum");
    metrics.keepClustersWhile((_, _) -> false);
    assertThat(metrics.scrape()).doesNotContain("shop");
  }

  @Test
  void theManualListsEveryMetric() throws IOException {
    found(CLUSTER);
    List<String> names =
        metrics
            .scrape()
            .lines()
            .filter(line -> line.startsWith("# TYPE"))
            .map(line -> line.replaceAll("# TYPE shiftcache_operator_(\\w+?)(_max)? .*", "`$1`"))
            .toList();
    assertThat(Files.readString(Path.of("../docs/metrics.md"))).contains(names);
  }

  private CacheCluster found(String yaml) {
    CacheCluster cluster = new KubernetesSerialization().unmarshal(yaml, CacheCluster.class);
    metrics.found(cluster, cluster.getStatus(), Optional.of(6));
    return cluster;
  }
}

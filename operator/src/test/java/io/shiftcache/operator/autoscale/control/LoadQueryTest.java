package io.shiftcache.operator.autoscale.control;

import static io.shiftcache.operator.api.Manifests.cluster;
import static org.assertj.core.api.Assertions.assertThat;

import io.shiftcache.operator.autoscale.decision.Signal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class LoadQueryTest {
  /** Some signals may be absent, so a misspelt name would fail nothing else. */
  @Test
  void everySignalReadsMetricsThatTheManualLists() throws IOException {
    String query =
        query("targetRequestsPerPod: 1, targetNetworkBytesPerPod: 1M, maxRecentEvictionsPerPod: 1")
            + query("minHitRatioGainPerPod: 1");
    var names = Pattern.compile("shiftcache_(\\w+)").matcher(query).results();

    assertThat(query).contains(Arrays.stream(Signal.values()).map(Signal::name).toList());
    assertThat(Files.readString(Path.of("../docs/metrics.md")))
        .contains(names.map(name -> "`" + name.group(1) + "`").toList());
  }

  private static String query(String fields) {
    var spec = cluster("autoscaling: {maxReplicas: 4, " + fields + "}").getSpec().autoscaling();
    return new LoadQuery("n", "c", 1, ApiMapping.policy(spec, 1)).expression(Map.of());
  }
}

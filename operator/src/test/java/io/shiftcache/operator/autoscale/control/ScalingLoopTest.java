package io.shiftcache.operator.autoscale.control;

import static io.shiftcache.operator.autoscale.decision.Estimate.NOT_ASKED;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import io.shiftcache.operator.api.AutoscalingStatus;
import io.shiftcache.operator.api.CacheCluster;
import io.shiftcache.operator.autoscale.decision.Estimate;
import io.shiftcache.operator.autoscale.decision.Load;
import io.shiftcache.operator.autoscale.decision.Observation;
import io.shiftcache.operator.autoscale.decision.Reason;
import io.shiftcache.operator.autoscale.decision.Unusable;
import io.shiftcache.placement.HitRatioCurve;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each step reads the resource from JSON and writes its status back, as a reconcile does. */
class ScalingLoopTest {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final int WINDOW = 120;
  private static final int DELAY = 600;

  private final ObjectNode resource =
      new KubernetesSerialization()
          .unmarshal(
              """
              metadata: {namespace: shop, name: sessions, uid: u}
              spec:
                replicas: 4
                copies: 1
                autoscaling: {mode: Auto, minReplicas: 2, maxReplicas: 12, targetUtilization: 70, tolerance: 10,
                  windowSeconds: 120, scaleDownDelaySeconds: 600, maxStepUp: 4, maxStepDown: 2}
              """,
              ObjectNode.class);
  private final List<String> events = new ArrayList<>();
  private Instant now = Instant.parse("2026-01-01T00:00:00Z");
  private CompletableFuture<Observation> answer = cpu(0.7);
  private int queries;
  private ScalingLoop scaling = newOperator();

  @Test
  void recordsItsChoiceInStatusWithOneEvent() {
    answer = cpu(0.9);
    run(WINDOW + 60);

    assertThat(cluster().wantedReplicas()).isEqualTo(6);
    assertThat(events)
        .containsExactly(
            "ScaleUp: Scaling from 4 to 6 pods because the load calls for more pods: utilization 90% (target 70%), working set 0% of memory");
    assertThat(status().lastDecision()).startsWith("2026-01-01T00:02:00Z Scaling from 4 to 6");
  }

  @Test
  void aNewOperatorFinishesTheWayToACliff() {
    resource.withObject("/spec/autoscaling").put("minHitRatioGainPerPod", 12.5);
    answer = hitRatios(0.2, 0.2, 0.2, 0.75, 0.75);
    run(WINDOW + 5);
    step(false);
    scaling = newOperator();
    // From five pods, ten would not pay for themselves.
    run(WINDOW + 5);

    assertThat(status().forecast().replicas()).isEqualTo(8);
    assertThat(events)
        .hasSize(2)
        .last()
        .asString()
        .startsWith("ScaleUp: Scaling from 5 to 6 pods")
        .endsWith("hit ratio 20.0%, 75.0% with 8 pods (a pod must add 12.50 points)");
  }

  @ParameterizedTest
  @CsvSource({"100M, 8", "100Mi, 8", "1.5G, 4", "150000k, 6"})
  void theNetworkTargetHasAUnit(String target, int replicas) {
    resource.withObject("/spec/autoscaling").put("targetNetworkBytesPerPod", target);
    answer = completedFuture(new Load(0.7, 0, 200e6, 0, 0, NOT_ASKED));
    run(WINDOW + 5);
    assertThat(cluster().wantedReplicas()).isEqualTo(replicas);
  }

  @Test
  void ignoresLaterChangesOfReplicas() {
    run(WINDOW);
    resource.withObject("/spec").put("replicas", 9);
    run(WINDOW);
    assertThat(cluster().wantedReplicas()).isEqualTo(4);
  }

  @Test
  void appliesNewBoundsEvenWithoutMetrics() {
    answer = new CompletableFuture<>();
    run(2 * WINDOW);
    resource.withObject("/spec/autoscaling").put("minReplicas", 5);
    step(false);
    assertThat(events)
        .containsExactly(
            "ScaleUp: Scaling from 4 to 5 pods because the size is outside the bounds");
  }

  @Test
  void adviceChangesNothingAndIsGivenOnce() {
    resource.withObject("/spec/autoscaling").put("mode", "Advise");
    answer = cpu(0.9);
    run(DELAY);
    answer = completedFuture(new Unusable(Reason.QUERY_FAILED, "down"));
    run(WINDOW);

    assertThat(cluster().wantedReplicas()).isEqualTo(4);
    assertThat(status().advisedReplicas()).isEqualTo(6);
    assertThat(events)
        .singleElement()
        .asString()
        .startsWith("AdviseScaleUp: Would scale from 4 to 6 pods");
  }

  @Test
  void aNewOperatorCarriesOnWithTheDelay() {
    answer = cpu(0.1);
    run(WINDOW + DELAY - 30);
    scaling = newOperator();
    run(30);
    assertThat(cluster().wantedReplicas()).isEqualTo(4);
    run(5);
    assertThat(cluster().wantedReplicas()).isEqualTo(2);
  }

  @Test
  void anOperatorThatWasLongAwayStartsTheDelayOver() {
    answer = cpu(0.1);
    run(WINDOW + 60);
    now = now.plusSeconds(DELAY);
    scaling = newOperator();
    run(DELAY - 30);
    assertThat(cluster().wantedReplicas()).isEqualTo(4);
  }

  @Test
  void steadyLoadWritesNothingAndAsksAtItsOwnPace() {
    run(WINDOW);
    AutoscalingStatus before = status();
    run(150);
    assertThat(status()).isEqualTo(before);
    assertThat(queries).isEqualTo(10);
  }

  @Test
  void anAnswerFromBeforeAHandoverIsDropped() {
    var slow = new CompletableFuture<Observation>();
    answer = slow;
    run(WINDOW + 5);
    assertThat(step(true).decision()).isEmpty();
    step(false);
    slow.complete(new Load(0.9, 0, 0, 0, 0, NOT_ASKED));
    answer = cpu(0.7);
    run(2 * WINDOW);
    assertThat(events).isEmpty();
  }

  @Test
  void unreadableMemoryOnlyMakesItWait() {
    run(2 * WINDOW);
    resource.withObject("/status/autoscaling").put("steadySince", "yesterday");
    assertThat(step(true).decision().orElseThrow().reason()).isEqualTo(Reason.SETTLING);
  }

  private ScalingLoop newOperator() {
    return new ScalingLoop(
        _ -> {
          queries++;
          return answer;
        },
        () -> now);
  }

  private static CompletableFuture<Observation> cpu(double utilization) {
    return completedFuture(new Load(utilization, 0, 0, 0, 0, NOT_ASKED));
  }

  private static CompletableFuture<Observation> hitRatios(Double... ratios) {
    return completedFuture(
        new Load(
            0,
            0,
            0,
            0,
            1,
            new Estimate.Known(new HitRatioCurve(List.of(ratios)), Double.POSITIVE_INFINITY)));
  }

  private void run(int seconds) {
    for (int second = 0; second < seconds; second += 5) {
      step(true);
      now = now.plusSeconds(5);
    }
  }

  private ScalingResult step(boolean steady) {
    ScalingResult result = scaling.step(cluster(), steady).orElseThrow();
    resource.withObject("/status").set("autoscaling", JSON.valueToTree(result.status()));
    result.resize().ifPresent(resize -> events.add(resize.eventReason() + ": " + resize.message()));
    return result;
  }

  private CacheCluster cluster() {
    return JSON.convertValue(resource, CacheCluster.class);
  }

  private AutoscalingStatus status() {
    return cluster().getStatus().autoscaling();
  }
}

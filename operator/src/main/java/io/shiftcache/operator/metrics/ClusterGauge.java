package io.shiftcache.operator.metrics;

import static io.shiftcache.operator.api.CacheClusterStatus.SCALING_ACTIVE;

import io.micrometer.core.instrument.MultiGauge.Row;
import io.micrometer.core.instrument.Tags;
import io.shiftcache.operator.api.Autoscaling;
import io.shiftcache.operator.api.CacheClusterStatus;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** The gauges that describe a cluster. One that does not apply to it has no series. */
enum ClusterGauge {
  CONDITION("1 while the status condition of this type is True"),
  WANTED_REPLICAS("The size that the operator aims for"),
  READY_REPLICAS("Pods that serve through the Service"),
  MIN_REPLICAS("The autoscaler's lower bound"),
  MAX_REPLICAS("The autoscaler's upper bound"),
  ADVISED_REPLICAS("The size that the load calls for, before bounds, step limits and the delay"),
  TARGET_UTILIZATION_RATIO("The utilization that the autoscaler aims for"),
  TARGET_NETWORK_BYTES("The bytes per second and pod that the autoscaler aims for"),
  MIN_HIT_GAIN_RATIO("The part of all reads that a pod must turn into hits to be worth having"),
  SCALING_STATE("1 for the present reason of the ScalingActive condition");

  /** What the last reconcile of a cluster found. */
  record Facts(
      CacheClusterStatus status, Optional<Autoscaling> autoscaling, Optional<Integer> advice) {}

  final String description;

  ClusterGauge(String description) {
    this.description = description;
  }

  String metricName() {
    return "shiftcache_operator_" + name().toLowerCase(Locale.ROOT);
  }

  Stream<Row<?>> rows(Tags cluster, Facts facts) {
    CacheClusterStatus status = facts.status();
    Stream<Autoscaling> autoscaling = facts.autoscaling().stream();
    return switch (this) {
      case CONDITION ->
          status.conditions().stream()
              .map(
                  c ->
                      Row.of(
                          cluster.and("type", c.getType()), "True".equals(c.getStatus()) ? 1 : 0));
      case WANTED_REPLICAS -> Stream.of(Row.of(cluster, status.wantedReplicas()));
      case READY_REPLICAS -> Stream.of(Row.of(cluster, status.readyReplicas()));
      case MIN_REPLICAS -> autoscaling.map(spec -> Row.of(cluster, spec.minReplicas()));
      case MAX_REPLICAS -> autoscaling.map(spec -> Row.of(cluster, spec.maxReplicas()));
      case ADVISED_REPLICAS -> facts.advice().stream().map(advice -> Row.of(cluster, advice));
      case TARGET_UTILIZATION_RATIO ->
          autoscaling.map(spec -> Row.of(cluster, spec.targetUtilization() / 100.0));
      case TARGET_NETWORK_BYTES ->
          autoscaling
              .flatMapToDouble(spec -> spec.networkBytes().stream())
              .mapToObj(bytes -> Row.of(cluster, bytes));
      case MIN_HIT_GAIN_RATIO ->
          autoscaling
              .flatMapToDouble(spec -> spec.hitRatioGain().stream())
              .mapToObj(gain -> Row.of(cluster, gain));
      case SCALING_STATE ->
          status.condition(SCALING_ACTIVE).stream()
              .map(c -> Row.of(cluster.and("reason", c.getReason()), 1));
    };
  }
}

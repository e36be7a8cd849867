package io.shiftcache.operator.autoscale.control;

import io.shiftcache.operator.api.Autoscaling;
import io.shiftcache.operator.api.AutoscalingStatus;
import io.shiftcache.operator.autoscale.decision.History;
import io.shiftcache.operator.autoscale.decision.Lulls;
import io.shiftcache.operator.autoscale.decision.Policy;
import io.shiftcache.placement.HitRatioCurve.Growth;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** Between the resource's fields and the decision's own types. */
final class ApiMapping {
  static Policy policy(Autoscaling spec, int copies) {
    return new Policy(
        new Policy.Limits(
            spec.minReplicas(), spec.maxReplicas(), spec.maxStepUp(), spec.maxStepDown()),
        new Policy.Targets(
            spec.targetUtilization() / 100.0,
            optional(spec.targetRequestsPerPod()),
            spec.networkBytes(),
            optional(spec.maxRecentEvictionsPerPod()),
            spec.hitRatioGain(),
            spec.tolerance() / 100.0),
        copies,
        Duration.ofSeconds(spec.windowSeconds()),
        Duration.ofSeconds(spec.scaleDownDelaySeconds()));
  }

  static History history(AutoscalingStatus status) {
    AutoscalingStatus.Forecast stored = status.forecast();
    Growth forecast = stored == null ? null : new Growth(stored.replicas(), stored.hitRatio());
    History unsteady = new History(null, Lulls.NONE, forecast);
    if (status.steadySince() == null) {
      return unsteady;
    }
    try {
      return new History(Instant.parse(status.steadySince()), lulls(status), forecast);
    } catch (DateTimeParseException _) {
      // Forgetting is safe: it only makes the autoscaler wait.
      return unsteady;
    }
  }

  static AutoscalingStatus status(
      @Nullable Integer desired,
      @Nullable Integer advised,
      @Nullable String lastDecision,
      History history) {
    Instant steadySince = history.steadySince();
    Growth forecast = history.forecast();
    var lulls =
        history.lulls().entries().stream()
            .map(lull -> new AutoscalingStatus.Lull(lull.replicas(), lull.since().toString()))
            .toList();
    return new AutoscalingStatus(
        desired,
        advised,
        lastDecision,
        steadySince == null ? null : steadySince.toString(),
        lulls.isEmpty() ? null : lulls,
        lulls.isEmpty() ? null : history.lulls().confirmedAt().toString(),
        forecast == null
            ? null
            : new AutoscalingStatus.Forecast(forecast.pods(), forecast.hitRatio()));
  }

  private static Lulls lulls(AutoscalingStatus status) {
    if (status.lulls() == null || status.lullsConfirmedAt() == null) {
      return Lulls.NONE;
    }
    return new Lulls(
        status.lulls().stream()
            .map(lull -> new Lulls.Lull(lull.replicas(), Instant.parse(lull.since())))
            .toList(),
        Instant.parse(status.lullsConfirmedAt()));
  }

  private static OptionalDouble optional(@Nullable Integer value) {
    return value == null ? OptionalDouble.empty() : OptionalDouble.of(value);
  }

  private ApiMapping() {}
}

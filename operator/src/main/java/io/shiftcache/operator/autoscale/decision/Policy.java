package io.shiftcache.operator.autoscale.decision;

import java.time.Duration;
import java.util.OptionalDouble;

/**
 * What the owner of a cluster asked for.
 *
 * @param copies how many pods hold each item
 * @param window the time over which rates are averaged
 */
public record Policy(
    Limits limits, Targets targets, int copies, Duration window, Duration scaleDownDelay) {

  /** Bounds on the size, and on one change of it. */
  public record Limits(int min, int max, int stepUp, int stepDown) {}

  /**
   * The load to aim for. Utilization, gain and tolerance are fractions; rates are per second and
   * pod.
   */
  public record Targets(
      double utilization,
      OptionalDouble requests,
      OptionalDouble networkBytes,
      OptionalDouble recentEvictions,
      OptionalDouble hitRatioGain,
      double tolerance) {}

  /** The nearest allowed size. {@code copies} outranks both bounds: each copy needs a pod. */
  int bound(int replicas) {
    return Math.max(copies, Math.clamp(replicas, limits.min(), limits.max()));
  }
}

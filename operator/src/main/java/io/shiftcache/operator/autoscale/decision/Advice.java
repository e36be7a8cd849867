package io.shiftcache.operator.autoscale.decision;

import java.util.Locale;

/**
 * The size that one window's load calls for, before bounds, step limits and delays.
 *
 * <p>Each signal advises a size and the highest wins. CPU, requests and bytes scale in proportion,
 * as in Kubernetes' HorizontalPodAutoscaler. Memory has {@linkplain MemoryAdvice its own rules}.
 *
 * @param hold why there should be no fewer pods
 */
public record Advice(int replicas, Reason hold, String numbers) {
  /**
   * From here on, utilization says only that demand is at least the capacity, not how far above.
   */
  private static final double SATURATED = 0.95;

  static Advice of(Load load, int size, Policy.Targets targets, MemoryAdvice memory) {
    int replicas = proportional(size, load.utilization() / targets.utilization(), targets);
    if (load.utilization() >= SATURATED) {
      replicas = Math.max(replicas, 2 * size);
    }
    String numbers =
        String.format(
            Locale.ROOT,
            "utilization %.0f%% (target %.0f%%)",
            100 * load.utilization(),
            100 * targets.utilization());

    if (targets.requests().isPresent()) {
      double target = targets.requests().getAsDouble();
      replicas = Math.max(replicas, proportional(size, load.requests() / target, targets));
      numbers +=
          String.format(
              Locale.ROOT, ", %.0f requests/s per pod (target %.0f)", load.requests(), target);
    }
    if (targets.networkBytes().isPresent()) {
      double target = targets.networkBytes().getAsDouble();
      replicas = Math.max(replicas, proportional(size, load.networkBytes() / target, targets));
      numbers +=
          String.format(
              Locale.ROOT,
              ", %.1f MB/s per pod (target %.1f)",
              load.networkBytes() / 1e6,
              target / 1e6);
    }
    return new Advice(
        Math.max(replicas, memory.replicas()),
        memory.replicas() > replicas ? memory.hold() : Reason.ON_TARGET,
        numbers + ", " + memory.numbers());
  }

  /**
   * Growing aims for the target, but shrinking for the lower edge of the band around it. Aiming
   * both at the target leaves half a band between a shrink and its undoing, which noise crosses.
   */
  private static int proportional(int size, double loadOverTarget, Policy.Targets targets) {
    double podsAtTarget = size * loadOverTarget;
    return loadOverTarget > 1 + targets.tolerance()
        ? roundUp(podsAtTarget)
        : Math.min(size, roundUp(podsAtTarget / (1 - targets.tolerance())));
  }

  /** At least one pod, and none for a rounding error. */
  static int roundUp(double pods) {
    return Math.max(1, (int) Math.ceil(pods - 1e-9));
  }
}

package io.shiftcache.operator.autoscale.decision;

import io.shiftcache.placement.HitRatioCurve;
import io.shiftcache.placement.HitRatioCurve.Growth;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The size that the data calls for. It cannot scale in proportion, as load does: a healthy cache is
 * always full. So it follows the hit-ratio curve, or without one the working set.
 *
 * <p>The curve has five points, which move with the size. Halfway to a cliff they can make the rest
 * of the way look too long, and the pods so far useless. So a growth is remembered as a
 * <b>forecast</b>, and followed while the pods that remain could earn what is left of it. The steps
 * are small, since the cliff may come sooner.
 *
 * @param hold the reason to give if this alone keeps the cluster from shrinking
 */
record MemoryAdvice(int replicas, Reason hold, String numbers, @Nullable Growth forecast) {
  /**
   * Evictions are pressure only above this fill. Below it they are a scan-resistant cache turning
   * away items that were used once, and another pod would not stop that.
   */
  private static final double PRESSED_FILL = 0.7;

  /** A shrink leaves at most this fill. The gap to the above keeps it from being undone. */
  private static final double FITTING_FILL = 0.6;

  /** One step towards a forecast adds this part of the pods, or else one. */
  private static final double STEP = 0.25;

  /**
   * @param filling pods that the forecast added may still be too empty to show their worth
   */
  static MemoryAdvice of(
      Load load, int size, Policy.Targets targets, @Nullable Growth forecast, boolean filling) {
    if (targets.hitRatioGain().isEmpty()) {
      return byWorkingSet(load, size, targets);
    }
    MemoryAdvice advice =
        switch (load.estimate()) {
          case Estimate.Known known -> byCurve(known, size, targets, forecast);
          case Estimate.Missing _ -> byWorkingSet(load, size, targets);
        };
    if (advice.forecast != null || forecast == null || !filling) {
      return advice;
    }
    int added = Math.min(size, forecast.pods());
    return added > advice.replicas
        ? new MemoryAdvice(added, Reason.FILLING, advice.numbers, forecast)
        : new MemoryAdvice(advice.replicas, advice.hold, advice.numbers, forecast);
  }

  private static MemoryAdvice byWorkingSet(Load load, int size, Policy.Targets targets) {
    int replicas = Math.min(size, Advice.roundUp(size * load.fill() / FITTING_FILL));
    String numbers = "";
    if (targets.recentEvictions().isPresent()) {
      double limit = targets.recentEvictions().getAsDouble();
      if (load.recentEvictions() > limit && load.fill() > PRESSED_FILL) {
        replicas = size + 1;
      }
      numbers =
          String.format(
              Locale.ROOT,
              "%.1f recent evictions/s per pod (limit %.0f), ",
              load.recentEvictions(),
              limit);
    }
    numbers += String.format(Locale.ROOT, "working set %.0f%% of memory", 100 * load.fill());
    return new MemoryAdvice(replicas, Reason.HELD_BY_WORKING_SET, numbers, null);
  }

  /** Sampling noise counts against a change in either direction. */
  private static MemoryAdvice byCurve(
      Estimate.Known known, int size, Policy.Targets targets, @Nullable Growth forecast) {
    HitRatioCurve curve = known.curve();
    double gain = targets.hitRatioGain().orElseThrow();
    Growth growth =
        Optional.ofNullable(forecast)
            .filter(earlier -> isWorthFinishing(earlier, curve, size, gain))
            .or(() -> curve.flattest(known.samples()).worthGrowing(size, gain))
            .orElse(null);
    String numbers = String.format(Locale.ROOT, "hit ratio %.1f%%", 100 * curve.at(1));
    int replicas;
    if (growth == null) {
      replicas =
          curve.steepest(known.samples()).worthKeeping(size, gain * (1 - targets.tolerance()));
      numbers +=
          String.format(
              Locale.ROOT, ", %.2f points from the last pod", 100 * curve.gainOfLastPod(size));
    } else {
      replicas = Math.min(growth.pods(), size + Math.max(1, (int) (STEP * size)));
      numbers +=
          String.format(
              Locale.ROOT, ", %.1f%% with %d pods", 100 * growth.hitRatio(), growth.pods());
    }
    numbers += String.format(Locale.ROOT, " (a pod must add %.2f points)", 100 * gain);
    return new MemoryAdvice(replicas, Reason.HELD_BY_HIT_RATIO, numbers, growth);
  }

  private static boolean isWorthFinishing(
      Growth forecast, HitRatioCurve curve, int size, double gain) {
    double reachable = Math.min(forecast.hitRatio(), curve.atMost((double) forecast.pods() / size));
    return size < forecast.pods() && reachable - curve.at(1) >= gain * (forecast.pods() - size);
  }
}

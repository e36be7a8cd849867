package io.shiftcache.operator.autoscale.decision;

import java.time.Instant;
import java.util.OptionalInt;

/**
 * Chooses a cluster's size: quick up, slow down, and no change when in doubt.
 *
 * <p>Too few pods cost latency at once, while too many only cost money, and every change moves
 * data. So the cluster grows on one window's {@link Advice}, but shrinks only to the highest advice
 * of a whole delay. After any handover it waits for one clean window.
 */
public record Autoscaler(Policy policy) {
  /** Pods that were added for hits have this many scale-down delays in which to fill. */
  private static final int DELAYS_TO_FILL = 6;

  /** The decision for a cluster of {@code size} pods, given the window that ends {@code now}. */
  public Decision decide(int size, Observation observation, History history, Instant now) {
    if (policy.bound(size) != size || !history.isSettled(policy.window(), now)) {
      return hold(size, history);
    }
    return switch (observation) {
      case Unusable(Reason reason, String message) ->
          new Decision(size, reason, message, null, history);
      case Load load -> judge(size, load, history, now);
    };
  }

  /** The decision while there is no clean window to look at. Only the bounds apply. */
  public Decision hold(int size, History history) {
    int bounded = policy.bound(size);
    return bounded == size
        ? new Decision(
            size,
            Reason.SETTLING,
            "waiting until the cluster has been steady for a whole window",
            null,
            history)
        : new Decision(bounded, Reason.RESIZE, "the size is outside the bounds", null, history);
  }

  private Decision judge(int size, Load load, History history, Instant now) {
    Policy.Targets targets = policy.targets();
    boolean filling = !history.isSettled(policy.scaleDownDelay().multipliedBy(DELAYS_TO_FILL), now);
    var memory = MemoryAdvice.of(load, size, targets, history.forecast(), filling);
    Advice advice = Advice.of(load, size, targets, memory);
    Decision decision = follow(size, advice, history.expecting(memory.forecast()), now);
    return targets.hitRatioGain().isPresent()
            && load.estimate() instanceof Estimate.Missing(String why)
        ? decision.noting("the hit ratio is left out, as " + why)
        : decision;
  }

  private Decision follow(int size, Advice advice, History history, Instant now) {
    int wanted = policy.bound(advice.replicas());
    if (wanted < size) {
      return shrink(
          size, advice, history.with(history.lulls().with(wanted, now, policy.window())), now);
    }
    History next = history.with(Lulls.NONE);
    if (wanted > size) {
      int replicas = size + Math.min(wanted - size, policy.limits().stepUp());
      return new Decision(replicas, Reason.RESIZE, "the load calls for more pods", advice, next);
    }
    if (advice.replicas() > size) {
      return new Decision(
          size, Reason.AT_MAXIMUM, "the load calls for more pods than maxReplicas", advice, next);
    }
    if (advice.replicas() < size) {
      return new Decision(
          size,
          Reason.AT_MINIMUM,
          "fewer pods would do, but minReplicas or copies forbids it",
          advice,
          next);
    }
    String message =
        switch (advice.hold()) {
          case HELD_BY_WORKING_SET -> "the working set would not fit in fewer pods";
          case HELD_BY_HIT_RATIO -> "fewer pods would lose too many hits";
          case FILLING -> "pods that were added for hits are given time to fill";
          default -> "the size suits the load";
        };
    return new Decision(size, advice.hold(), message, advice, next);
  }

  private Decision shrink(int size, Advice advice, History history, Instant now) {
    OptionalInt highest = history.lulls().highestSince(now.minus(policy.scaleDownDelay()));
    if (highest.isEmpty()) {
      return new Decision(
          size,
          Reason.DELAYING_SCALE_DOWN,
          "fewer pods would do; waiting to see that it lasts",
          advice,
          history);
    }
    int replicas = Math.clamp(highest.getAsInt(), size - policy.limits().stepDown(), size);
    return new Decision(
        policy.bound(replicas),
        Reason.RESIZE,
        "fewer pods have been enough for the whole delay",
        advice,
        history);
  }
}

package io.shiftcache.kubectl.state;

import java.util.Optional;
import java.util.Set;

/**
 * How far a change of the spec has come.
 *
 * @param refused it will not go on until the user acts
 */
public record Rollout(String reason, String message, boolean done, boolean refused) {
  private static final Set<String> REFUSALS = Set.of("Paused", "InvalidSpec");

  /** Conditions from before that generation of the spec say nothing of it. */
  public static Rollout of(Cache cache, long generation) {
    Optional<Condition> obstacle =
        cache.failing(Cache.APPLIED).filter(it -> it.observedGeneration() >= generation);
    if (obstacle.isPresent()) {
      String reason = obstacle.get().reason();
      return new Rollout(reason, obstacle.get().message(), false, REFUSALS.contains(reason));
    }
    return cache
        .condition(Cache.PROGRESSING)
        .filter(it -> it.observedGeneration() >= generation)
        .map(it -> new Rollout(it.reason(), it.message(), it.reason().equals("Steady"), false))
        .orElse(new Rollout("Requested", "waiting for the operator", false, false));
  }
}

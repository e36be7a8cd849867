package io.shiftcache.operator.autoscale.control;

import io.shiftcache.operator.api.AutoscalingStatus;
import io.shiftcache.operator.autoscale.decision.Advice;
import io.shiftcache.operator.autoscale.decision.Decision;
import io.shiftcache.operator.autoscale.decision.History;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Objects;
import java.util.Optional;

/** The status that a cluster of {@code size} pods has, and what a decision makes of it. */
record DecisionRecorder(AutoscalingStatus stored, int size, boolean advisory, Instant now) {

  ScalingResult record(Decision decision, Duration recheck) {
    int replicas = decision.replicas();
    // Advice is not acted on, so the same decision comes up again and again.
    boolean repeated = advisory && Objects.equals(stored.advisedReplicas(), replicas);
    Optional<ScalingResult.Resize> resize =
        replicas == size || repeated ? Optional.empty() : Optional.of(resize(decision));
    String lastDecision =
        resize.isPresent()
            ? now.truncatedTo(ChronoUnit.SECONDS) + " " + resize.get().message()
            : stored.lastDecision();

    AutoscalingStatus status;
    if (advisory) {
      Integer advised =
          decision.reason().isHealthy() ? Integer.valueOf(replicas) : stored.advisedReplicas();
      status = ApiMapping.status(null, advised, lastDecision, decision.history());
    } else {
      History history = replicas == size ? decision.history() : decision.history().changing();
      status = ApiMapping.status(replicas, null, lastDecision, history);
    }
    return new ScalingResult(
        status, Optional.of(decision), resize, resize.isPresent() ? Duration.ZERO : recheck);
  }

  private ScalingResult.Resize resize(Decision decision) {
    Advice advice = decision.advice();
    String message =
        (advisory ? "Would scale" : "Scaling")
            + " from "
            + size
            + " to "
            + decision.replicas()
            + " pods because "
            + decision.message()
            + (advice == null ? "" : ": " + advice.numbers());
    return new ScalingResult.Resize(decision.replicas() > size, advisory, message);
  }
}

package io.shiftcache.operator.autoscale.decision;

import org.jspecify.annotations.Nullable;

/**
 * The size that a cluster should have next.
 *
 * @param message the reason in a sentence; it does not change with every sample
 * @param advice what the load called for, if it was looked at
 */
public record Decision(
    int replicas, Reason reason, String message, @Nullable Advice advice, History history) {

  Decision noting(String note) {
    return new Decision(replicas, reason, message + " (" + note + ")", advice, history);
  }
}

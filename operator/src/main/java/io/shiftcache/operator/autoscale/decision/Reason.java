package io.shiftcache.operator.autoscale.decision;

/** Why a decision came out as it did. */
public enum Reason {
  ON_TARGET("OnTarget", true),
  RESIZE("Resize", true),
  SETTLING("Settling", true),
  DELAYING_SCALE_DOWN("DelayingScaleDown", true),
  HELD_BY_WORKING_SET("HeldByWorkingSet", true),
  HELD_BY_HIT_RATIO("HeldByHitRatio", true),
  FILLING("Filling", true),
  AT_MINIMUM("AtMinimum", true),
  AT_MAXIMUM("AtMaximum", true),
  NOT_CONFIGURED("PrometheusNotConfigured", false),
  QUERY_FAILED("QueryFailed", false),
  NO_METRICS("NoMetrics", false),
  PARTIAL_METRICS("PartialMetrics", false),
  STALE_METRICS("StaleMetrics", false),
  INVALID_METRICS("InvalidMetrics", false);

  private final String label;
  private final boolean healthy;

  Reason(String label, boolean healthy) {
    this.label = label;
    this.healthy = healthy;
  }

  /** The name that conditions, Events and metrics show. */
  public String label() {
    return label;
  }

  /** False if the autoscaler is blind, and someone should look into it. */
  public boolean isHealthy() {
    return healthy;
  }
}

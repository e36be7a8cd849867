package io.shiftcache.operator.autoscale.decision;

import io.shiftcache.placement.HitRatioCurve;

/** What one window tells of the hit ratio at other sizes. */
public sealed interface Estimate {
  Estimate NOT_ASKED = new Missing("it was not asked for");

  /** The pods' estimates, added up, and the number of sampled reads behind them. */
  record Known(HitRatioCurve curve, double samples) implements Estimate {}

  /** The other signals still count, so this is no reason to hold the size. */
  record Missing(String why) implements Estimate {}
}

package io.shiftcache.operator.autoscale.decision;

import io.shiftcache.placement.HitRatioCurve.Growth;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * All that one decision passes on to the next.
 *
 * @param steadySince when the last handover ended; null during one
 * @param forecast the growth for hits that is under way, or whose pods are filling
 */
public record History(@Nullable Instant steadySince, Lulls lulls, @Nullable Growth forecast) {
  /** For a cluster that is new. */
  public static final History NONE = new History(null, Lulls.NONE, null);

  /** Notes whether the cluster is serving at its wanted size, with no data on the move. */
  public History seeing(boolean steady, Instant now) {
    if (!steady) {
      return changing();
    }
    return steadySince == null ? new History(now, Lulls.NONE, forecast) : this;
  }

  /** What outlasts a handover. */
  public History changing() {
    return new History(null, Lulls.NONE, forecast);
  }

  /** Whether the window that ends now is free of a handover's work, and of the previous size. */
  public boolean isSettled(Duration window, Instant now) {
    return steadySince != null && !now.isBefore(steadySince.plus(window));
  }

  History with(Lulls next) {
    return new History(steadySince, next, forecast);
  }

  History expecting(@Nullable Growth next) {
    return new History(steadySince, lulls, next);
  }
}

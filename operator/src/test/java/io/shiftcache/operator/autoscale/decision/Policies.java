package io.shiftcache.operator.autoscale.decision;

import java.time.Duration;
import java.util.OptionalDouble;

/** The resource's defaults for 2 to 16 pods, and variations of them. */
final class Policies {
  static final Duration WINDOW = Duration.ofMinutes(2);
  static final Duration DELAY = Duration.ofMinutes(10);
  static final Policy.Limits LIMITS = new Policy.Limits(2, 16, 4, 2);
  static final Policy.Targets TARGETS =
      new Policy.Targets(
          0.7,
          OptionalDouble.empty(),
          OptionalDouble.empty(),
          OptionalDouble.empty(),
          OptionalDouble.empty(),
          0.1);
  static final Policy DEFAULT = new Policy(LIMITS, TARGETS, 1, WINDOW, DELAY);

  /** Also aims for 1,000 requests, 100 MB and at most 10 recent evictions. */
  static final Policy ALL_SIGNALS =
      new Policy(
          LIMITS,
          new Policy.Targets(
              0.7,
              OptionalDouble.of(1000),
              OptionalDouble.of(100e6),
              OptionalDouble.of(10),
              OptionalDouble.empty(),
              0.1),
          1,
          WINDOW,
          DELAY);

  static Policy withCopies(int copies) {
    return new Policy(LIMITS, TARGETS, copies, WINDOW, DELAY);
  }

  /** A pod must add this fraction of all reads. */
  static Policy forHits(double gain, Policy.Limits limits) {
    OptionalDouble off = OptionalDouble.empty();
    var targets = new Policy.Targets(0.7, off, off, off, OptionalDouble.of(gain), 0.1);
    return new Policy(limits, targets, 1, WINDOW, DELAY);
  }

  private Policies() {}
}

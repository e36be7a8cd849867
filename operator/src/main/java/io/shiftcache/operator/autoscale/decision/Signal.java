package io.shiftcache.operator.autoscale.decision;

import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** A figure that is collected for every pod. */
public enum Signal {
  SAMPLE_AGE,
  USABLE_CORES,
  BUSY_CORES,
  MEMORY_LIMIT,
  WORKING_SET,
  REQUESTS,
  NETWORK_BYTES,
  RECENT_EVICTIONS,
  WORKERS,
  WAITING_WORKERS,
  SAMPLING_RATIO,
  ESTIMATED_READS,
  HITS_AT_A_QUARTER,
  HITS_AT_A_HALF,
  HITS_AT_THIS_SIZE,
  HITS_AT_TWICE,
  HITS_AT_FOUR_TIMES;

  /** The estimated hits, in the order of the curve's scales. */
  public static final List<Signal> HITS =
      List.of(
          HITS_AT_A_QUARTER, HITS_AT_A_HALF, HITS_AT_THIS_SIZE, HITS_AT_TWICE, HITS_AT_FOUR_TIMES);

  /** The needed signals, and those that help but that older nodes do not have. */
  public static Set<Signal> usedBy(Policy policy) {
    Set<Signal> used = neededBy(policy);
    used.addAll(List.of(WORKERS, WAITING_WORKERS));
    if (policy.targets().hitRatioGain().isPresent()) {
      used.addAll(List.of(SAMPLING_RATIO, ESTIMATED_READS));
      used.addAll(HITS);
    }
    return used;
  }

  /** The signals without which this policy cannot be applied. */
  static Set<Signal> neededBy(Policy policy) {
    Set<Signal> needed = EnumSet.range(SAMPLE_AGE, WORKING_SET);
    policy.targets().requests().ifPresent(_ -> needed.add(REQUESTS));
    policy.targets().networkBytes().ifPresent(_ -> needed.add(NETWORK_BYTES));
    policy.targets().recentEvictions().ifPresent(_ -> needed.add(RECENT_EVICTIONS));
    return needed;
  }

  boolean isPlausible(double value) {
    boolean isDivisor = this == USABLE_CORES || this == WORKERS || this == MEMORY_LIMIT;
    return Double.isFinite(value) && (isDivisor ? value > 0 : value >= 0);
  }

  String inWords() {
    return name().toLowerCase(Locale.ROOT).replace('_', ' ');
  }
}

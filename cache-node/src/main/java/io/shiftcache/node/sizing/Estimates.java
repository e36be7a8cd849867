package io.shiftcache.node.sizing;

import java.util.List;

/**
 * Counts that only ever rise, and that add up over nodes.
 *
 * @param reads those that the estimates cover
 * @param hits how many of them would have hit, at each of the {@link #SCALES}
 */
public record Estimates(long reads, List<Long> hits) {
  /** Multiples of the node's memory. */
  public static final List<Double> SCALES = List.of(0.25, 0.5, 1.0, 2.0, 4.0);

  /** Those that take a simulation. */
  static final List<Double> OTHER_SCALES = SCALES.stream().filter(scale -> scale != 1).toList();

  /** With reads that would end the same at any size, such as those of hot copies. */
  public Estimates plus(long moreHits, long moreMisses) {
    return new Estimates(
        reads + moreHits + moreMisses, hits.stream().map(atScale -> atScale + moreHits).toList());
  }
}

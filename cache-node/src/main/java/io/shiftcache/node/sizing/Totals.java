package io.shiftcache.node.sizing;

import static io.shiftcache.node.sizing.Estimates.OTHER_SCALES;
import static io.shiftcache.node.sizing.Estimates.SCALES;

import java.util.Arrays;

/**
 * Turns real counts and sampled differences into {@link Estimates}. One sampled read stands for
 * many, so a short stretch can come to fewer hits than none, or more than its reads. What does not
 * fit is carried into the next.
 */
final class Totals {
  private static final int REAL = SCALES.indexOf(1.0);

  /** In sampled reads. More would be a bias, and must not be paid out later. */
  private static final int MOST_CARRIED = 64;

  private final double[] owed = new double[SCALES.size()];
  private final long[] hits = new long[SCALES.size()];
  private long reads;
  private long readsSeen;
  private long hitsSeen;

  /** Takes a bit for each miniature that hit, and the reads that this one stands for. */
  void sampled(int hitBits, boolean reallyHit, double weight) {
    for (int i = 0; i < OTHER_SCALES.size(); i++) {
      owed[i < REAL ? i : i + 1] += (((hitBits >> i) & 1) - (reallyHit ? 1 : 0)) * weight;
    }
  }

  /** Takes in the stretch up to these real counts. */
  void advance(long realReads, long realHits, double weight) {
    long newReads = realReads - readsSeen;
    for (int i = 0; i < owed.length; i++) {
      double due = owed[i] + (realHits - hitsSeen);
      long paid = Math.clamp(Math.round(due), 0, newReads);
      hits[i] += paid;
      owed[i] = Math.clamp(due - paid, -MOST_CARRIED * weight, MOST_CARRIED * weight);
    }
    reads += newReads;
    readsSeen = realReads;
    hitsSeen = realHits;
  }

  /** Leaves that stretch out. */
  void skip(long realReads, long realHits) {
    Arrays.fill(owed, 0);
    readsSeen = realReads;
    hitsSeen = realHits;
  }

  Estimates estimates() {
    return new Estimates(reads, Arrays.stream(hits).boxed().toList());
  }
}

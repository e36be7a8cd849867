package io.shiftcache.node.simulation;

import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * Draws ranks by Zipf's law from more keys than could be listed. The head is tabled exactly, and
 * the tail, where the sum is as good as its integral, is inverted in closed form.
 */
public final class Zipf {
  private static final int HEAD = 10_000;

  private final double exponent;
  private final double[] head = new double[HEAD];
  private final double total;

  public Zipf(long keys, double exponent) {
    this.exponent = exponent;
    double sum = 0;
    for (int rank = 1; rank <= HEAD; rank++) {
      sum += Math.pow(rank, -exponent);
      head[rank - 1] = sum;
    }
    total = sum + integral(keys + 0.5) - integral(HEAD + 0.5);
  }

  public long draw(SplittableRandom random) {
    double mass = random.nextDouble(total);
    if (mass < head[HEAD - 1]) {
      int found = Arrays.binarySearch(head, mass);
      return found >= 0 ? found + 1 : -found;
    }
    double area = mass - head[HEAD - 1] + integral(HEAD + 0.5);
    return Math.round(Math.pow(area * (1 - exponent), 1 / (1 - exponent)));
  }

  private double integral(double rank) {
    return Math.pow(rank, 1 - exponent) / (1 - exponent);
  }
}

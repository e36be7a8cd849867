package io.shiftcache.placement;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;

/**
 * The hit ratio that a cache would have with a quarter, a half, once, twice and four times its
 * memory, and what follows for a pod more or less. Ratios and gains are fractions of all reads.
 *
 * <p>Under skewed popularity each doubling of memory adds about as much as the one before, so the
 * curve is drawn straight against the logarithm of the size. A loop over a fixed set of keys
 * instead makes a cliff, which may be anywhere between two points. The gains therefore trust the
 * logarithm only for as much of a rise as the doublings on both sides of today's size share.
 *
 * @param ratios one for each of {@link #SCALES}, never falling
 */
public record HitRatioCurve(List<Double> ratios) {
  /** The multiples of today's memory, as the metrics' {@code scale} label spells them. */
  public static final List<String> SCALES = List.of("0.25", "0.5", "1", "2", "4");

  /** With fewer reads than this, the estimates are mostly noise. */
  public static final int MIN_READS = 10_000;

  private static final int TODAY = 2;

  /** A larger size, and the hit ratio that it would have. */
  public record Growth(int pods, double hitRatio) {}

  /** Evens out a dip, which is noise: no ratio ends up further from today's than it was. */
  public HitRatioCurve {
    if (ratios.size() != SCALES.size() || !ratios.stream().allMatch(r -> r >= 0 && r <= 1)) {
      throw new IllegalArgumentException("expected five ratios from 0 to 1, but got " + ratios);
    }
    List<Double> rising = new ArrayList<>(ratios);
    for (int step = 1; step <= TODAY; step++) {
      rising.set(TODAY + step, Math.max(rising.get(TODAY + step), rising.get(TODAY + step - 1)));
      rising.set(TODAY - step, Math.min(rising.get(TODAY - step), rising.get(TODAY - step + 1)));
    }
    ratios = List.copyOf(rising);
  }

  /**
   * The curve of the estimated reads and hits of some span of time, summed over the pods. Empty if
   * the reads are too few to judge by.
   *
   * @param hits one count for each of {@link #SCALES}
   */
  public static Optional<HitRatioCurve> of(double reads, List<Double> hits) {
    return reads >= MIN_READS
        ? Optional.of(new HitRatioCurve(hits.stream().map(h -> Math.min(1, h / reads)).toList()))
        : Optional.empty();
  }

  /** The flattest curve that may well have given this one, from so many sampled reads. */
  public HitRatioCurve flattest(double samples) {
    return withRootsMoved(-1 / Math.sqrt(samples));
  }

  /** The steepest curve that may well have given this one, from so many sampled reads. */
  public HitRatioCurve steepest(double samples) {
    return withRootsMoved(1 / Math.sqrt(samples));
  }

  /**
   * A rise is a count of rare events: the sampled reads that hit only at the larger size. The root
   * of such a count has a standard error of about a half, whatever the count, so one is two errors.
   */
  private HitRatioCurve withRootsMoved(double margin) {
    DoubleUnaryOperator rise = to -> Math.pow(Math.max(0, Math.sqrt(riseTo(to)) + margin), 2);
    double half = at(1) - rise.applyAsDouble(1);
    double twice = at(1) + rise.applyAsDouble(2);
    return new HitRatioCurve(
        Stream.of(half - rise.applyAsDouble(0.5), half, at(1), twice, twice + rise.applyAsDouble(4))
            .map(ratio -> Math.max(0, Math.min(ratio, 1)))
            .toList());
  }

  /** The hit ratio with this multiple of the memory. Beyond the outer points, it is theirs. */
  public double at(double scale) {
    double position = position(scale);
    double below = ratios.get((int) Math.floor(position));
    return below + (atMost(scale) - below) * (position - Math.floor(position));
  }

  /** The most that this multiple can give, wherever a cliff is: the ratio at the next point. */
  public double atMost(double scale) {
    return ratios.get((int) Math.ceil(position(scale)));
  }

  /** What one more pod can be counted on to add. A cliff is left to {@link #worthGrowing}. */
  public double gainOfNextPod(int pods) {
    return sharedRise() * log2((pods + 1.0) / pods);
  }

  /**
   * What the cache would lose with one pod fewer. Its pods share a cliff below it evenly. The only
   * pod earns every hit.
   */
  public double gainOfLastPod(int pods) {
    return pods == 1 ? at(1) : gainOfPod(pods, pods);
  }

  /**
   * The nearest larger size whose new pods would each add at least {@code gain}: one pod more, or
   * else twice or four times as many, which looks past a cliff.
   */
  public Optional<Growth> worthGrowing(int pods, double gain) {
    return Stream.of(
            new Growth(pods + 1, at(1) + gainOfNextPod(pods)),
            new Growth(2 * pods, at(2)),
            new Growth(4 * pods, at(4)))
        .filter(growth -> growth.hitRatio() - at(1) >= gain * (growth.pods() - pods))
        .findFirst();
  }

  /**
   * The pods left once those that add less than {@code gain} have gone. At least half stay, and so
   * do those that might be asked back at once.
   */
  public int worthKeeping(int pods, double gain) {
    int kept = pods;
    while (2 * (kept - 1) >= pods && Math.max(gainOfPod(kept, pods), seemingGain(kept)) < gain) {
      kept--;
    }
    return kept;
  }

  /**
   * What a pod might seem to earn once it has gone. The points move with the size, so two cliffs
   * that are apart today may then fall in one doubling, or on both sides as a smooth rise would.
   */
  private double seemingGain(int pod) {
    double even = Math.min(sharedRise(), Math.min(riseTo(0.5), riseTo(4)));
    double together = (riseTo(1) + riseTo(2) - even) / (pod - 1);
    double onBothSides = Math.min(riseTo(0.5), riseTo(2)) * log2(pod / (pod - 1.0));
    return Math.max(together, onBothSides);
  }

  /** For one of the upper half of the pods, counted from 1. */
  private double gainOfPod(int pod, int pods) {
    double cliff = riseTo(1) - sharedRise();
    return sharedRise() * log2(pod / (pod - 1.0)) + cliff / (pods / 2.0);
  }

  private double sharedRise() {
    return Math.min(riseTo(1), riseTo(2));
  }

  private double riseTo(double scale) {
    return at(scale) - at(scale / 2);
  }

  private static double position(double scale) {
    return Math.max(0, Math.min(TODAY + log2(scale), SCALES.size() - 1));
  }

  private static double log2(double value) {
    return Math.log(value) / Math.log(2);
  }
}

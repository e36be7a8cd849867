package io.shiftcache.node.admin.survey;

import io.shiftcache.placement.HitRatioCurve;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What more or less memory would do for a cache's hit ratio, in a sentence. */
public record SizeAdvice(Verdict verdict, String words, @Nullable HitRatioCurve curve) {
  /** The estimates are good to two points, so no smaller gain is promised. */
  private static final double WORTH_BUYING = 0.02;

  private static final double NOT_MISSED = 0.005;

  /** Which way the memory should go. */
  public enum Verdict {
    GROW,
    KEEP,
    SHRINK,
    UNKNOWN
  }

  static SizeAdvice none(String cause) {
    return new SizeAdvice(Verdict.UNKNOWN, "No size advice, as " + cause + ".", null);
  }

  static SizeAdvice of(HitRatioCurve curve) {
    double today = curve.at(1);
    if (curve.at(2) - today >= WORTH_BUYING) {
      return say(
          Verdict.GROW,
          curve,
          "More memory would help: twice as much would raise the hit ratio from %3$s to %4$s,"
              + " and four times as much to %5$s.");
    }
    if (curve.at(4) - today >= WORTH_BUYING) {
      return say(
          Verdict.GROW,
          curve,
          "Only much more memory would help: twice as much would take the hit ratio from %3$s to"
              + " %4$s, and four times as much to %5$s.");
    }
    if (today - curve.at(0.5) < NOT_MISSED) {
      return say(
          Verdict.SHRINK,
          curve,
          "Less memory would do so far: the hit ratio of %3$s would be %2$s with half as much, and"
              + " %1$s with a quarter.");
    }
    return say(
        Verdict.KEEP,
        curve,
        "The size fits: the hit ratio of %3$s would be %4$s with twice the memory, and %2$s with"
            + " half.");
  }

  /** The sentence names the curve's points by their place, from the smallest size up. */
  private static SizeAdvice say(Verdict verdict, HitRatioCurve curve, String sentence) {
    Object[] points =
        curve.ratios().stream().map(it -> String.format(Locale.ROOT, "%.1f%%", 100 * it)).toArray();
    return new SizeAdvice(verdict, sentence.formatted(points), curve);
  }
}

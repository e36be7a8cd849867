package io.shiftcache.operator.autoscale.decision;

import static io.shiftcache.operator.autoscale.decision.Policies.DELAY;
import static io.shiftcache.operator.autoscale.decision.Policies.WINDOW;
import static org.assertj.core.api.Assertions.assertThat;

import io.shiftcache.placement.HitRatioCurve;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The decision drives a model cache, which is always full and knows its hit ratio at any size. */
class HitRatioScalingTest {
  private static final Duration LONG = Duration.ofHours(12);

  @ParameterizedTest
  @ValueSource(ints = {2, 9, 30})
  void endsWhereAPodJustPaysOnASkewedLoad(int start) {
    // The tenth pod adds 1.05 points and the eleventh 0.95, which is within the tolerance.
    Model cache = new Model(start, 0.01, pods -> 0.4 + 0.1 * Math.log(pods));
    assertThat(cache.run(LONG).size).isEqualTo(start < 10 ? 10 : 11);
    assertThat(cache.reversals()).isZero();
    assertThat(cache.last).isEqualTo(Reason.HELD_BY_HIT_RATIO);
  }

  @Test
  void crossesACliffAndStopsAtItsTop() {
    // Seen from three pods, a cliff at seven looks as if it took nine more, which would not pay.
    assertThat(new Model(2, 0.12, cliff(7, 0.8)).run(LONG).sizes).containsExactly(2, 3, 4, 5, 6, 7);
  }

  @Test
  void leavesACliffThatCostsTooManyPods() {
    assertThat(new Model(2, 0.15, cliff(7, 0.8)).run(LONG).sizes).containsExactly(2);
  }

  @Test
  void staysAtTheMaximumBelowACliffAndSaysSo() {
    Model cache = new Model(20, 0.01, cliff(70, 0.8)).run(LONG);
    assertThat(cache.sizes).isSorted().endsWith(Model.MAX);
    assertThat(cache.last).isEqualTo(Reason.AT_MAXIMUM);
  }

  @Test
  void givesUpACliffThatHasGone() {
    Model cache = new Model(2, 0.12, cliff(7, 0.8)).run(WINDOW.multipliedBy(2));
    cache.hitRatio = _ -> 0.1;
    assertThat(cache.run(LONG).sizes).containsExactly(2, 3, 2);
  }

  @Test
  void writesAndScansThatFillTheCacheNeitherAddNorKeepPods() {
    assertThat(new Model(6, 0.01, _ -> 0.3).run(LONG).sizes).containsExactly(6, 4, 2);
  }

  @Test
  void newPodsHaveSixDelaysToFill() {
    Model cache = new Model(2, 0.1, cliff(3, 0.8)).run(WINDOW.multipliedBy(2));
    cache.hitRatio = _ -> 0.1;
    assertThat(cache.run(DELAY.multipliedBy(6).minus(WINDOW)).last).isEqualTo(Reason.FILLING);
    assertThat(cache.run(DELAY.multipliedBy(2)).sizes).containsExactly(2, 3, 2);
  }

  @Test
  void aFewSampledReadsMoveNothingButShowACliff() {
    // The sixth pod would add half of what it must.
    Model cache = new Model(5, 0.02, pods -> 0.4 + 0.055 * Math.log(pods));
    cache.noise = new Random(0);
    cache.samples = 100;
    assertThat(cache.run(LONG).sizes).containsExactly(5);
    cache.hitRatio = cliff(6, 0.8);
    assertThat(cache.run(LONG).sizes).containsExactly(5, 6);
  }

  /** A shrink can bring a cliff into sight or make it cheap, so one turn is allowed. */
  @Test
  void comesToRestOnAnyMixOfSkewCliffsAndNoise() {
    for (int seed = 0; seed < 300; seed++) {
      Random random = new Random(seed);
      double exponent = random.nextDouble(-0.5, 0.5);
      double skewed = random.nextDouble(0.5);
      var first = cliff(random.nextDouble(2, 30), random.nextDouble(0.4 - skewed / 2));
      var second = cliff(random.nextDouble(2, 30), random.nextBoolean() ? 0 : 0.4 - skewed / 2);
      DoubleUnaryOperator mix =
          pods ->
              skewed * (Math.pow(2 * pods, exponent) - 1) / (Math.pow(320, exponent) - 1)
                  + first.applyAsDouble(pods)
                  + second.applyAsDouble(pods);
      Model cache =
          new Model(random.nextInt(2, 30), 0.002 * Math.pow(50, random.nextDouble()), mix);
      cache.noise = random;
      cache.samples = 1000 * Math.pow(1000, random.nextDouble());
      assertThat(cache.run(LONG).reversals()).as("seed %d: %s", seed, cache.sizes).isLessThan(2);
    }
  }

  private static DoubleUnaryOperator cliff(double top, double height) {
    return pods -> 0.1 + (pods >= top ? height : 0);
  }

  private static final class Model {
    static final int MAX = 40;

    final List<Integer> sizes = new ArrayList<>();
    final Autoscaler autoscaler;
    DoubleUnaryOperator hitRatio;
    Random noise;
    double samples = Double.POSITIVE_INFINITY;
    int size;
    Reason last;
    History history = History.NONE;
    Instant now = Instant.parse("2026-01-01T00:00:00Z");

    Model(int size, double gain, DoubleUnaryOperator hitRatio) {
      this.size = size;
      this.hitRatio = hitRatio;
      autoscaler = new Autoscaler(Policies.forHits(gain, new Policy.Limits(2, MAX, 4, 2)));
      sizes.add(size);
    }

    Model run(Duration time) {
      for (Instant end = now.plus(time); now.isBefore(end); now = now.plus(WINDOW)) {
        Decision decision = autoscaler.decide(size, load(), history.seeing(true, now), now);
        last = decision.reason();
        history = decision.history().seeing(decision.replicas() == size, now);
        if (decision.replicas() != size) {
          size = decision.replicas();
          sizes.add(size);
        }
      }
      return this;
    }

    long reversals() {
      return IntStream.range(2, sizes.size())
          .filter(i -> sizes.get(i) > sizes.get(i - 1) != sizes.get(i - 1) > sizes.get(i - 2))
          .count();
    }

    /** Each rise has the noise of a count among the sampled reads. */
    private Load load() {
      List<Double> ratios = new ArrayList<>();
      double exact = 0;
      double seen = 0;
      for (String scale : HitRatioCurve.SCALES) {
        double rise = hitRatio.applyAsDouble(size * Double.parseDouble(scale)) - exact;
        exact += rise;
        seen +=
            noise == null || ratios.isEmpty()
                ? rise
                : Math.pow(noise.nextGaussian(Math.sqrt(rise), 0.5 / Math.sqrt(samples)), 2);
        ratios.add(Math.min(1, seen));
      }
      return new Load(0, 0, 0, 1000, 1, new Estimate.Known(new HitRatioCurve(ratios), samples));
    }
  }
}

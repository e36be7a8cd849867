package io.shiftcache.placement;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import io.shiftcache.placement.HitRatioCurve.Growth;
import java.util.List;
import org.junit.jupiter.api.Test;

class HitRatioCurveTest {
  private static final HitRatioCurve SKEWED = curve(0.5, 0.6, 0.7, 0.8, 0.9);

  @Test
  void passesThroughItsPointsAndIsLevelBeyondThem() {
    assertThat(List.of(0.1, 0.25, 0.5, 1.0, 2.0, 4.0, 9.0))
        .map(SKEWED::at)
        .containsExactly(0.5, 0.5, 0.6, 0.7, 0.8, 0.9, 0.9);
    assertThat(SKEWED.at(Math.sqrt(2))).isCloseTo(0.75, within(1e-9));
    assertThat(SKEWED.atMost(1.1)).isEqualTo(0.8);
  }

  @Test
  void aPodOnASmoothCurveEarnsWhatTheCurveSays() {
    assertThat(SKEWED.gainOfNextPod(4)).isCloseTo(SKEWED.at(1.25) - 0.7, within(1e-9));
    assertThat(SKEWED.gainOfLastPod(4)).isCloseTo(0.7 - SKEWED.at(0.75), within(1e-9));
    assertThat(SKEWED.gainOfLastPod(1)).isEqualTo(0.7);
    assertThat(SKEWED.worthGrowing(4, 0.03).map(Growth::pods)).contains(5);
    assertThat(SKEWED.worthGrowing(4, 0.04)).isEmpty();
    assertThat(SKEWED.worthKeeping(8, 0.025)).isEqualTo(6);
  }

  @Test
  void looksPastACliff() {
    HitRatioCurve below = curve(0.1, 0.1, 0.1, 0.1, 1);
    assertThat(below.gainOfNextPod(2)).isZero();
    assertThat(below.worthGrowing(2, 0.1)).contains(new Growth(8, 1));
    assertThat(below.worthGrowing(2, 0.2)).isEmpty();
  }

  @Test
  void keepsThePodsThatMayHoldItAboveACliff() {
    assertThat(curve(0.1, 0.1, 1, 1, 1).worthKeeping(8, 0.2)).isEqualTo(8);
    assertThat(curve(0.1, 1, 1, 1, 1).worthKeeping(7, 0.2)).isEqualTo(4);
    assertThat(curve(1, 1, 1, 1, 1).worthKeeping(1, 0.2)).isEqualTo(1);
  }

  @Test
  void keepsThePodsThatWouldBeAskedBack() {
    assertThat(curve(0.1, 0.1, 0.1, 1, 1).worthKeeping(8, 0.2)).isEqualTo(5);
    assertThat(curve(0, 0.4, 0.4, 0.8, 0.8).worthKeeping(8, 0.07)).isEqualTo(8);
  }

  @Test
  void aDipIsNeitherAGainNorALoss() {
    assertThat(curve(0.6, 0.8, 0.7, 0.6, 0.7).ratios()).containsExactly(0.6, 0.7, 0.7, 0.7, 0.7);
  }

  @Test
  void fewSamplesLeaveRoomForDoubt() {
    HitRatioCurve seen = curve(0.5, 0.5, 0.5, 0.59, 0.59);
    assertThat(seen.flattest(100).at(4)).isCloseTo(0.54, within(1e-9));
    assertThat(seen.steepest(100).at(2)).isCloseTo(0.66, within(1e-9));
    assertThat(seen.steepest(100).at(0.5)).isCloseTo(0.49, within(1e-9));
    assertThat(seen.flattest(1e8).at(2)).isCloseTo(0.59, within(1e-4));
  }

  @Test
  void needsEnoughReads() {
    List<Double> hits = List.of(0.0, 2500.0, 5000.0, 10_000.0, 10_001.0);
    assertThat(HitRatioCurve.of(10_000, hits)).contains(curve(0, 0.25, 0.5, 1, 1));
    assertThat(HitRatioCurve.of(9_999, hits)).isEmpty();
    assertThat(HitRatioCurve.of(Double.NaN, hits)).isEmpty();
  }

  @Test
  void refusesWhatIsNoRatio() {
    assertThatIllegalArgumentException().isThrownBy(() -> curve(0, 0, Double.NaN, 1, 1));
    assertThatIllegalArgumentException().isThrownBy(() -> new HitRatioCurve(List.of(0.5)));
  }

  private static HitRatioCurve curve(double a, double b, double c, double d, double e) {
    return new HitRatioCurve(List.of(a, b, c, d, e));
  }
}

package io.shiftcache.operator.autoscale.decision;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SimulatedDaysTest {
  private static final int SEEDS = 20;
  private static final Path PAGE = Path.of("../docs/autoscaling.md");
  private static final Path PLOT = Path.of("../docs/autoscaling.svg");

  @ParameterizedTest
  @EnumSource
  void doesNotFlap(Day day) {
    assertThat(flaps(day, Policies.DEFAULT)).containsOnly(0L);
  }

  @Test
  void flapsWithoutToleranceAndDelay() {
    var exact =
        new Policy.Targets(
            0.7,
            OptionalDouble.empty(),
            OptionalDouble.empty(),
            OptionalDouble.empty(),
            OptionalDouble.empty(),
            0);
    var eager = new Policy(Policies.LIMITS, exact, 1, Policies.WINDOW, Duration.ZERO);
    assertThat(SimulatedDay.autoscaled(Day.NOISE, 0, eager).flaps()).isGreaterThan(50);
  }

  @Test
  void followsAWaveWithoutOverload() {
    var run = SimulatedDay.autoscaled(Day.WAVE, 0, Policies.DEFAULT);
    assertThat(run.minutesOverloaded()).isZero();
    assertThat(run.podHours()).isLessThan(0.7 * 24 * sizeForPeak(Day.WAVE));
  }

  @Test
  void catchesUpWithASpikeAndComesBack() {
    var run = SimulatedDay.autoscaled(Day.SPIKE, 0, Policies.DEFAULT);
    assertThat(run.minutesOverloaded()).isBetween(1.0, 8.0);
    assertThat(run.ticks().getLast().wanted()).isEqualTo(run.ticks().getFirst().wanted());
  }

  @Test
  void neverResizesBlind() {
    assertThat(Arrays.stream(SimulatedDay.autoscaled(Day.GAPS, 0, Policies.DEFAULT).resizes()))
        .isNotEmpty()
        .noneMatch(tick -> Day.GAPS.isBlind(tick - 1));
  }

  @Test
  void theManualShowsTheseResults() throws IOException {
    List<SimulatedDay> runs =
        Arrays.stream(Day.values())
            .map(day -> SimulatedDay.autoscaled(day, 0, Policies.DEFAULT))
            .toList();
    if (Boolean.getBoolean("regenerate")) {
      Files.writeString(PLOT, DayPlot.of(runs));
      String page = Files.readString(PAGE);
      for (SimulatedDay run : runs) {
        page = page.replaceFirst("(?m)^\\| " + run.day().title + " \\|.*$", row(run));
      }
      Files.writeString(PAGE, page);
    }
    String remedy = "run make autoscaling-plot";
    assertThat(PLOT).as(remedy).hasContent(DayPlot.of(runs));
    assertThat(Files.readAllLines(PAGE))
        .as(remedy)
        .containsAll(runs.stream().map(SimulatedDaysTest::row).toList());
  }

  private static String row(SimulatedDay run) {
    var forPeak = SimulatedDay.fixed(run.day(), 0, sizeForPeak(run.day()));
    var sameCost = SimulatedDay.fixed(run.day(), 0, (int) Math.round(run.podHours() / 24));
    return String.join(
            " | ",
            "| " + run.day().title,
            "" + run.resizes().length,
            cell(run),
            cell(forPeak),
            cell(sameCost))
        + " |";
  }

  private static String cell(SimulatedDay run) {
    return String.format(Locale.ROOT, "%.0f h, %.0f min", run.podHours(), run.minutesOverloaded());
  }

  /** The fixed size that stays inside the same tolerance band all day. */
  private static int sizeForPeak(Day day) {
    double ceiling = Policies.TARGETS.utilization() * (1 + Policies.TARGETS.tolerance());
    return SimulatedDay.sizeFor(Arrays.stream(day.demand(0)).max().orElseThrow(), ceiling);
  }

  private static List<Long> flaps(Day day, Policy policy) {
    return LongStream.range(0, SEEDS)
        .mapToObj(seed -> SimulatedDay.autoscaled(day, seed, policy).flaps())
        .toList();
  }
}

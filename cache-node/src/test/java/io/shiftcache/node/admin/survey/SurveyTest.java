package io.shiftcache.node.admin.survey;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import io.shiftcache.node.admin.survey.SizeAdvice.Verdict;
import io.shiftcache.placement.HitRatioCurve;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SurveyTest {
  private static final String BEFORE = load(900, 100, 1.0);
  private static final String AFTER = load(1000, 200, 1.5);

  @Test
  void loadIsMeasuredBetweenTheScrapesAndReadsSinceTheStart() {
    Survey<String> survey = survey(Map.of("a", BEFORE), Map.of("a", AFTER), true);

    assertThat(survey.figures().get("a"))
        .isEqualTo(new Figures(7, 1000, 67_108_864, 1000, 200, 100, 0.5, 1));
  }

  @Test
  void aNodeThatWaitsForACoreIsBusy() {
    String starved = AFTER + "shiftcache_worker_waiting_seconds_total{worker=\"0\"} 2.0\n";

    Figures figures = survey(Map.of("a", BEFORE), Map.of("a", starved), true).total().get();

    assertThat(figures.utilization()).isEqualTo(0.75);
  }

  @Test
  void aWindowCountsOnlyItsOwnReads() {
    Survey<String> survey =
        survey(
            Map.of("a", BEFORE + estimates(90_000, 9, 9, 9, 9, 9)),
            Map.of("a", AFTER + estimates(100_000, 1009, 2009, 3009, 4009, 5009)),
            false);

    assertThat(survey.figures().get("a").hitRatio()).hasValue(0.5);
    assertThat(survey.advice().curve().ratios()).containsExactly(0.1, 0.2, 0.3, 0.4, 0.5);
  }

  @Test
  void aNodeThatRestartedMeanwhileHasNoNegativeFigures() {
    Figures figures = survey(Map.of("a", AFTER), Map.of("a", load(6, 2, 0)), false).total().get();

    assertThat(figures.hitRatio()).hasValue(0.75);
    assertThat(figures.requestsPerSecond()).isEqualTo(4);
  }

  @Test
  void estimatesAddUpOverTheNodesThatHaveThem() {
    Map<String, String> nodes =
        Map.of(
            "a", AFTER + estimates(5_000, 0, 0, 0, 0, 5_000),
            "b", AFTER + estimates(15_000, 2_000, 4_000, 10_000, 15_000, 15_000),
            "c", AFTER);

    Survey<String> survey = survey(nodes, nodes, true);

    assertThat(survey.advice().curve().ratios()).containsExactly(0.1, 0.2, 0.5, 0.75, 1.0);
    assertThat(survey.total().get().items()).isEqualTo(21);
  }

  @Test
  void silentNodesAreNamedAndLeftOut() {
    Survey<String> survey = survey(Map.of("a", BEFORE, "b", BEFORE), Map.of("a", AFTER), true);

    assertThat(survey.figures()).containsOnlyKeys("a");
    assertThat(survey.failures()).containsOnlyKeys("b", "c");
  }

  @Test
  void withoutEnoughEstimatesThereIsNoAdvice() {
    Map<String, String> old = Map.of("a", AFTER);
    Map<String, String> idle = Map.of("a", AFTER + estimates(10, 1, 2, 3, 4, 5));

    assertThat(survey(old, old, true).advice().words()).contains("makes no estimates");
    assertThat(survey(idle, idle, true).advice().words()).contains("too few reads");
  }

  @Test
  void anotherProgramsMetricsAreNotTakenForZeros() {
    assertThatIOException().isThrownBy(() -> Scrape.parse("go_goroutines 8\n", 0));
  }

  @ParameterizedTest
  @CsvSource({
    ".4, .5, .6, .7, .8, GROW, 'from 60.0% to 70.0%, and four times as much to 80.0%'",
    "0, 0, 0, 0, .9, GROW, 'Only much more memory'",
    ".5, .7, .9, .91, .91, KEEP, '90.0% would be 91.0% with twice the memory, and 70.0% with half'",
    ".6, .899, .9, .9, .9, SHRINK, '90.0% would be 89.9% with half as much, and 60.0% with a quarter'"
  })
  void theAdviceFollowsTheCurve(
      double quarter,
      double half,
      double once,
      double twice,
      double fourfold,
      Verdict verdict,
      String words) {
    SizeAdvice advice =
        SizeAdvice.of(new HitRatioCurve(List.of(quarter, half, once, twice, fourfold)));

    assertThat(advice.verdict()).isEqualTo(verdict);
    assertThat(advice.words()).contains(words);
  }

  private static Survey<String> survey(
      Map<String, String> first, Map<String, String> last, boolean sinceStart) {
    return Survey.of(scrapes(first, 0), scrapes(last, 2_000_000_000), sinceStart);
  }

  private static Answers<String, Scrape> scrapes(Map<String, String> texts, long nanos) {
    return Answers.of(
        List.of("a", "b", "c"),
        node -> {
          if (!texts.containsKey(node)) {
            throw new IOException("silent");
          }
          return Scrape.parse(texts.get(node), nanos);
        });
  }

  private static String load(int hits, int misses, double busySeconds) {
    return """
        # TYPE shiftcache_items gauge
        shiftcache_items 7.0
        shiftcache_memory_used_bytes 1000.0
        shiftcache_memory_limit_bytes 6.7108864E7
        shiftcache_workers 2.0
        shiftcache_cpu_limit_cores 1.0
        shiftcache_hits_total %1$d
        shiftcache_misses_total %2$d
        shiftcache_commands_total{command="get"} %1$d
        shiftcache_commands_total{command="set"} %2$d
        shiftcache_worker_busy_seconds_total{worker="0"} %3$s
        shiftcache_worker_busy_seconds_total{worker="1"} %3$s
        """
        .formatted(hits, misses, busySeconds);
  }

  private static String estimates(Object... readsThenHits) {
    return """
        shiftcache_estimated_reads_total %d
        shiftcache_estimated_hits_total{scale="0.25"} %d
        shiftcache_estimated_hits_total{scale="0.5"} %d
        shiftcache_estimated_hits_total{scale="1"} %d
        shiftcache_estimated_hits_total{scale="2"} %d
        shiftcache_estimated_hits_total{scale="4"} %d
        """
        .formatted(readsThenHits);
  }
}

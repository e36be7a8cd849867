package io.shiftcache.e2e.kubernetes;

import static io.shiftcache.e2e.kubernetes.fixture.Application.ALL_THERE;
import static io.shiftcache.e2e.kubernetes.fixture.Installation.SYSTEM;
import static io.shiftcache.e2e.kubernetes.fixture.Kubectl.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.shiftcache.e2e.kubernetes.fixture.Application;
import io.shiftcache.e2e.kubernetes.fixture.Cache;
import io.shiftcache.e2e.kubernetes.fixture.CacheAside;
import io.shiftcache.e2e.kubernetes.fixture.Faults;
import io.shiftcache.e2e.kubernetes.fixture.Installation;
import io.shiftcache.e2e.kubernetes.fixture.PrometheusServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.assertj.core.api.SoftAssertions;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Clusters follow their load through a real Prometheus, whose record also feeds the dashboards. */
@Tag(Faults.OWN_CLUSTER)
class AutoscalingTest {
  private static final String NAME = "elastic";
  private static final int KEYS = 40_000;
  private static final Duration WINDOW = Duration.ofSeconds(10);
  private static final Duration DELAY = Duration.ofSeconds(8);

  /**
   * The targets are low so that one reader exceeds them, but an idle pod that waits for cores does
   * not.
   */
  private static final String SPEC =
      """
      {replicas: 2, memory: 64Mi, threads: 1,
       autoscaling: {mode: Advise, minReplicas: 2, maxReplicas: 4, targetUtilization: 30, targetRequestsPerPod: 500,
                     maxRecentEvictionsPerPod: 10, windowSeconds: %d, scaleDownDelaySeconds: %d}}
      """
          .formatted(WINDOW.toSeconds(), DELAY.toSeconds());

  /** A pod holds about 14,000 of {@link CacheAside}'s items. */
  private static final String HUNGRY_SPEC =
      """
      {replicas: 2, memory: 16Mi, threads: 1, idleTimeoutSeconds: 600, disableFlushAll: true, disableDumping: true,
       autoscaling: {minReplicas: 2, maxReplicas: 6, minHitRatioGainPerPod: 7.5, targetNetworkBytesPerPod: 1G,
                     windowSeconds: %d, scaleDownDelaySeconds: 1}}
      """
          .formatted(WINDOW.toSeconds());

  private static final int FITS_IN_TWO = 6_000;
  private static final int NEEDS_THREE = 38_000;
  private static final int READS_PER_POLL = 3_000;

  private Application application;

  @BeforeAll
  static void install() {
    SYSTEM.apply(
        "{apiVersion: v1, kind: Secret, metadata: {name: prometheus}, stringData: {username: a, password: b}}");
    Installation.ensure(
        "prometheus.url=" + PrometheusServer.URL,
        "prometheus.basicAuthSecret=prometheus",
        "prometheus.matchLabels.cluster=here");
  }

  @Test
  void followsItsLoadAndKeepsEveryKey(@TempDir Path folder) throws Exception {
    application = Application.get();

    try (var prometheus = new PrometheusServer(folder);
        Cache cache = Cache.apply(NAME, SPEC)) {
      cache.awaitSteady();
      application.fill(NAME, KEYS);

      onlyAdvises(cache);
      growsThenLosesPrometheus(cache, prometheus);
      holdsWithoutPrometheus(cache, prometheus);
      shrinks(cache);

      assertThat(cache.get("{.spec.replicas}")).isEqualTo("2");
      assertThat(prometheus.history("shiftcache_operator_scaling_decisions_total{direction='up'}"))
          .anyMatch(count -> count > 0);
      cache.patch(
          "{autoscaling: {maxRecentEvictionsPerPod: null, minHitRatioGainPerPod: 1, targetNetworkBytesPerPod: 1G}}");
      eventually()
          .until(() -> !prometheus.history("shiftcache_operator_min_hit_gain_ratio").isEmpty());
      var softly = new SoftAssertions();
      everyPanelHasData(prometheus, cache, softly);
      everyAlertWatchesRealSeries(prometheus, softly);
      everyMetricIsInTheManual(prometheus, softly);
      softly.assertAll();

      cache.patch("{autoscaling: null}");
      eventually()
          .untilAsserted(
              () ->
                  assertThat(cache.get("{.status}"))
                      .doesNotContain("ScalingActive", "desiredReplicas"));
      readEveryKey();
    }
  }

  @Test
  void growsForHitsButNotForUnreadWrites(@TempDir Path folder) throws Exception {
    try (Cache cache = Cache.apply("hungry", HUNGRY_SPEC)) {
      cache.awaitSteady();
      try (var prometheus = new PrometheusServer(folder);
          var user = new CacheAside(cache)) {
        assertThat(user.client().stats("stats settings"))
            .containsAllEntriesOf(
                Map.of("idle_timeout", "600", "flush_enabled", "no", "dump_enabled", "no"));
        ignoresUnreadWrites(cache, user, prometheus);
        growsUntilTheHitRatioRecovers(cache, user);
      }
    }
  }

  private static void ignoresUnreadWrites(Cache cache, CacheAside user, PrometheusServer prometheus)
      throws IOException, InterruptedException {
    // Without a curve, the message would go on to say so.
    String judged = "True AtMinimum: fewer pods would do, but minReplicas or copies forbids it";
    eventually()
        .during(WINDOW.multipliedBy(2))
        .untilAsserted(
            () -> {
              user.read(READS_PER_POLL, FITS_IN_TWO);
              user.writeUnread(2_000);
              assertThat(cache.condition("ScalingActive")).isEqualTo(judged);
            });
    assertThat(cache.events()).noneMatch(event -> event.startsWith("Scale"));
    assertThat(prometheus.history("min(rate(shiftcache_evictions_recent_total[10s]))"))
        .as("the flood pushed items out of every pod")
        .anyMatch(rate -> rate > 100);
  }

  private static void growsUntilTheHitRatioRecovers(Cache cache, CacheAside user)
      throws IOException {
    assertThat(user.read(READS_PER_POLL, NEEDS_THREE)).isLessThan(0.8);
    // For longer than new pods may take to fill, plus the delay: so they stay on their merits.
    eventually()
        .during(WINDOW)
        .untilAsserted(
            () -> {
              assertThat(user.read(READS_PER_POLL, NEEDS_THREE)).isGreaterThan(0.92);
              assertThat(cache.condition("ScalingActive")).startsWith("True HeldByHitRatio");
            });
    assertThat(cache.processes()).hasSizeBetween(3, 4);
    assertThat(cache.events())
        .noneMatch(event -> event.startsWith("ScaleDown"))
        .anyMatch(
            event ->
                event.matches(
                    "ScaleUp: Scaling from 2 to 3 .*, (?!0.0)[\\d.]+ MB/s per pod \\(target 1000.0\\),"
                        + " hit ratio .* \\(a pod must add 7.50 points\\)"));
    System.out.println(String.join("\n", cache.events()));
  }

  private void onlyAdvises(Cache cache) {
    underLoadUntil(
        () -> assertThat(cache.get("{.status.autoscaling.advisedReplicas}")).isEqualTo("4"));
    assertThat(cache.processes()).hasSize(2);
    awaitEvent(cache, "AdviseScaleUp: Would scale from 2 to 4 pods .*");
  }

  private void growsThenLosesPrometheus(Cache cache, PrometheusServer prometheus) {
    cache.patch("{autoscaling: {mode: Auto}}");
    underLoadUntil(() -> assertThat(cache.condition("ScalingActive")).startsWith("True AtMaximum"));
    underLoadUntil(
        () ->
            assertThat(prometheus.history("shiftcache_operator_scaling_state{reason='AtMaximum'}"))
                .hasSizeGreaterThan(3));
    // At once, before the end of the load shows in the metrics.
    prometheus.stop();
    assertThat(cache.pods("{.status.podIP}"))
        .hasSize(4)
        .allMatch(pod -> application.items(pod) > KEYS / 5);
    awaitEvent(
        cache,
        "ScaleUp: Scaling from 2 to .*: utilization [1-9]\\d*% \\(target 30%\\), \\d+ requests/s .*");
  }

  /** The load has ended, so an autoscaler that guessed, or forgot its choice, would shrink. */
  private static void holdsWithoutPrometheus(Cache cache, PrometheusServer prometheus) {
    awaitEvent(cache, "QueryFailed: .*cannot connect to .*");
    String memory = cache.get("{.status.autoscaling}");
    SYSTEM.run("delete", "pod", Installation.leader());
    Installation.leader();
    eventually()
        .pollInterval(Duration.ofSeconds(2))
        .during(WINDOW.plus(DELAY))
        .untilAsserted(
            () -> assertThat(cache.condition("ScalingActive")).startsWith("False QueryFailed"));
    assertThat(cache.processes()).hasSize(4);
    assertThat(cache.get("{.status.autoscaling}")).isEqualTo(memory);
    prometheus.restart();
  }

  private void shrinks(Cache cache) {
    cache.awaitCondition("ScalingActive", "True AtMinimum");
    assertThat(cache.processes()).hasSize(2);
    awaitEvent(cache, "ScaleDown: Scaling from 4 to .*");
  }

  /** Reading every key, over and over, is both the load and the check. */
  private void underLoadUntil(ThrowingRunnable assertion) {
    eventually()
        .pollInterval(Duration.ofMillis(10))
        .failFast(this::readEveryKey)
        .untilAsserted(assertion);
  }

  private void readEveryKey() {
    assertThat(application.verify(NAME)).isEqualTo(ALL_THERE);
  }

  private static void awaitEvent(Cache cache, String pattern) {
    eventually()
        .untilAsserted(() -> assertThat(cache.events()).anyMatch(event -> event.matches(pattern)));
  }

  private static void everyPanelHasData(
      PrometheusServer prometheus, Cache cache, SoftAssertions softly)
      throws IOException, InterruptedException {
    for (String board : List.of("overview", "skew", "scaling")) {
      String json =
          Files.readString(Path.of("../dashboards", board + ".json"))
              .replace("$namespace", cache.kubectl().namespace())
              .replace("$cluster", cache.name())
              .replace("$__rate_interval", "10s")
              .replace("$__range", "10m");
      List<String> expressions = new ObjectMapper().readTree(json).findValuesAsText("expr");
      assertThat(expressions).isNotEmpty();
      for (String expression : expressions) {
        softly
            .assertThat(prometheus.history(expression))
            .as("%s: %s", board, expression)
            .isNotEmpty();
      }
    }
  }

  private static void everyMetricIsInTheManual(PrometheusServer prometheus, SoftAssertions softly)
      throws IOException, InterruptedException {
    softly
        .assertThat(Files.readString(Path.of("../docs/metrics.md")))
        .contains(
            prometheus.metricNames().stream()
                .filter(name -> name.startsWith("shiftcache_"))
                .map(
                    name ->
                        "`"
                            + name.replaceAll(
                                "^shiftcache_(operator_)?|_(bucket|count|sum|max)$", "")
                            + "`")
                .toList());
  }

  /** An alert on a misspelt name would run without an error, and never fire. */
  private static void everyAlertWatchesRealSeries(
      PrometheusServer prometheus, SoftAssertions softly) throws IOException, InterruptedException {
    Pattern selector = Pattern.compile("shiftcache_\\w+(\\{.*?})?");
    List<JsonNode> rules = prometheus.rules();
    assertThat(rules).isNotEmpty();
    for (JsonNode rule : rules) {
      String expression = rule.path("query").asText();
      softly.assertThatCode(() -> prometheus.history(expression)).doesNotThrowAnyException();
      for (String series :
          selector.matcher(expression).results().map(MatchResult::group).toList()) {
        softly
            .assertThat(prometheus.history(series))
            .as("%s: %s", rule.path("name"), series)
            .isNotEmpty();
      }
    }
  }
}

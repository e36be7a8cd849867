package io.shiftcache.operator.autoscale.decision;

import static io.shiftcache.operator.autoscale.decision.Estimate.NOT_ASKED;
import static io.shiftcache.operator.autoscale.decision.Policies.DELAY;
import static io.shiftcache.operator.autoscale.decision.Policies.WINDOW;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AutoscalerTest {
  private static final Duration TICK = Duration.ofSeconds(15);
  private static final Unusable DOWN = new Unusable(Reason.QUERY_FAILED, "connection refused");

  private Policy policy = Policies.DEFAULT;
  private Instant now = Instant.parse("2026-01-01T00:00:00Z");
  private History history = History.NONE.seeing(true, now.minus(WINDOW));

  @ParameterizedTest(name = "{0} pods at {1} become {2}: {3}")
  @CsvSource({
    "4, 0.70, 4, ON_TARGET",
    "4, 0.76, 4, ON_TARGET",
    "15, 0.64, 15, ON_TARGET",
    "4, 0.78, 5, RESIZE",
    "7, 0.90, 9, RESIZE",
    "3, 0.99, 6, RESIZE",
    "8, 0.99, 12, RESIZE",
    "15, 0.99, 16, RESIZE",
    "16, 0.99, 16, AT_MAXIMUM",
    "4, 0.30, 4, DELAYING_SCALE_DOWN",
    "2, 0.00, 2, AT_MINIMUM",
    "1, 0.00, 2, RESIZE",
    "20, 0.70, 16, RESIZE"
  })
  void answersOneWindow(int size, double utilization, int replicas, Reason reason) {
    assertThat(decide(size, cpu(utilization)))
        .extracting(Decision::replicas, Decision::reason)
        .containsExactly(replicas, reason);
  }

  @Test
  void shrinksToTheHighestAdviceOfTheDelay() {
    keep(8, cpu(0.2), DELAY.dividedBy(2));
    keep(8, cpu(0.55), TICK);
    assertThat(keep(8, cpu(0.2), DELAY.dividedBy(2).minus(TICK)).replicas()).isEqualTo(8);
    assertThat(decide(8, cpu(0.2)).replicas()).isEqualTo(7);
  }

  @Test
  void shrinksByAtMostOneStep() {
    assertThat(keep(8, cpu(0), DELAY.plus(TICK)).replicas()).isEqualTo(6);
  }

  @Test
  void oneBusyWindowRestartsTheDelay() {
    keep(8, cpu(0.2), DELAY);
    decide(8, cpu(0.7));
    assertThat(keep(8, cpu(0.2), DELAY).replicas()).isEqualTo(8);
  }

  @Test
  void neverGoesBelowTheNumberOfCopies() {
    policy = Policies.withCopies(3);
    assertThat(keep(4, cpu(0), DELAY.plus(TICK)).replicas()).isEqualTo(3);
  }

  @Test
  void shrinksOnlyAsFarAsTheWorkingSetFits() {
    assertThat(keep(4, new Load(0.1, 0, 0, 0, 0.5, NOT_ASKED), DELAY.plus(TICK)))
        .extracting(Decision::replicas, Decision::reason)
        .containsExactly(4, Reason.HELD_BY_WORKING_SET);
    assertThat(keep(4, new Load(0.1, 0, 0, 0, 0.4, NOT_ASKED), DELAY.plus(TICK)).replicas())
        .isEqualTo(3);
  }

  @Test
  void aFullCacheIsNoReasonToGrow() {
    assertThat(decide(4, new Load(0.7, 0, 0, 5000, 1, NOT_ASKED)).replicas()).isEqualTo(4);
  }

  @Test
  void growsWhenTheWorkingSetIsBeingEvicted() {
    policy = Policies.ALL_SIGNALS;
    assertThat(decide(4, new Load(0.1, 0, 0, 11, 0.9, NOT_ASKED)).replicas()).isEqualTo(5);
    assertThat(decide(4, new Load(0.1, 0, 0, 9, 0.9, NOT_ASKED)).replicas()).isEqualTo(4);
    assertThat(decide(4, new Load(0.1, 0, 0, 5000, 0.5, NOT_ASKED)).replicas()).isEqualTo(4);
  }

  @ParameterizedTest
  @CsvSource({"170e6, 7", "105e6, 4", "75e6, 4", "60e6, 3"})
  void followsNetworkBytesWhileTheWorkersIdle(double bytes, int replicas) {
    policy = Policies.ALL_SIGNALS;
    assertThat(keep(4, new Load(0.1, 0, bytes, 0, 0, NOT_ASKED), DELAY.plus(TICK)).replicas())
        .isEqualTo(replicas);
  }

  @Test
  void withoutACurveItSaysWhyAndGoesByTheOtherSignals() {
    policy = Policies.forHits(0.01, Policies.LIMITS);
    var missing = new Estimate.Missing("nobody reads");
    assertThat(keep(4, new Load(0.1, 0, 0, 5000, 1, missing), DELAY.plus(TICK)))
        .extracting(Decision::replicas, Decision::message)
        .containsExactly(
            4,
            "the working set would not fit in fewer pods (the hit ratio is left out, as nobody reads)");
    assertThat(decide(4, new Load(0.9, 0, 0, 0, 1, missing)).replicas()).isEqualTo(6);
    assertThat(keep(4, new Load(0, 0, 0, 0, 0, missing), DELAY.plus(TICK)).replicas()).isEqualTo(2);
  }

  @Test
  void theHighestSignalWinsAndAllAreReported() {
    policy = Policies.ALL_SIGNALS;
    Decision decision = decide(4, new Load(0.8, 1700, 0, 2, 0.25, NOT_ASKED));
    assertThat(decision.replicas()).isEqualTo(7);
    assertThat(decision.advice().numbers())
        .isEqualTo(
            "utilization 80% (target 70%), 1700 requests/s per pod (target 1000), 0.0 MB/s per pod (target 100.0), 2.0 recent evictions/s per pod (limit 10), working set 25% of memory");
  }

  @Test
  void ignoresEveryWindowThatOverlapsAHandover() {
    history = history.seeing(false, now);
    assertThat(keep(4, cpu(0.9), DELAY).reason()).isEqualTo(Reason.SETTLING);
    history = history.seeing(true, now);
    assertThat(keep(4, cpu(0.9), WINDOW).reason()).isEqualTo(Reason.SETTLING);
    assertThat(decide(4, cpu(0.9)).replicas()).isEqualTo(6);
  }

  @Test
  void holdsWithoutMetricsAndSaysWhy() {
    keep(8, cpu(0), DELAY);
    assertThat(keep(8, DOWN, DELAY))
        .extracting(Decision::replicas, Decision::reason, Decision::message)
        .containsExactly(8, Reason.QUERY_FAILED, "connection refused");
  }

  @Test
  void timeWithoutMetricsIsNotALull() {
    decide(8, cpu(0));
    keep(8, DOWN, DELAY);
    assertThat(keep(8, cpu(0), DELAY).replicas()).isEqualTo(8);
  }

  @Test
  void aGapThatTheNextWindowCoversDoesNotRestartTheDelay() {
    keep(8, cpu(0), DELAY.minus(TICK));
    decide(8, DOWN);
    assertThat(decide(8, cpu(0)).replicas()).isEqualTo(6);
  }

  @Test
  void steadyLoadLeavesNothingNewToStore() {
    History before = history;
    assertThat(keep(4, cpu(0.72), DELAY).history()).isEqualTo(before);
  }

  private static Load cpu(double utilization) {
    return new Load(utilization, 0, 0, 0, 0, NOT_ASKED);
  }

  private Decision keep(int size, Observation observation, Duration time) {
    Instant end = now.plus(time);
    Decision decision;
    do {
      decision = decide(size, observation);
    } while (now.isBefore(end));
    return decision;
  }

  private Decision decide(int size, Observation observation) {
    Decision decision = new Autoscaler(policy).decide(size, observation, history, now);
    history = decision.history();
    now = now.plus(TICK);
    return decision;
  }
}

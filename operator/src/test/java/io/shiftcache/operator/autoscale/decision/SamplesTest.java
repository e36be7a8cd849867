package io.shiftcache.operator.autoscale.decision;

import static io.shiftcache.operator.autoscale.decision.Estimate.NOT_ASKED;
import static org.assertj.core.api.Assertions.assertThat;

import io.shiftcache.placement.HitRatioCurve;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class SamplesTest {
  private final Map<Signal, Map<String, Double>> values = new EnumMap<>(Signal.class);

  SamplesTest() {
    put(Signal.SAMPLE_AGE, 5, 60);
    put(Signal.USABLE_CORES, 2, 2);
    put(Signal.BUSY_CORES, 0.5, 1.5);
    put(Signal.MEMORY_LIMIT, 1000, 1000);
    put(Signal.WORKING_SET, 100, 400);
    put(Signal.REQUESTS, 10, 30);
    put(Signal.RECENT_EVICTIONS, 0, 6);
    put(Signal.NETWORK_BYTES, 100, 300);
  }

  @Test
  void averagesOverTheClustersPodsAndNoOthers() {
    values.get(Signal.BUSY_CORES).put("c-2", Double.NaN);
    assertThat(observe(Policies.ALL_SIGNALS)).isEqualTo(new Load(0.5, 20, 200, 3, 0.25, NOT_ASKED));
  }

  @Test
  void backupsCountTowardsTheWorkingSet() {
    assertThat(observe(Policies.withCopies(2)))
        .isEqualTo(new Load(0.5, 20, 200, 3, 0.5, NOT_ASKED));
  }

  @Test
  void anEmptyAnswerIsNotAnIdleCluster() {
    values.clear();
    assertThat(observe(Policies.DEFAULT)).hasFieldOrPropertyWithValue("reason", Reason.NO_METRICS);
  }

  @ParameterizedTest
  @MethodSource("needed")
  void oneMissingFigureSpoilsTheAnswer(Signal signal) {
    values.get(signal).remove("c-1");
    assertThat(observe(Policies.ALL_SIGNALS))
        .isEqualTo(
            new Unusable(
                Reason.PARTIAL_METRICS, "Prometheus has no " + signal.inWords() + " for c-1"));
  }

  @Test
  void signalsThatThePolicyIgnoresMayBeMissing() {
    values.remove(Signal.REQUESTS);
    values.remove(Signal.RECENT_EVICTIONS);
    assertThat(observe(Policies.DEFAULT)).isInstanceOf(Load.class);
  }

  @ParameterizedTest
  @CsvSource({
    "BUSY_CORES, NaN, INVALID_METRICS",
    "BUSY_CORES, Infinity, INVALID_METRICS",
    "WAITING_WORKERS, NaN, INVALID_METRICS",
    "WORKING_SET, -1, INVALID_METRICS",
    "USABLE_CORES, 0, INVALID_METRICS",
    "MEMORY_LIMIT, 0, INVALID_METRICS",
    "SAMPLE_AGE, 91, STALE_METRICS"
  })
  void rejectsAbsurdAndOldFigures(Signal signal, double value, Reason reason) {
    values.computeIfAbsent(signal, _ -> new HashMap<>()).put("c-0", value);
    assertThat(observe(Policies.DEFAULT)).hasFieldOrPropertyWithValue("reason", reason);
  }

  @Test
  void namesOnlyAFewPods() {
    var pods = List.of("c-0", "c-1", "c-2", "c-3", "c-4", "c-5", "c-6");
    assertThat(new Samples(values).observe(pods, Policies.DEFAULT))
        .hasFieldOrPropertyWithValue(
            "message", "Prometheus has no sample age for c-2, c-3, c-4 and 2 more");
  }

  @ParameterizedTest(name = "{0} workers, {1} cores, {2} busy, {3} waiting: {4}")
  @CsvSource({
    "2, 2, 0.25, 1.75, 1", // Starved.
    "2, 2, 0.25, 0.25, 0.25",
    "4, 1, 0.5, 1, 0.5", // The workers queue behind each other.
    "4, 1, 0.25, 3.75, 1"
  })
  void waitingForACoreIsBeingBusy(
      int workers, double cores, double busy, double waiting, double utilization) {
    put(Signal.WORKERS, workers, workers);
    put(Signal.USABLE_CORES, cores, cores);
    put(Signal.BUSY_CORES, busy, busy);
    put(Signal.WAITING_WORKERS, waiting, waiting);
    assertThat(observe(Policies.DEFAULT)).hasFieldOrPropertyWithValue("utilization", utilization);
  }

  @Test
  void theCurveWeighsEachPodByItsReads() {
    estimates(3000, 1000);
    assertThat(estimate())
        .isEqualTo(
            new Estimate.Known(
                new HitRatioCurve(List.of(0.25, 0.4375, 0.625, 0.8125, 1.0)), 120 * (750 + 500)));
  }

  @Test
  void thereIsNoCurveFromFewReadsOrFromSomeOfThePods() {
    estimates(3, 1);
    assertThat(estimate())
        .isEqualTo(new Estimate.Missing("a window has too few reads to judge by"));
    estimates(3000, 1000);
    put(Signal.SAMPLING_RATIO, 0.0001, 0.0001);
    assertThat(estimate())
        .isEqualTo(new Estimate.Missing("a window has too few reads to judge by"));
    values.get(Signal.HITS_AT_TWICE).remove("c-1");
    assertThat(estimate())
        .isEqualTo(new Estimate.Missing("Prometheus has no estimated hits for c-1"));
  }

  static Set<Signal> needed() {
    return Signal.neededBy(Policies.ALL_SIGNALS);
  }

  /** The first pod's hits rise from none to all, and the second always hits. */
  private void estimates(double firstReads, double secondReads) {
    put(Signal.SAMPLING_RATIO, 0.25, 0.5);
    put(Signal.ESTIMATED_READS, firstReads, secondReads);
    Signal.HITS.forEach(hits -> put(hits, firstReads * Signal.HITS.indexOf(hits) / 4, secondReads));
  }

  private Estimate estimate() {
    return ((Load) observe(Policies.forHits(0.01, Policies.LIMITS))).estimate();
  }

  private void put(Signal signal, double first, double second) {
    values.put(signal, new HashMap<>(Map.of("c-0", first, "c-1", second)));
  }

  private Observation observe(Policy policy) {
    return new Samples(values).observe(List.of("c-0", "c-1"), policy);
  }
}

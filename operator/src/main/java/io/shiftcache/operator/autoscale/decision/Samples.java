package io.shiftcache.operator.autoscale.decision;

import static java.util.stream.Collectors.joining;

import io.shiftcache.placement.HitRatioCurve;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** Figures as they were collected, by signal and pod name: possibly incomplete, old or absurd. */
public record Samples(Map<Signal, Map<String, Double>> values) {
  private static final int PODS_NAMED = 3;
  private static final int MIN_SAMPLED_READS = 100;

  /**
   * The load on exactly these pods. It takes every needed figure of every pod: a mean over the pods
   * that answered would leave out the one that is too busy to.
   */
  public Observation observe(List<String> pods, Policy policy) {
    var needed = Signal.neededBy(policy);
    if (needed.stream().allMatch(signal -> pods.stream().noneMatch(of(signal)::containsKey))) {
      return new Unusable(Reason.NO_METRICS, "Prometheus has no metrics for this cluster's pods");
    }
    for (Signal signal : Signal.usedBy(policy)) {
      String missing = name(pods, pod -> !of(signal).containsKey(pod));
      if (!missing.isEmpty() && needed.contains(signal)) {
        return new Unusable(
            Reason.PARTIAL_METRICS, "Prometheus has no " + signal.inWords() + " for " + missing);
      }
      String absurd =
          name(pods, pod -> of(signal).containsKey(pod) && !signal.isPlausible(value(signal, pod)));
      if (!absurd.isEmpty()) {
        return new Unusable(
            Reason.INVALID_METRICS,
            "Prometheus has no usable number for the " + signal.inWords() + " of " + absurd);
      }
    }
    // Samples are up to one scrape interval old, and an interval may be half the window.
    long maxAge = policy.window().toSeconds() * 3 / 4;
    String stale = name(pods, pod -> value(Signal.SAMPLE_AGE, pod) > maxAge);
    if (!stale.isEmpty()) {
      return new Unusable(
          Reason.STALE_METRICS, "the samples of " + stale + " are more than " + maxAge + " s old");
    }
    return new Load(
        pods.stream().mapToDouble(this::takenCores).sum() / sum(Signal.USABLE_CORES, pods),
        sum(Signal.REQUESTS, pods) / pods.size(),
        sum(Signal.NETWORK_BYTES, pods) / pods.size(),
        sum(Signal.RECENT_EVICTIONS, pods) / pods.size(),
        sum(Signal.WORKING_SET, pods) * policy.copies() / sum(Signal.MEMORY_LIMIT, pods),
        policy.targets().hitRatioGain().isPresent()
            ? estimate(pods, policy.window())
            : Estimate.NOT_ASKED);
  }

  /**
   * A pod is as busy as its CPU time says, or as the part of the time in which its workers had
   * work, with a core or waiting for one. Adding the waits to the CPU time would instead count a
   * core once for each worker that queues for it.
   */
  private double takenCores(String pod) {
    double busy = value(Signal.BUSY_CORES, pod);
    double workers = value(Signal.WORKERS, pod);
    double occupied = workers == 0 ? 0 : (busy + value(Signal.WAITING_WORKERS, pod)) / workers;
    return Math.max(busy, Math.min(1, occupied) * value(Signal.USABLE_CORES, pod));
  }

  private Estimate estimate(List<String> pods, Duration window) {
    String lacking = name(pods, pod -> !hasEstimates(pod));
    if (!lacking.isEmpty()) {
      return new Estimate.Missing("Prometheus has no estimated hits for " + lacking);
    }
    double seconds = window.toSeconds();
    List<Double> hits = Signal.HITS.stream().map(signal -> seconds * sum(signal, pods)).toList();
    double samples =
        seconds
            * pods.stream()
                .mapToDouble(
                    pod -> value(Signal.ESTIMATED_READS, pod) * value(Signal.SAMPLING_RATIO, pod))
                .sum();
    return HitRatioCurve.of(seconds * sum(Signal.ESTIMATED_READS, pods), hits)
        .filter(_ -> samples >= MIN_SAMPLED_READS)
        .<Estimate>map(curve -> new Estimate.Known(curve, samples))
        .orElse(new Estimate.Missing("a window has too few reads to judge by"));
  }

  private boolean hasEstimates(String pod) {
    return of(Signal.ESTIMATED_READS).containsKey(pod)
        && of(Signal.SAMPLING_RATIO).containsKey(pod)
        && Signal.HITS.stream().allMatch(signal -> of(signal).containsKey(pod));
  }

  private Map<String, Double> of(Signal signal) {
    return values.getOrDefault(signal, Map.of());
  }

  private double value(Signal signal, String pod) {
    return of(signal).getOrDefault(pod, 0.0);
  }

  private double sum(Signal signal, List<String> pods) {
    return pods.stream().mapToDouble(pod -> value(signal, pod)).sum();
  }

  private static String name(List<String> pods, Predicate<String> which) {
    List<String> found = pods.stream().filter(which).toList();
    String named = found.stream().limit(PODS_NAMED).collect(joining(", "));
    return found.size() > PODS_NAMED
        ? named + " and " + (found.size() - PODS_NAMED) + " more"
        : named;
  }
}

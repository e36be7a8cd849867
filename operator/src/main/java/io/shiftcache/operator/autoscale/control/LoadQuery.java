package io.shiftcache.operator.autoscale.control;

import static java.util.stream.Collectors.joining;

import io.shiftcache.operator.autoscale.decision.Observation;
import io.shiftcache.operator.autoscale.decision.Policy;
import io.shiftcache.operator.autoscale.decision.Reason;
import io.shiftcache.operator.autoscale.decision.Samples;
import io.shiftcache.operator.autoscale.decision.Signal;
import io.shiftcache.operator.autoscale.decision.Unusable;
import io.shiftcache.placement.HitRatioCurve;
import java.io.IOException;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * One question to Prometheus: every signal of every pod of a cluster, at one instant.
 *
 * <p>It selects by {@code namespace} and {@code pod}, the two labels that annotation-based scraping
 * and a PodMonitor have in common. A pod that both scrape counts once.
 */
public record LoadQuery(String namespace, String name, int size, Policy policy) {
  private static final int MAX_MESSAGE_LENGTH = 200;

  Observation ask(Prometheus prometheus) {
    try {
      return read(prometheus.query(expression(prometheus.labels())));
    } catch (IOException e) {
      return new Unusable(
          Reason.QUERY_FAILED, line("the query to Prometheus failed: " + e.getMessage()));
    } catch (InterruptedException _) {
      Thread.currentThread().interrupt();
      return new Unusable(Reason.QUERY_FAILED, "the query to Prometheus was interrupted");
    }
  }

  String expression(Map<String, String> labels) {
    String selector = selector(labels);
    return Signal.usedBy(policy).stream()
        .map(
            signal ->
                "label_replace(%s, \"signal\", \"%s\", \"\", \"\")"
                    .formatted(expression(signal, selector), signal))
        .collect(joining(" or "));
  }

  private String expression(Signal signal, String of) {
    return switch (signal) {
      case SAMPLE_AGE -> "min by (pod) (time() - timestamp(shiftcache_workers" + of + "))";
      case USABLE_CORES ->
          "(%s < %s or %2$s)".formatted(gauge("workers", of), gauge("cpu_limit_cores", of));
      case BUSY_CORES ->
          "sum by (pod) (" + rate("worker_busy_seconds_total", of, "pod, worker") + ")";
      case MEMORY_LIMIT -> gauge("memory_limit_bytes", of);
      case WORKING_SET -> gauge("working_set_bytes", of);
      case REQUESTS -> "sum by (pod) (" + rate("commands_total", of, "pod, command") + ")";
      case RECENT_EVICTIONS -> rate("evictions_recent_total", of, "pod");
      case NETWORK_BYTES -> rate("network_bytes_total", of, "pod"); // The busier direction.
      case WORKERS -> gauge("workers", of);
      case WAITING_WORKERS ->
          "sum by (pod) (" + rate("worker_waiting_seconds_total", of, "pod, worker") + ")";
      case SAMPLING_RATIO -> gauge("estimate_sampling_ratio", of);
      case ESTIMATED_READS -> rate("estimated_reads_total", of, "pod");
      case HITS_AT_A_QUARTER,
          HITS_AT_A_HALF,
          HITS_AT_THIS_SIZE,
          HITS_AT_TWICE,
          HITS_AT_FOUR_TIMES -> {
        String scale = HitRatioCurve.SCALES.get(Signal.HITS.indexOf(signal));
        yield rate(
            "estimated_hits_total", "{scale=" + quote(scale) + ", " + of.substring(1), "pod");
      }
    };
  }

  private static String gauge(String metric, String selector) {
    return "max by (pod) (shiftcache_" + metric + selector + ")";
  }

  private String rate(String metric, String selector, String by) {
    return "max by (%s) (rate(shiftcache_%s%s[%ds]))"
        .formatted(by, metric, selector, policy.window().toSeconds());
  }

  private String selector(Map<String, String> labels) {
    String pods = name.replaceAll("[\\\\.+*?()|\\[\\]{}^$]", "\\\\$0") + "-[0-9]+";
    String more =
        labels.entrySet().stream()
            .map(label -> ", " + label.getKey() + "=" + quote(label.getValue()))
            .collect(joining());
    return "{namespace=" + quote(namespace) + ", pod=~" + quote(pods) + more + "}";
  }

  private static String quote(String text) {
    return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n") + '"';
  }

  private Observation read(Prometheus.Answer answer) {
    if (!answer.warnings().isEmpty()) {
      return new Unusable(
          Reason.PARTIAL_METRICS, line("Prometheus warns: " + answer.warnings().getFirst()));
    }
    Map<Signal, Map<String, Double>> values = new EnumMap<>(Signal.class);
    for (Signal signal : Signal.values()) {
      Map<String, Double> byPod = new HashMap<>();
      answer.series().stream()
          .filter(series -> signal.name().equals(series.labels().get("signal")))
          .forEach(series -> byPod.put(series.labels().getOrDefault("pod", ""), series.value()));
      values.put(signal, byPod);
    }
    List<String> pods = IntStream.range(0, size).mapToObj(ordinal -> name + "-" + ordinal).toList();
    return new Samples(values).observe(pods, policy);
  }

  /** A server's words, made fit for a condition. */
  private static String line(String text) {
    String line = text.replaceAll("\\p{Cntrl}+", " ");
    return line.length() > MAX_MESSAGE_LENGTH
        ? line.substring(0, MAX_MESSAGE_LENGTH) + "..."
        : line;
  }
}

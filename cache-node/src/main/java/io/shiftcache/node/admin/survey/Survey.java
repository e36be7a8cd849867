package io.shiftcache.node.admin.survey;

import io.shiftcache.node.admin.survey.Answers.Question;
import io.shiftcache.placement.HitRatioCurve;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The figures of a cache's nodes, from two scrapes of each, and the advice that they add up to. */
public record Survey<N>(Map<N, Figures> figures, Map<N, IOException> failures, SizeAdvice advice) {
  private static final Duration GLANCE = Duration.ofSeconds(1);
  private static final Scrape START = new Scrape(Map.of(), 0);
  private static final String ESTIMATED_READS = "estimated_reads_total";

  /**
   * Measures everything over the window. Without one, it measures the load over a second, and
   * counts reads since each node's start, as a second has too few.
   */
  public static <N> Survey<N> take(
      Collection<N> nodes, Question<N, Scrape> scrape, @Nullable Duration window)
      throws InterruptedIOException {
    Answers<N, Scrape> first = Answers.of(nodes, scrape);
    if (!first.given().isEmpty()) {
      pause(window == null ? GLANCE : window);
    }
    return of(first, Answers.of(first.given().keySet(), scrape), /* sinceStart= */ window == null);
  }

  static <N> Survey<N> of(Answers<N, Scrape> first, Answers<N, Scrape> last, boolean sinceStart) {
    Map<N, Figures> figures = new LinkedHashMap<>();
    Map<String, Double> estimates = new HashMap<>();
    first
        .given()
        .forEach(
            (node, earlier) -> {
              Scrape later = last.given().get(node);
              if (later != null) {
                Scrape base = sinceStart ? START : earlier;
                figures.put(node, Figures.between(base, earlier, later));
                later.series().keySet().stream()
                    .filter(name -> name.startsWith("estimated_"))
                    .forEach(
                        name -> estimates.merge(name, later.increase(name, base), Double::sum));
              }
            });
    Map<N, IOException> failures = new LinkedHashMap<>(first.failures());
    failures.putAll(last.failures());
    return new Survey<>(figures, failures, advice(estimates, figures.size()));
  }

  /** The sum over the nodes that answered, if any did. */
  public Optional<Figures> total() {
    return figures.values().stream().reduce(Figures::plus);
  }

  private static SizeAdvice advice(Map<String, Double> estimates, int answered) {
    Double reads = estimates.get(ESTIMATED_READS);
    if (reads == null) {
      return SizeAdvice.none(
          answered == 0 ? "there are no figures" : "this release makes no estimates");
    }
    List<Double> hits =
        HitRatioCurve.SCALES.stream()
            .map(scale -> "estimated_hits_total{scale=\"" + scale + "\"}")
            .map(name -> estimates.getOrDefault(name, 0.0))
            .toList();
    return HitRatioCurve.of(reads, hits)
        .map(SizeAdvice::of)
        .orElse(SizeAdvice.none("there have been too few reads"));
  }

  private static void pause(Duration time) throws InterruptedIOException {
    try {
      Thread.sleep(time);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted");
    }
  }
}

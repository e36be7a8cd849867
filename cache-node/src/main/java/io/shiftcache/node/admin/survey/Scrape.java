package io.shiftcache.node.admin.survey;

import io.shiftcache.node.admin.AdminClient;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A node's metrics at one moment. Every release has them, and they need no secret.
 *
 * @param series by name and labels, without {@code shiftcache_}
 * @param nanos when they arrived
 */
public record Scrape(Map<String, Double> series, long nanos) {
  private static final Pattern SAMPLE =
      Pattern.compile("shiftcache_(\\S+) (\\d+(?:\\.\\d+)?(?:[eE][-+]?\\d+)?)");

  public static Scrape of(InetSocketAddress adminPort, Duration timeout) throws IOException {
    String text = AdminClient.metrics(adminPort, timeout);
    return parse(text, System.nanoTime());
  }

  static Scrape parse(String text, long nanos) throws IOException {
    Map<String, Double> series = new HashMap<>();
    text.lines()
        .map(SAMPLE::matcher)
        .filter(Matcher::matches)
        .forEach(sample -> series.put(sample.group(1), Double.valueOf(sample.group(2))));
    if (!series.containsKey("workers")) {
      throw new IOException("its metrics are not those of a Shiftcache node");
    }
    return new Scrape(series, nanos);
  }

  /** One series, or the sum of all that have this name. Zero if there is none. */
  double sum(String name) {
    return series.entrySet().stream()
        .filter(each -> each.getKey().equals(name) || each.getKey().startsWith(name + "{"))
        .mapToDouble(Map.Entry::getValue)
        .sum();
  }

  /** How far a counter has risen. As in Prometheus, one that fell has started again from zero. */
  double increase(String name, Scrape earlier) {
    double now = sum(name);
    double before = earlier.sum(name);
    return now < before ? now : now - before;
  }
}

package io.shiftcache.node.cli.importer;

import io.shiftcache.node.admin.KeyText;
import io.shiftcache.node.cli.importer.Outcome.Kind;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The counts of an import, which all its threads share. */
final class Progress {
  private final Map<Outcome, Long> counts = new EnumMap<>(Outcome.class);
  private final Map<Outcome, String> firstKeys = new EnumMap<>(Outcome.class);
  private long listed;
  private int unfinishedSources;

  synchronized void addListed() {
    listed++;
  }

  synchronized void add(Outcome outcome, String key) {
    counts.merge(outcome, 1L, Long::sum);
    if (outcome.kind == Kind.FAILED) {
      firstKeys.putIfAbsent(outcome, key);
    }
  }

  synchronized void addUnreached(long keys) {
    if (keys > 0) {
      counts.merge(Outcome.UNREACHED, keys, Long::sum);
    }
  }

  synchronized void addUnfinishedSource() {
    unfinishedSources++;
  }

  synchronized boolean isFlawless() {
    return count(Kind.FAILED) == 0 && unfinishedSources == 0;
  }

  synchronized String line() {
    long done = counts.values().stream().mapToLong(Long::longValue).sum();
    return done + " of " + listed + " keys: " + totals();
  }

  /** A line for each reason to skip or fail, and then the totals. */
  synchronized List<String> summary() {
    List<String> lines = new ArrayList<>();
    counts.forEach(
        (outcome, count) -> {
          String key = firstKeys.get(outcome);
          String example = key == null ? "" : ", such as " + KeyText.escape(key);
          if (outcome.kind != Kind.COPIED) {
            lines.add(name(outcome.kind) + " " + count + ": " + outcome.reason + example);
          }
        });
    lines.add(
        totals() + (unfinishedSources == 0 ? "" : "; unfinished sources: " + unfinishedSources));
    return lines;
  }

  private String totals() {
    return "copied %d, skipped %d, failed %d"
        .formatted(count(Kind.COPIED), count(Kind.SKIPPED), count(Kind.FAILED));
  }

  private long count(Kind kind) {
    return counts.entrySet().stream()
        .filter(entry -> entry.getKey().kind == kind)
        .mapToLong(Map.Entry::getValue)
        .sum();
  }

  private static String name(Kind kind) {
    return kind.name().toLowerCase(Locale.ROOT);
  }
}

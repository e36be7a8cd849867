package io.shiftcache.node.cli;

import static java.util.Comparator.comparingLong;

import io.shiftcache.node.admin.HotKeyLine;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;

/** The busiest keys of several nodes, here and in the kubectl plugin. */
public record HotKeyRanking(List<Entry> byRequests, List<Entry> byBytes) {
  /** A key, and the node that owns it. */
  public record Entry(String node, HotKeyLine line) {}

  public static HotKeyRanking of(Map<String, List<HotKeyLine>> byNode, int top) {
    List<Entry> all = new ArrayList<>();
    byNode.forEach((node, lines) -> lines.forEach(line -> all.add(new Entry(node, line))));
    return new HotKeyRanking(
        highest(all, HotKeyLine::requestsPerSecond, top),
        highest(all, HotKeyLine::bytesPerSecond, top));
  }

  /** Two tables, in which the nodes' column has this heading. */
  public String describe(String heading) {
    return byRequests.isEmpty()
        ? "No key is busy."
        : "By requests\n" + table(byRequests, heading) + "\n\nBy bytes\n" + table(byBytes, heading);
  }

  private static List<Entry> highest(List<Entry> all, ToLongFunction<HotKeyLine> measure, int top) {
    return all.stream()
        .sorted(comparingLong((Entry entry) -> measure.applyAsLong(entry.line())).reversed())
        .limit(top)
        .toList();
  }

  private static Table table(List<Entry> entries, String heading) {
    Table table = new Table("REQUESTS/S", "BYTES/S", heading, "COPIES", "KEY");
    for (Entry entry : entries) {
      HotKeyLine line = entry.line();
      table.add(
          line.requestsPerSecond(),
          Units.format(line.bytesPerSecond()),
          entry.node(),
          line.copies(),
          line.key());
    }
    return table;
  }
}

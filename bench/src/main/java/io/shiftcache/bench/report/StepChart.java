package io.shiftcache.bench.report;

import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;

/**
 * Two contenders across the steps of one measure, such as value sizes. The figures span orders of
 * magnitude, so each pair of columns is scaled to the second contender and labelled with its own.
 */
final class StepChart {
  private static final int WIDTH = 760;
  private static final int HEIGHT = 360;
  private static final int LEFT = 52;
  private static final int RIGHT = WIDTH - 16;
  private static final int TOP = 96;
  private static final int BASE = HEIGHT - 62;
  private static final int COLUMN = 48;
  private static final String OURS = Svg.OURS;
  private static final String THEIRS = "#b8bec6";
  private static final String MIDDLE = "text-anchor=\"middle\"";

  /** One step's results. */
  private record Pair(String step, Report.Cell ours, Report.Cell theirs) {
    double ratio() {
      return ours.median() / theirs.median();
    }

    double highest() {
      return Math.max(Collections.max(ours.samples()), Collections.max(theirs.samples()))
          / theirs.median();
    }
  }

  private final StringBuilder shapes = new StringBuilder();
  private final double pixelsPerUnit;

  private StepChart(double highest) {
    pixelsPerUnit = (BASE - TOP) / highest;
  }

  static boolean suits(Report.Table table) {
    return table.contenders().size() == 2 && table.rows().stream().anyMatch(StepChart::isPair);
  }

  /** A contender is named with its version if {@code setup} has one. */
  static String of(Report.Table table, Map<String, String> setup) {
    String ours = table.contenders().getFirst();
    String theirs = table.contenders().getLast();
    List<Report.Row> rows = table.rows().stream().filter(StepChart::isPair).toList();
    List<Pair> pairs =
        rows.stream()
            .map(
                row ->
                    new Pair(
                        Objects.requireNonNull(row.step()),
                        Objects.requireNonNull(row.cells().get(ours)),
                        Objects.requireNonNull(row.cells().get(theirs))))
            .toList();
    double highest = pairs.stream().mapToDouble(Pair::highest).max().orElseThrow();
    String peer = setup.getOrDefault(theirs, theirs);
    String measure = rows.getFirst().measure();
    String doubt = table.faults().isEmpty() ? "" : " (with faults)";

    var chart = new StepChart(highest);
    chart.text(
        16,
        28,
        "font-size=\"16\" font-weight=\"bold\"",
        "%s%s, relative to %s%s"
            .formatted(
                measure.substring(0, 1).toUpperCase(Locale.ROOT),
                measure.substring(1),
                peer,
                doubt));
    chart.text(16, 48, "fill=\"#555\"", table.description() + " Higher is better.");
    chart.legend(16, OURS, ours);
    chart.legend(120, THEIRS, peer);
    chart.grid(highest);
    for (int i = 0; i < pairs.size(); i++) {
      chart.pair(LEFT + (RIGHT - LEFT) * (2 * i + 1) / (2 * pairs.size()), pairs.get(i));
    }
    return Svg.document(WIDTH, HEIGHT, chart.shapes);
  }

  private static boolean isPair(Report.Row row) {
    return row.step() != null
        && row.cells().size() == 2
        && row.cells().values().stream().allMatch(cell -> cell.median() > 0);
  }

  private void legend(int x, String colour, String name) {
    shapes.append(Svg.rectangle(x, 60, 12, 12, colour));
    text(x + 18, 71, "fill=\"#222\"", name);
  }

  private void grid(double highest) {
    double gap = Math.ceil(highest / 1.5) / 4;
    for (int line = 0; line * gap <= highest; line++) {
      long y = y(line * gap);
      shapes.append(Svg.path("M%d %dH%d".formatted(LEFT, y, RIGHT), "#e3e6ea"));
      text(
          LEFT - 6, y + 4, "text-anchor=\"end\" font-size=\"11\" fill=\"#555\"", times(line * gap));
    }
  }

  private void pair(int centre, Pair pair) {
    double unit = pair.theirs().median();
    column(centre - COLUMN - 1, pair.ours(), unit, OURS, "white");
    column(centre + 1, pair.theirs(), unit, THEIRS, "#222");
    text(centre, BASE + 22, MIDDLE + " font-size=\"14\"", pair.step());
    text(
        centre,
        BASE + 44,
        MIDDLE + " font-size=\"15\" font-weight=\"bold\" fill=\"" + OURS + "\"",
        times(pair.ratio()));
  }

  /** The line through its top is the range of the rounds. */
  private void column(int x, Report.Cell cell, double unit, String colour, String ink) {
    long top = y(cell.median() / unit);
    int middle = x + COLUMN / 2;
    shapes.append(Svg.rectangle(x, top, COLUMN, BASE - top, colour));
    shapes.append(
        Svg.path(
            "M%d %dV%d"
                .formatted(
                    middle,
                    y(Collections.min(cell.samples()) / unit),
                    y(Collections.max(cell.samples()) / unit)),
            "#222"));
    text(
        middle,
        BASE - 7,
        MIDDLE + " font-size=\"10\" fill=\"" + ink + "\"",
        Report.format(cell.median()));
  }

  private long y(double ratio) {
    return BASE - Math.round(ratio * pixelsPerUnit);
  }

  private void text(long x, long y, String style, String words) {
    shapes.append(Svg.text(x, y, style, words));
  }

  private static String times(double ratio) {
    return String.format(Locale.ROOT, "%.2f×", ratio);
  }
}

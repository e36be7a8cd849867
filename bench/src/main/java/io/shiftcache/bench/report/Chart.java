package io.shiftcache.bench.report;

import java.util.Collections;

/** The headline measures as bars from zero, with a line across each for the range of its rounds. */
final class Chart {
  private static final int WIDTH = 760;
  private static final int BAR_LEFT = 210;
  private static final int BAR_WIDTH = 450;
  private static final int LINE = 20;

  private final StringBuilder shapes = new StringBuilder();
  private int y = 10;

  private Chart() {}

  static String of(Report report) {
    var chart = new Chart();
    for (Report.Table table : report.scenarios()) {
      table.rows().stream().filter(Report.Row::charted).forEach(row -> chart.panel(table, row));
    }
    return Svg.document(WIDTH, chart.y, chart.shapes);
  }

  private void panel(Report.Table table, Report.Row row) {
    String doubt = table.faults().isEmpty() ? "" : " (with faults)";
    text(10, "font-weight=\"bold\"", table.name() + ": " + row.title() + doubt);
    y += LINE;
    double most =
        row.cells().values().stream()
            .mapToDouble(cell -> Collections.max(cell.samples()))
            .max()
            .orElse(0);
    double scale = most > 0 ? BAR_WIDTH / most : 0;
    row.cells()
        .forEach(
            (name, cell) -> bar(name, cell, scale, name.equals(table.contenders().getFirst())));
    y += LINE / 2;
  }

  private void bar(String name, Report.Cell cell, double scale, boolean isFirst) {
    long low = Math.max(0, Math.round(Collections.min(cell.samples()) * scale));
    long high = Math.max(0, Math.round(Collections.max(cell.samples()) * scale));
    long length = Math.max(0, Math.round(cell.median() * scale));
    text(BAR_LEFT - 8, "text-anchor=\"end\"", name);
    shapes.append(Svg.rectangle(BAR_LEFT, y + 2, length, 16, isFirst ? Svg.OURS : "#b8bec6"));
    shapes.append(Svg.path("M%d %dh%d".formatted(BAR_LEFT + low, y + 10, high - low), "black"));
    text(BAR_LEFT + high + 6, "text-anchor=\"start\"", Report.format(cell.median()));
    y += LINE;
  }

  private void text(long x, String style, String words) {
    shapes.append(Svg.text(x, y + 15, style, words));
  }
}

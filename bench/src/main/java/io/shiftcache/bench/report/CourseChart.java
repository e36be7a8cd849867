package io.shiftcache.bench.report;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Two contenders' hit ratios over time, with a band for each thing that was done to them. */
final class CourseChart {
  private static final int WIDTH = 760;
  private static final int HEIGHT = 346;
  private static final int LEFT = 52;
  private static final int RIGHT = WIDTH - 16;
  private static final int TOP = 112;
  private static final int BASE = 312;
  private static final int BAND_TOP = TOP - 26;
  private static final String THEIRS = "#7d858f";
  private static final String SCALE = " font-size=\"11\" fill=\"#555\"";

  private final StringBuilder shapes = new StringBuilder();
  private final int seconds;

  /** The lowest line of the grid, a multiple of ten. */
  private final int floorPercent;

  private CourseChart(List<List<Double>> series) {
    seconds = series.stream().mapToInt(List::size).max().orElseThrow();
    double lowest = series.stream().flatMap(List::stream).min(Double::compare).orElse(0.0);
    floorPercent = Math.min(90, 10 * (int) Math.floor(lowest * 10));
  }

  /** A contender is named with its version if {@code setup} has one. */
  static String of(Report.Table table, Map<String, String> setup) {
    Report.Course course = requireNonNull(table.course());
    String ours = table.contenders().getFirst();
    String theirs = table.contenders().getLast();
    List<Double> ourRatios = requireNonNull(course.hitRatios().get(ours));
    List<Double> theirRatios = requireNonNull(course.hitRatios().get(theirs));
    String doubt = table.faults().isEmpty() ? "" : " (with faults)";

    var chart = new CourseChart(List.of(ourRatios, theirRatios));
    chart.text(
        16,
        28,
        "font-size=\"16\" font-weight=\"bold\"",
        "Hit ratio through a rollout and a resize" + doubt);
    chart.text(16, 48, "fill=\"#555\"", table.description());
    chart.legend(16, Svg.OURS, ours);
    chart.legend(120, THEIRS, setup.getOrDefault(theirs, theirs) + ", sharded by its clients");
    course.phases().forEach(chart::band);
    chart.grid();
    chart.curve(theirRatios, THEIRS);
    chart.curve(ourRatios, Svg.OURS);
    return Svg.document(WIDTH, HEIGHT, chart.shapes);
  }

  private void legend(int x, String colour, String name) {
    shapes.append(Svg.rectangle(x, 65, 14, 3, colour));
    text(x + 20, 71, "fill=\"#222\"", name);
  }

  private void band(Report.Phase phase) {
    long from = x(phase.from());
    long to = x(phase.to());
    shapes.append(Svg.rectangle(from, BAND_TOP, to - from, BASE - BAND_TOP, "#f3efe2"));
    text((from + to) / 2, BAND_TOP + 16, "text-anchor=\"middle\" fill=\"#222\"", phase.name());
  }

  private void grid() {
    for (int percent = floorPercent; percent <= 100; percent += 10) {
      long y = y(percent / 100.0);
      shapes.append(Svg.path("M%d %dH%d".formatted(LEFT, y, RIGHT), "#dde0e4"));
      text(LEFT - 6, y + 4, "text-anchor=\"end\"" + SCALE, percent + "%");
    }
    int gap = 10 * Math.ceilDiv(seconds, 80);
    for (int second = 0; second < seconds; second += gap) {
      text(x(second), BASE + 18, "text-anchor=\"middle\"" + SCALE, second + " s");
    }
  }

  private void curve(List<Double> ratios, String colour) {
    String points =
        IntStream.range(0, ratios.size())
            .mapToObj(second -> x(second + 0.5) + "," + y(ratios.get(second)))
            .collect(Collectors.joining(" "));
    shapes.append(Svg.curve(points, colour));
  }

  private long x(double second) {
    return LEFT + Math.round((RIGHT - LEFT) * second / seconds);
  }

  private long y(double ratio) {
    return BASE - Math.round((BASE - TOP) * (100 * ratio - floorPercent) / (100 - floorPercent));
  }

  private void text(long x, long y, String style, String words) {
    shapes.append(Svg.text(x, y, style, words));
  }
}

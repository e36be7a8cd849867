package io.shiftcache.bench.report;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Everything that a side-by-side run found. These records are also its JSON form. */
public record Report(Map<String, String> setup, List<Table> scenarios) {
  /** One scenario. */
  public record Table(
      String name,
      String description,
      List<String> contenders,
      List<Row> rows,
      List<String> faults,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Course course) {}

  /** Each contender's hit ratio in every second of a run, and what was done meanwhile. */
  public record Course(Map<String, List<Double>> hitRatios, List<Phase> phases) {}

  /** Its times are seconds into the run. */
  public record Phase(String name, double from, double to) {}

  /** One measure, by contender. */
  public record Row(
      String measure, @Nullable String step, boolean charted, Map<String, Cell> cells) {
    String title() {
      return step == null ? measure : measure + ", " + step;
    }
  }

  /**
   * One contender's result.
   *
   * @param ratio the first contender's median over this one
   */
  public record Cell(double median, @Nullable Double ratio, List<Double> samples) {}

  public boolean isClean() {
    return scenarios.stream().allMatch(table -> table.faults().isEmpty());
  }

  public void writeTo(Path folder) throws IOException {
    Files.createDirectories(folder);
    new ObjectMapper()
        .writerWithDefaultPrettyPrinter()
        .writeValue(folder.resolve("results.json").toFile(), this);
    Files.writeString(folder.resolve("results.md"), Markdown.of(this));
    Files.writeString(folder.resolve("results.svg"), Chart.of(this));
    for (Table table : scenarios) {
      if (StepChart.suits(table)) {
        Files.writeString(folder.resolve(table.name() + ".svg"), StepChart.of(table, setup));
      } else if (table.course() != null) {
        Files.writeString(folder.resolve(table.name() + ".svg"), CourseChart.of(table, setup));
      }
    }
  }

  /** Three significant digits, which is as many as a benchmark has, but counts in full. */
  static String format(double value) {
    double size = Math.abs(value);
    int decimals =
        size >= 100 || value == Math.rint(value) ? 0 : size >= 10 ? 1 : size >= 1 ? 2 : 3;
    return String.format(Locale.ROOT, "%,." + decimals + "f", value);
  }
}

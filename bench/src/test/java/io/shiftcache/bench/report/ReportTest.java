package io.shiftcache.bench.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReportTest {
  private static final Measure CPU = Measure.headline("CPU <per> request");

  @Test
  void cellsAreMediansWithTheFirstColumnsRatio() {
    assertThat(Markdown.table(table()))
        .contains(
            """
            |                   | ours |       theirs |
            |-------------------|-----:|-------------:|
            | CPU <per> request |    2 | 4.50 (0.44x) |
            | never reached     |    - |            0 |
            """);
  }

  @Test
  void theFilesHoldTheSamplesAndAWellFormedChart(@TempDir Path folder) throws Exception {
    var report = new Report(Map.of("memcached", "1.6"), List.of(table()));

    report.writeTo(folder);

    var json = new ObjectMapper().readTree(folder.resolve("results.json").toFile());
    assertThat(json.at("/scenarios/0/rows/0/cells/ours/samples").toString())
        .isEqualTo("[9.0,1.0,2.0]");
    var chart =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(folder.resolve("results.svg").toFile());
    assertThat(chart.getDocumentElement().getTextContent())
        .contains(CPU.name(), "with faults")
        .doesNotContain("never");
    assertThat(folder.resolve("results.md"))
        .content(UTF_8)
        .contains("memcached: 1.6", "**Fault:** ours: 3 errors");
    assertThat(report.isClean()).isFalse();
  }

  @Test
  void aSeriesGetsAChartOfItsOwnWithARatioForEachWholeStep(@TempDir Path folder) throws Exception {
    var sheet = new Sheet();
    sheet.add(Measure.step("gets", "1 KB"), "ours", 3000);
    sheet.add(Measure.step("gets", "1 KB"), "memcached", 2400);
    sheet.add(Measure.step("gets", "1 MB"), "ours", 7);
    var tables = List.of(sheet.toTable("sizes", "Sizes."), table());

    new Report(Map.of("memcached", "memcached 1.6"), tables).writeTo(folder);

    var chart =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(folder.resolve("sizes.svg").toFile());
    assertThat(chart.getDocumentElement().getTextContent())
        .contains("Gets, relative to memcached 1.6", "3,000", "2,400", "1 KB\n1.25×")
        .doesNotContain("1 MB");
    assertThat(folder.resolve("example.svg")).doesNotExist();
  }

  @Test
  void aCourseIsDrawnToScaleWithItsPhases(@TempDir Path folder) throws Exception {
    var sheet = new Sheet();
    sheet.enter("ours");
    sheet.enter("memcached");
    sheet.plot(
        new Report.Course(
            Map.of("ours", List.of(1.0, 1.0), "memcached", List.of(1.0, 0.5)),
            List.of(new Report.Phase("3 → 4 nodes", 1, 2))));

    new Report(Map.of("memcached", "memcached 1.6"), List.of(sheet.toTable("rollout", "Gets.")))
        .writeTo(folder);

    assertThat(folder.resolve("rollout.svg"))
        .content(UTF_8)
        .contains("3 → 4 nodes", "memcached 1.6", ">100%<", ">50%<")
        .contains("points=\"225,112 571,112\"", "points=\"225,112 571,312\"");
  }

  private static Report.Table table() {
    var sheet = new Sheet();
    DoubleStream.of(9, 1, 2).forEach(value -> sheet.add(CPU, "ours", value));
    DoubleStream.of(4, 5).forEach(value -> sheet.add(CPU, "theirs", value));
    sheet.add(Measure.of("never reached"), "ours", Double.NaN);
    sheet.add(Measure.of("never reached"), "theirs", 0);
    sheet.fault("ours: 3 errors");
    return sheet.toTable("example", "An example.");
  }
}

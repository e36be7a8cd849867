package io.shiftcache.bench.report;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Collects one scenario's samples. Ratios compare the first contender with each other one. */
public final class Sheet {
  private final Map<Measure, Map<String, List<Double>>> samples = new LinkedHashMap<>();
  private final Set<String> contenders = new LinkedHashSet<>();
  private final List<String> faults = new ArrayList<>();
  private Report.@Nullable Course course;

  /** Gives a contender its column, even if it then has no sample. */
  public void enter(String contender) {
    contenders.add(contender);
  }

  /** Adds one round's value. NaN means that there is none, as for a goal that was not reached. */
  public void add(Measure measure, String contender, double value) {
    enter(contender);
    var row = samples.computeIfAbsent(measure, _ -> new HashMap<>());
    if (Double.isFinite(value)) {
      row.computeIfAbsent(contender, _ -> new ArrayList<>()).add(value);
    }
  }

  public void plot(Report.Course next) {
    course = next;
  }

  /** Notes something that casts doubt on the figures, and fails the run. */
  public void fault(String description) {
    faults.add(description);
  }

  public Report.Table toTable(String scenario, String description) {
    List<Report.Row> rows = new ArrayList<>();
    samples.forEach(
        (measure, row) ->
            rows.add(
                new Report.Row(measure.name(), measure.step(), measure.charted(), cells(row))));
    return new Report.Table(
        scenario, description, List.copyOf(contenders), rows, List.copyOf(faults), course);
  }

  private Map<String, Report.Cell> cells(Map<String, List<Double>> row) {
    Map<String, Report.Cell> cells = new LinkedHashMap<>();
    String first = contenders.iterator().next();
    double reference = row.containsKey(first) ? median(row.get(first)) : Double.NaN;
    for (String contender : contenders) {
      List<Double> values = row.get(contender);
      if (values != null) {
        double ratio = contender.equals(first) ? Double.NaN : reference / median(values);
        cells.put(
            contender,
            new Report.Cell(median(values), Double.isFinite(ratio) ? ratio : null, values));
      }
    }
    return cells;
  }

  public static double median(List<Double> values) {
    List<Double> sorted = values.stream().sorted().toList();
    return (sorted.get((sorted.size() - 1) / 2) + sorted.get(sorted.size() / 2)) / 2;
  }
}

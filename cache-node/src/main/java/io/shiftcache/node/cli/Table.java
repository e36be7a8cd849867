package io.shiftcache.node.cli;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Stream;

/** Rows of text in aligned columns. */
public final class Table {
  private final List<List<String>> rows = new ArrayList<>();
  private final int[] widths;

  public Table(String... headings) {
    widths = new int[headings.length];
    add((Object[]) headings);
  }

  public Table(List<String> firstHeadings, List<String> lastHeadings) {
    widths = new int[firstHeadings.size() + lastHeadings.size()];
    addJoined(firstHeadings, lastHeadings);
  }

  /** Adds one row, given in two parts. */
  public void addJoined(List<?> first, List<?> last) {
    add(Stream.concat(first.stream(), last.stream()).toArray());
  }

  public void add(Object... cells) {
    List<String> row = Arrays.stream(cells).map(String::valueOf).toList();
    for (int column = 0; column < row.size(); column++) {
      widths[column] = Math.max(widths[column], row.get(column).length());
    }
    rows.add(row);
  }

  @Override
  public String toString() {
    StringJoiner text = new StringJoiner("\n");
    for (List<String> row : rows) {
      StringBuilder line = new StringBuilder();
      for (int column = 0; column < row.size(); column++) {
        line.append(row.get(column)).repeat(' ', widths[column] - row.get(column).length() + 2);
      }
      text.add(line.toString().stripTrailing());
    }
    return text.toString();
  }
}

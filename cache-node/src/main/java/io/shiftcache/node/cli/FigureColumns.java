package io.shiftcache.node.cli;

import io.shiftcache.node.admin.survey.Figures;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** The columns that end each row of a status, here and in the kubectl plugin. */
public final class FigureColumns {
  public static final List<String> HEADINGS =
      List.of("ITEMS", "DATA", "MEMORY", "HITS", "REQUESTS/S", "CPU");

  private FigureColumns() {}

  /** Dashes for a node that gave no figures. */
  public static List<String> of(@Nullable Figures figures) {
    if (figures == null) {
      return Collections.nCopies(HEADINGS.size(), "-");
    }
    OptionalDouble hitRatio = figures.hitRatio();
    return List.of(
        Long.toString(figures.items()),
        Units.format(figures.usedBytes()),
        Units.format(figures.limitBytes()),
        hitRatio.isEmpty()
            ? "-"
            : String.format(Locale.ROOT, "%.1f%%", 100 * hitRatio.getAsDouble()),
        Long.toString(Math.round(figures.requestsPerSecond())),
        Math.round(100 * figures.utilization()) + "%");
  }
}

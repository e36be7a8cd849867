package io.shiftcache.node.cli;

import io.shiftcache.node.admin.AdminClient;
import io.shiftcache.node.admin.survey.Scrape;
import io.shiftcache.node.admin.survey.Survey;
import io.shiftcache.node.cli.local.RunningNode;
import io.shiftcache.node.cli.local.StateFolder;
import io.shiftcache.placement.Coordinator;
import io.shiftcache.placement.Member;
import io.shiftcache.placement.Report;
import io.shiftcache.placement.Sighting;
import io.shiftcache.placement.View;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "status",
    description = "Show the nodes of a running cluster, their load, and what size it needs.")
final class StatusCommand implements Callable<Integer> {
  @Mixin final Target target = new Target();

  @Option(
      names = "--window",
      paramLabel = "TIME",
      description = "Watch for this long, and count only those reads (default: all so far).")
  @Nullable Duration window;

  @Override
  public Integer call() throws IOException {
    Require.that(window == null || window.toSeconds() >= 1, "--window must be at least 1s");
    try (StateFolder state = target.find()) {
      List<RunningNode> nodes = state.nodes();
      Survey<RunningNode> survey =
          Survey.take(nodes, node -> Scrape.of(node.admin(), Target.TIMEOUT), window);
      System.out.println(
          describe(
              nodes,
              Target.adminClient(state),
              FigureColumns.HEADINGS,
              (node, _) -> FigureColumns.of(survey.figures().get(node))));
      // Scripts take every line below the headings for a node.
      System.err.println("\n" + survey.advice().words());
    }
    return 0;
  }

  /** The nodes and what each holds, without the wait that measuring their load takes. */
  static String describe(List<RunningNode> nodes, AdminClient admin) {
    return describe(
        nodes,
        admin,
        List.of("ITEMS", "DATA"),
        (_, report) ->
            report
                .map(it -> List.of(Long.toString(it.items()), Units.format(it.bytes())))
                .orElse(List.of("-", "-")));
  }

  private static String describe(
      List<RunningNode> nodes,
      AdminClient admin,
      List<String> lastHeadings,
      BiFunction<RunningNode, Optional<Report>, List<String>> lastCells) {
    Map<RunningNode, Report> reports = new HashMap<>();
    View view = null;
    for (RunningNode node : nodes) {
      try {
        Report report = admin.report(node.admin());
        reports.put(node, report);
        if (node.peerPort() != 0 && report.epoch() > (view == null ? 0 : view.epoch())) {
          view = admin.view(node.admin());
        }
      } catch (IOException silent) {
        // Its row says so.
      }
    }
    Table table =
        new Table(List.of("NODE", "PORT", "ADMIN", "PID", "STATE", "SLOTS"), lastHeadings);
    for (RunningNode node : nodes) {
      Report report = reports.get(node);
      table.addJoined(
          List.of(
              node.name(),
              node.clientPort(),
              node.adminPort(),
              node.pid(),
              report == null ? "silent" : state(node, report, view),
              report == null || view == null
                  ? "-"
                  : member(report, view).map(view::slotsOwnedBy).orElse(0)),
          lastCells.apply(node, Optional.ofNullable(report)));
    }
    if (view == null) {
      return table.toString();
    }
    List<Sighting> sightings =
        reports.entrySet().stream().map(e -> e.getKey().sighting("", e.getValue())).toList();
    List<String> lines = new ArrayList<>(List.of(view.describe()));
    lines.addAll(Coordinator.explain(view, sightings));
    return String.join("\n", lines) + "\n\n" + table;
  }

  private static String state(RunningNode node, Report report, @Nullable View view) {
    if (node.peerPort() == 0) {
      return "alone";
    }
    return member(report, view)
        .map(member -> member.state().name().toLowerCase(Locale.ROOT))
        .orElse("joining");
  }

  private static Optional<Member> member(Report report, @Nullable View view) {
    return view == null ? Optional.empty() : view.incarnation(report.incarnation());
  }
}

package io.shiftcache.kubectl;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.shiftcache.kubectl.access.MissingRightException;
import io.shiftcache.kubectl.state.Cache;
import io.shiftcache.kubectl.state.Pod;
import io.shiftcache.node.admin.survey.Figures;
import io.shiftcache.node.admin.survey.Survey;
import io.shiftcache.node.cli.FigureColumns;
import io.shiftcache.node.cli.Table;
import io.shiftcache.placement.HitRatioCurve;
import io.shiftcache.placement.Member;
import io.shiftcache.placement.View;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** The screen that {@code status} shows. */
record Overview(Cache cache, List<Pod> pods, Optional<View> view, Survey<Pod> survey) {
  /** A pod, or a member that still has slots although its pod is gone. */
  private record Row(
      String name, String machine, String zone, String state, int slots, Optional<Pod> pod) {}

  String text() {
    List<String> lines = new ArrayList<>(List.of(cache.headline()));
    cache.change().ifPresent(change -> lines.add(change.describe()));
    cache.conditions().stream()
        .filter(each -> !each.holds())
        .filter(each -> !List.of(Cache.READY, Cache.PROGRESSING).contains(each.type()))
        .forEach(each -> lines.add(each.describe()));
    lines.addAll(List.of("", table().toString(), ""));
    survey
        .failures()
        .forEach(
            (pod, failure) -> {
              if (isSilent(pod)) {
                lines.add("No figures from " + pod.name() + ": " + failure.getMessage());
              }
            });
    lines.add(survey.advice().words());
    return String.join("\n", lines);
  }

  ObjectNode json() {
    ObjectNode root = JsonNodeFactory.instance.objectNode();
    root.put("namespace", cache.namespace()).put("name", cache.name());
    root.put("ready", cache.isReady()).putPOJO("change", cache.change().orElse(null));
    root.putPOJO("conditions", cache.conditions());
    ArrayNode list = root.putArray("pods");
    for (Row row : rows()) {
      ObjectNode pod = list.addObject().put("name", row.name()).put("machine", row.machine());
      pod.put("zone", row.zone()).put("state", row.state()).put("slots", row.slots());
      figures(row).ifPresent(figures -> put(pod, figures));
      row.pod()
          .map(survey.failures()::get)
          .map(IOException::getMessage)
          .ifPresent(cause -> pod.put("error", cause));
    }
    survey.total().ifPresent(total -> put(root.putObject("total"), total));
    ObjectNode advice = root.putObject("advice");
    advice.put("verdict", survey.advice().verdict().name().toLowerCase(Locale.ROOT));
    advice.put("text", survey.advice().words());
    HitRatioCurve curve = survey.advice().curve();
    if (curve != null) {
      ObjectNode ratios = advice.putObject("hitRatioByScale");
      HitRatioCurve.SCALES.forEach(scale -> ratios.put(scale, curve.at(Double.parseDouble(scale))));
    }
    return root;
  }

  private static void put(ObjectNode json, Figures figures) {
    json.put("items", figures.items());
    json.put("usedBytes", figures.usedBytes()).put("memoryBytes", figures.limitBytes());
    json.put("hits", figures.hits()).put("misses", figures.misses());
    figures.hitRatio().ifPresent(ratio -> json.put("hitRatio", ratio));
    json.put("requestsPerSecond", figures.requestsPerSecond()).put("cpu", figures.utilization());
  }

  private Table table() {
    Table table =
        new Table(List.of("POD", "MACHINE", "ZONE", "STATE", "SLOTS"), FigureColumns.HEADINGS);
    List<Row> rows = rows();
    for (Row row : rows) {
      table.addJoined(
          List.of(row.name(), orDash(row.machine()), orDash(row.zone()), row.state(), row.slots()),
          FigureColumns.of(figures(row).orElse(null)));
    }
    if (rows.size() > 1) {
      table.addJoined(
          List.of("total", "", "", "", rows.stream().mapToInt(Row::slots).sum()),
          FigureColumns.of(survey.total().orElse(null)));
    }
    return table;
  }

  private List<Row> rows() {
    List<String> names = pods.stream().map(Pod::name).toList();
    Stream<Row> gone =
        members()
            .filter(member -> !names.contains(member.name()) && slots(member.name()) > 0)
            .map(
                it ->
                    new Row(
                        it.name(),
                        it.machine(),
                        it.zone(),
                        "gone",
                        slots(it.name()),
                        Optional.empty()));
    return Stream.concat(pods.stream().map(this::row), gone).toList();
  }

  private Row row(Pod pod) {
    Optional<Member> member = view.flatMap(it -> it.live(pod.name()));
    String state =
        pod.isRunning()
            ? member
                .map(it -> it.state().name().toLowerCase(Locale.ROOT))
                .orElse(pod.isTerminating() ? "left" : isSilent(pod) ? "silent" : "joining")
            : pod.trouble();
    String zone = member.map(Member::zone).orElse("");
    return new Row(pod.name(), pod.machine(), zone, state, slots(pod.name()), Optional.of(pod));
  }

  private boolean isSilent(Pod pod) {
    IOException failure = survey.failures().get(pod);
    return failure != null && !(failure instanceof MissingRightException);
  }

  private int slots(String name) {
    return members()
        .filter(member -> member.name().equals(name))
        .mapToInt(member -> view.orElseThrow().slotsOwnedBy(member))
        .sum();
  }

  private Stream<Member> members() {
    return view.stream().flatMap(it -> it.members().stream());
  }

  private Optional<Figures> figures(Row row) {
    return row.pod().map(survey.figures()::get);
  }

  private static String orDash(String text) {
    return text.isEmpty() ? "-" : text;
  }
}

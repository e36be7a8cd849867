package io.shiftcache.operator.api;

import com.fasterxml.jackson.databind.JsonNode;
import io.fabric8.kubernetes.api.model.apiextensions.v1.JSONSchemaProps;
import java.lang.reflect.RecordComponent;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** docs/cachecluster.md: a table for each record of the API, in the order of its components. */
final class ReferencePage {
  private static final String HEAD =
      """
      <!-- Generated from the types in io.shiftcache.operator.api by `make generate`. -->
      # CacheCluster reference

      ```yaml
      apiVersion: shiftcache.io/v1alpha1
      kind: CacheCluster
      metadata:
        name: sessions
      spec: {replicas: 3, memory: 1Gi}
      ```

      Clients connect to `sessions:11211`. The short name is `cache`, as in `kubectl get cache`.
      `replicas`, `copies`, `autoscaling`, `assumeDeadAfterSeconds`, `preferSameZone`,
      `networkPolicy` and `paused` take effect on the running pods. A change to any other field rolls
      them, and keeps their contents.
      [Operations](operations.md) explains what happens then, and [examples/](../examples) has more
      manifests.
      """;

  private final StringBuilder page = new StringBuilder(HEAD);

  static String of(JSONSchemaProps root) {
    ReferencePage reference = new ReferencePage();
    reference.section("spec", CacheClusterSpec.class, root.getProperties().get("spec"));
    reference.section("status", CacheClusterStatus.class, root.getProperties().get("status"));
    return reference.page.toString();
  }

  private void section(String path, Class<?> type, JSONSchemaProps schema) {
    boolean written = path.startsWith("spec");
    page.append("\n## ").append(path).append("\n\n");
    page.append(
        written
            ? "| Field | Values | Default | Meaning |\n|---|---|---|---|\n"
            : "| Field | Type | Meaning |\n|---|---|---|\n");
    List<RecordComponent> nested = new ArrayList<>();
    for (RecordComponent component : type.getRecordComponents()) {
      String name = component.getName();
      JSONSchemaProps field = schema.getProperties().get(name);
      String values = values(field);
      if (component.getType().isRecord()) {
        nested.add(component);
        values = "[object](#%s)".formatted((path + name).replace(".", "").toLowerCase(Locale.ROOT));
      }
      String fallback = schema.getRequired().contains(name) ? "required" : code(field.getDefault());
      List<String> cells =
          written
              ? List.of("`" + name + "`", values, fallback, field.getDescription())
              : List.of("`" + name + "`", values, field.getDescription());
      page.append(cells.stream().collect(Collectors.joining(" | ", "| ", " |\n")));
    }
    rules(schema);
    for (RecordComponent component : nested) {
      String name = component.getName();
      section(path + "." + name, component.getType(), schema.getProperties().get(name));
    }
  }

  private void rules(JSONSchemaProps schema) {
    if (!schema.getXKubernetesValidations().isEmpty()) {
      page.append('\n');
    }
    for (var rule : schema.getXKubernetesValidations()) {
      String field =
          rule.getFieldPath() == null ? "" : "`" + rule.getFieldPath().substring(1) + "` ";
      page.append("- ").append(field).append(rule.getMessage()).append(".\n");
    }
  }

  private static String values(JSONSchemaProps field) {
    if (!field.getEnum().isEmpty()) {
      return field.getEnum().stream().map(ReferencePage::code).collect(Collectors.joining(", "));
    }
    if (field.getMinimum() == null) {
      return field.getType().equals("array") ? "list" : field.getType();
    }
    return number(field.getMinimum())
        + (field.getMaximum() == null ? " or more" : " to " + number(field.getMaximum()));
  }

  private static String number(double value) {
    return BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
  }

  private static String code(JsonNode value) {
    return value == null ? "" : "`" + value.asText() + "`";
  }
}

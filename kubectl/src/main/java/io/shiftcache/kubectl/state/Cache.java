package io.shiftcache.kubectl.state;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Optional;

/** A CacheCluster. It stays a tree, as the operator may be older or newer than this plugin. */
public record Cache(JsonNode json) {
  public static final String READY = "Ready";
  public static final String PROGRESSING = "Progressing";
  public static final String APPLIED = "Applied";

  public String name() {
    return json.at("/metadata/name").asText();
  }

  public String namespace() {
    return json.at("/metadata/namespace").asText();
  }

  public String uid() {
    return json.at("/metadata/uid").asText();
  }

  public long generation() {
    return json.at("/metadata/generation").asLong();
  }

  public JsonNode spec() {
    return json.path("spec");
  }

  public JsonNode status() {
    return json.path("status");
  }

  public boolean isPaused() {
    return spec().path("paused").asBoolean();
  }

  public String podSelector() {
    return "app.kubernetes.io/name=shiftcache,app.kubernetes.io/instance=" + name();
  }

  public List<Condition> conditions() {
    return status().path("conditions").valueStream().map(Condition::of).toList();
  }

  public Optional<Condition> condition(String type) {
    return conditions().stream().filter(each -> each.type().equals(type)).findAny();
  }

  /** The condition, if it is false. */
  public Optional<Condition> failing(String type) {
    return condition(type).filter(each -> each.status().equals("False"));
  }

  public boolean isReady() {
    return condition(READY).filter(Condition::holds).isPresent();
  }

  /** The change that is under way. */
  public Optional<Condition> change() {
    return condition(PROGRESSING).filter(Condition::holds);
  }

  /** Such as {@code shop/sessions is Ready: 3 of 3 pods serve}. */
  public String headline() {
    return "%s/%s is %s: %s"
        .formatted(
            namespace(),
            name(),
            isReady() ? "Ready" : "not Ready",
            condition(READY).map(Condition::message).orElse("it has not been started"));
  }
}

package io.shiftcache.kubectl.state;

import com.fasterxml.jackson.databind.JsonNode;

/** One of a CacheCluster's conditions, and the generation of the spec that it describes. */
public record Condition(
    String type, String status, String reason, String message, long observedGeneration) {
  static Condition of(JsonNode json) {
    return new Condition(
        json.path("type").asText(),
        json.path("status").asText(),
        json.path("reason").asText(),
        json.path("message").asText(),
        json.path("observedGeneration").asLong());
  }

  public boolean holds() {
    return status.equals("True");
  }

  public String describe() {
    return reason + ": " + message;
  }
}

package io.shiftcache.kubectl.state;

import com.fasterxml.jackson.databind.JsonNode;

/**
 * The Secret from which a pod has a file.
 *
 * @param key the file's entry in it; empty for the whole folder
 */
public record SecretSource(String name, String key) {
  static SecretSource of(JsonNode volume, String file) {
    return new SecretSource(
        volume.path("secretName").asText(),
        volume
            .path("items")
            .valueStream()
            .filter(item -> item.path("path").asText().equals(file))
            .map(item -> item.path("key").asText())
            .findAny()
            .orElse(file));
  }
}

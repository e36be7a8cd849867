package io.shiftcache.kubectl.state;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.util.stream.Stream;

/** Objects as the API server gives them, cut down to what the plugin reads. */
public final class Samples {
  private static final JsonMapper LENIENT =
      JsonMapper.builder()
          .enable(JsonReadFeature.ALLOW_UNQUOTED_FIELD_NAMES, JsonReadFeature.ALLOW_SINGLE_QUOTES)
          .build();

  private Samples() {}

  /** A cache at generation 2, with conditions written as {@code Type Status Reason message}. */
  public static Cache cache(int observed, String... conditions) {
    String list =
        Stream.of(conditions)
            .map(text -> (Object[]) (observed + " " + text).split(" ", 5))
            .map(
                "{observedGeneration: %s, type: '%s', status: '%s', reason: '%s', message: '%s'}"
                    ::formatted)
            .collect(joining(","));
    return new Cache(
        json(
            """
            {metadata: {name: 'sessions', namespace: 'shop', generation: 2},
             status: {observedGeneration: %d, conditions: [%s]}}
            """
                .formatted(observed, list)));
  }

  /** The pod {@code sessions-0}, whose UID is {@code u}. */
  public static Pod pod(String status) {
    return new Pod(json("{metadata: {name: 'sessions-0', uid: 'u'}, status: " + status + "}"));
  }

  public static JsonNode json(String text) {
    try {
      return LENIENT.readTree(text);
    } catch (JsonProcessingException e) {
      throw new IllegalArgumentException(text, e);
    }
  }
}

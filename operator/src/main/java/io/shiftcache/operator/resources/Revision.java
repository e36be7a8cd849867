package io.shiftcache.operator.resources;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.shiftcache.operator.api.CacheCluster;
import io.shiftcache.operator.api.CacheClusterSpec;
import io.shiftcache.operator.api.CacheClusterStatus;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.UUID;

/**
 * What pods should run. A pod is replaced when its digest differs from the cluster's.
 *
 * <p>The digest covers what the user wrote, not the pod template made from it, so that a newer
 * operator with another template or default image restarts nothing. For the same reason a field
 * that is added to the spec later must have no default.
 */
public record Revision(String digest, String image) {
  private static final List<String> LIVE_FIELDS =
      List.of(
          "replicas",
          "copies",
          "autoscaling",
          "networkPolicy",
          "paused",
          "assumeDeadAfterSeconds",
          "preferSameZone");

  /** Writing false here says what was meant all along, and so rolls nothing. */
  private static final List<String> OFF_UNLESS_SET = List.of("disableFlushAll", "disableDumping");

  private static final JsonMapper MAPPER =
      JsonMapper.builder().enable(JsonNodeFeature.WRITE_PROPERTIES_SORTED).build();

  public static Revision of(CacheCluster cluster, KeyGenerations keys, String defaultImage) {
    CacheClusterSpec spec = cluster.getSpec();
    String digest = digest(spec, keys);
    if (spec.image() != null) {
      return new Revision(digest, spec.image());
    }
    // Pods that are added later must match those that serve.
    CacheClusterStatus status = cluster.statusOrNone();
    String inUse = status.image();
    boolean keep = digest.equals(status.revision()) && status.epoch() > 0;
    return new Revision(digest, keep && inUse != null ? inUse : defaultImage);
  }

  private static String digest(CacheClusterSpec spec, KeyGenerations keys) {
    ObjectNode fields = MAPPER.valueToTree(spec);
    fields.remove(LIVE_FIELDS);
    fields.remove(OFF_UNLESS_SET.stream().filter(name -> !fields.path(name).asBoolean()).toList());
    fields.removeIf(JsonNode::isNull);
    if (keys.all().size() > 1) {
      fields.put("keys", keys.text());
    }
    try {
      byte[] canonical = MAPPER.writeValueAsString(fields).getBytes(UTF_8);
      return UUID.nameUUIDFromBytes(canonical).toString().replace("-", "").substring(0, 12);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}

package io.shiftcache.kubectl.access;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.shiftcache.kubectl.state.Cache;
import io.shiftcache.kubectl.state.Pod;
import io.shiftcache.placement.View;
import java.io.IOException;
import java.time.Instant;
import java.util.Base64;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The objects of the caches in one namespace. */
public final class ApiServer {
  private static final String CACHES = "cacheclusters.shiftcache.io";

  private final Kubectl kubectl;
  private final Map<String, JsonNode> secrets = new HashMap<>();
  private @Nullable IOException refusal;

  public ApiServer(Kubectl kubectl) {
    this.kubectl = kubectl;
  }

  public List<Cache> caches() throws IOException {
    return list(CACHES).stream().map(Cache::new).toList();
  }

  public Optional<Cache> cache(String name) throws IOException {
    return get(CACHES, name).map(Cache::new);
  }

  /** In the order of their numbers. */
  public List<Pod> pods(Cache cache) throws IOException {
    return list("pods", "--selector=" + cache.podSelector()).stream()
        .map(Pod::new)
        .sorted(Comparator.comparing(Pod::name, Pod.BY_ORDINAL))
        .toList();
  }

  /** The view that the operator has recorded, if it has. */
  public Optional<View> view(Cache cache) throws IOException {
    String name = cache.name() + "-view";
    try {
      return get("configmaps", name)
          .map(map -> View.decode(Base64.getDecoder().decode(map.at("/binaryData/view").asText())))
          .filter(view -> view.clusterId().equals(cache.uid()));
    } catch (IllegalArgumentException e) {
      throw new IOException("cannot read the view in ConfigMap " + name + ": " + e.getMessage(), e);
    }
  }

  /** The latest warning about each pod in the namespace, by its UID. */
  public Map<String, String> podWarnings() throws IOException {
    Map<String, String> latest = new HashMap<>();
    list("events", "--field-selector=type=Warning,involvedObject.kind=Pod").stream()
        .sorted(Comparator.comparing(event -> event.path("lastTimestamp").asText("")))
        .forEach(
            event ->
                latest.put(
                    event.at("/involvedObject/uid").asText(), event.path("message").asText()));
    return latest;
  }

  /** The bytes of one entry of a Secret. */
  public byte[] secret(String name, String key) throws IOException {
    return optionalSecret(name, key)
        .orElseThrow(
            () -> new IOException("there is no Secret " + name + " with the entry " + key));
  }

  /** Each Secret is asked for once, however many pods have it. */
  synchronized Optional<byte[]> optionalSecret(String name, String key) throws IOException {
    if (refusal != null) {
      throw refusal;
    }
    JsonNode secret = secrets.get(name);
    if (secret == null) {
      try {
        secret = get("secrets", name).orElse(MissingNode.getInstance());
      } catch (IOException e) {
        refusal = e;
        throw e;
      }
      secrets.put(name, secret);
    }
    return Optional.ofNullable(secret.path("data").get(key))
        .map(entry -> Base64.getDecoder().decode(entry.asText()));
  }

  /** Changes the pod template as {@code kubectl rollout restart} does a Deployment's. */
  public Cache restart(Cache cache, Instant now) throws IOException {
    String patch =
        """
        {"spec": {"podTemplate": {"metadata": {"annotations":
          {"kubectl.kubernetes.io/restartedAt": "%s"}}}}}
        """
            .formatted(now);
    return new Cache(
        kubectl.call(
            new Right("patch", CACHES, cache.name()),
            "patch",
            CACHES + "/" + cache.name(),
            "--type=merge",
            "--patch=" + patch));
  }

  private Optional<JsonNode> get(String resource, String name) throws IOException {
    return Optional.of(
            kubectl.call(
                new Right("get", resource, name),
                "get",
                resource + "/" + name,
                "--ignore-not-found"))
        .filter(JsonNode::isObject);
  }

  private List<JsonNode> list(String resource) throws IOException {
    return list(resource, "--selector=");
  }

  private List<JsonNode> list(String resource, String selector) throws IOException {
    return kubectl
        .call(new Right("list", resource, ""), "get", resource, selector)
        .path("items")
        .valueStream()
        .toList();
  }
}

package io.shiftcache.kubectl.state;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** One pod of a cache. */
public record Pod(JsonNode json) {
  public static final String CACHE_CONTAINER = "cache";
  public static final int CLIENT_PORT = 11211;
  public static final int ADMIN_PORT = 9150;

  /** Puts {@code a-9} before {@code a-10}. */
  public static final Comparator<String> BY_ORDINAL =
      Comparator.comparingInt(String::length).thenComparing(Comparator.naturalOrder());

  public String name() {
    return json.at("/metadata/name").asText();
  }

  public String uid() {
    return json.at("/metadata/uid").asText();
  }

  /** Empty until it is scheduled. */
  public String machine() {
    return json.at("/spec/nodeName").asText();
  }

  public boolean isTerminating() {
    return json.path("metadata").hasNonNull("deletionTimestamp");
  }

  public boolean isReady() {
    return condition("Ready").filter(Condition::holds).isPresent();
  }

  /** Whether its node's process runs, as far as Kubernetes knows. */
  public boolean isRunning() {
    return containers().stream()
        .filter(container -> container.path("name").asText().equals(CACHE_CONTAINER))
        .anyMatch(container -> container.path("state").has("running"));
  }

  public Optional<Condition> condition(String type) {
    return json.at("/status/conditions")
        .valueStream()
        .map(Condition::of)
        .filter(each -> each.type().equals(type))
        .findAny();
  }

  /** The status of each container, init containers first. */
  public List<JsonNode> containers() {
    return Stream.of("/status/initContainerStatuses", "/status/containerStatuses")
        .flatMap(path -> json.at(path).valueStream())
        .toList();
  }

  /** Why it does not run, in one of Kubernetes' words. */
  public String trouble() {
    Stream<String> reasons =
        Stream.concat(
            condition("PodScheduled").map(Condition::reason).stream(),
            containers().stream()
                .flatMap(each -> each.path("state").findValuesAsText("reason").stream()));
    return reasons
        .filter(reason -> !reason.isEmpty() && !reason.equals("Completed"))
        .findFirst()
        .orElse(json.at("/status/phase").asText("Pending"));
  }

  /** The first value that its node was given for the flag. */
  public Optional<String> flag(String flag) {
    return arguments().stream().dropWhile(word -> !word.equals(flag)).skip(1).findFirst();
  }

  /**
   * Where the file or folder that a flag names comes from. This holds during a rollout too, when
   * the spec describes only the new pods.
   */
  public Optional<SecretSource> secretBehind(String flag) {
    return flag(flag)
        .flatMap(
            path ->
                cacheContainer()
                    .flatMap(container -> container.path("volumeMounts").valueStream())
                    .flatMap(mount -> source(mount, path).stream())
                    .findFirst());
  }

  private Optional<SecretSource> source(JsonNode mount, String path) {
    String folder = mount.path("mountPath").asText() + "/";
    if (!(path + "/").startsWith(folder)) {
      return Optional.empty();
    }
    String file = path.substring(Math.min(path.length(), folder.length()));
    return json.at("/spec/volumes")
        .valueStream()
        .filter(volume -> volume.path("name").equals(mount.path("name")) && volume.has("secret"))
        .findAny()
        .map(volume -> SecretSource.of(volume.path("secret"), file));
  }

  private List<String> arguments() {
    return cacheContainer()
        .flatMap(container -> container.path("args").valueStream())
        .map(JsonNode::asText)
        .toList();
  }

  private Stream<JsonNode> cacheContainer() {
    return json.at("/spec/containers")
        .valueStream()
        .filter(container -> container.path("name").asText().equals(CACHE_CONTAINER));
  }
}

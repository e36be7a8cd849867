package io.shiftcache.kubectl.diagnosis;

import com.fasterxml.jackson.databind.JsonNode;
import io.shiftcache.kubectl.state.Condition;
import io.shiftcache.kubectl.state.Pod;
import java.util.Optional;

/**
 * What keeps one pod from serving.
 *
 * @param warning its latest Event of that kind, or empty
 * @param edit the command that edits its cache
 */
record PodDiagnosis(Pod pod, String warning, String kubectl, String edit) {
  Optional<Finding> finding() {
    if (pod.isReady() || pod.isTerminating()) {
      return Optional.empty();
    }
    return unscheduled()
        .or(() -> pod.containers().stream().flatMap(each -> stuck(each).stream()).findFirst())
        .or(this::unreadySidecar)
        .or(() -> isHung() ? Optional.of(hung()) : Optional.empty());
  }

  /**
   * The kubelet's probes pass any NetworkPolicy, so when they time out, the process is at fault.
   */
  boolean isHung() {
    return pod.isRunning()
        && !pod.isReady()
        && warning.matches("(?s).*probe failed.*(deadline exceeded|Timeout).*");
  }

  private Finding hung() {
    return about(
        "does not answer even its own machine, so it is frozen or starved of CPU.",
        "The liveness probe restarts it. If it happens again, request more CPU in spec.podTemplate: "
            + edit);
  }

  private Optional<Finding> unscheduled() {
    return pod.condition("PodScheduled")
        .filter(scheduled -> !scheduled.holds())
        .map(Condition::message)
        .map(
            message ->
                about(
                    "fits on no machine: " + message,
                    "Add a machine that suits it, or change spec.memory or spec.podTemplate: "
                        + edit));
  }

  private Optional<Finding> stuck(JsonNode container) {
    JsonNode state = container.path("state");
    if (state.at("/terminated/exitCode").asInt() != 0) {
      return Optional.of(crashed(container, state.path("terminated"), ""));
    }
    String reason = state.at("/waiting/reason").asText();
    String message = state.at("/waiting/message").asText(reason);
    return switch (reason) {
      case "" -> Optional.empty();
      case "CrashLoopBackOff" ->
          Optional.of(crashed(container, container.at("/lastState/terminated"), " --previous"));
      case "ErrImagePull", "ImagePullBackOff", "ErrImageNeverPull", "InvalidImageName" ->
          Optional.of(
              about(
                  "cannot get the image " + container.path("image").asText() + ": " + message,
                  "Push that image, add a pull secret, or correct its name: " + edit));
      case "ContainerCreating", "PodInitializing" ->
          warning.isEmpty() ? Optional.empty() : Optional.of(cannotStart(warning));
      default -> Optional.of(cannotStart(message));
    };
  }

  private Finding crashed(JsonNode container, JsonNode exit, String logFlag) {
    String name = container.path("name").asText();
    if (exit.path("reason").asText().equals("OOMKilled")) {
      return about(
          "ran out of memory in its container " + name + ".",
          "Raise that container's memory limit in spec.podTemplate: " + edit);
    }
    String lastWords =
        exit.path("message").asText().strip().lines().reduce((_, last) -> last).orElse("");
    return about(
        "has a container, %s, that exits with status %d%s"
            .formatted(
                name, exit.path("exitCode").asInt(), lastWords.isEmpty() ? "." : ": " + lastWords),
        logs(name) + logFlag);
  }

  private Finding cannotStart(String cause) {
    return about(
        "cannot start: " + cause,
        cause.contains("secret")
            ? "Create that Secret with the keys that it needs, or correct its name: " + edit
            : "Read its Events: %s describe pod/%s".formatted(kubectl, pod.name()));
  }

  /** The cache's own container is unready whenever it joins or leaves, which is no fault. */
  private Optional<Finding> unreadySidecar() {
    return pod.containers().stream()
        .filter(each -> each.path("state").has("running") && !each.path("ready").asBoolean())
        .map(each -> each.path("name").asText())
        .filter(name -> !name.equals(Pod.CACHE_CONTAINER))
        .findFirst()
        .map(name -> about("waits for its container " + name + ".", logs(name)));
  }

  private String logs(String container) {
    return "Read its log: %s logs %s --container %s".formatted(kubectl, pod.name(), container);
  }

  private Finding about(String problem, String next) {
    return new Finding(pod.name() + " " + problem, next);
  }
}

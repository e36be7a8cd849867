package io.shiftcache.kubectl.diagnosis;

import static java.util.stream.Collectors.joining;

import io.shiftcache.kubectl.state.Cache;
import io.shiftcache.kubectl.state.Condition;
import io.shiftcache.kubectl.state.Pod;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** Explains a cache from what Kubernetes knows, so that it works when no pod answers. */
public final class Diagnosis {
  private static final String OPERATORS = "--selector app.kubernetes.io/name=shiftcache-operator";

  private static final String LOST_MACHINE = "MachineUnreachable";
  private static final Pattern INCARNATION = Pattern.compile("\\(incarnation (-?\\d+)\\)");

  private final Cache cache;
  private final String kubectl;

  /** The commands that it suggests start with {@code kubectl}, which may hold flags. */
  public Diagnosis(Cache cache, String kubectl) {
    this.cache = cache;
    this.kubectl = kubectl;
  }

  /**
   * Causes come before their effects.
   *
   * @param warnings the latest Event of that kind for each pod, by its UID
   */
  public List<Finding> findings(List<Pod> pods, Map<String, String> warnings) {
    List<PodDiagnosis> ofPods =
        pods.stream()
            .map(
                pod -> new PodDiagnosis(pod, warnings.getOrDefault(pod.uid(), ""), kubectl, edit()))
            .toList();
    boolean anyHung = ofPods.stream().anyMatch(PodDiagnosis::isHung);
    List<Finding> found = new ArrayList<>();
    unseenSpec().ifPresent(found::add);
    cache.failing(Cache.APPLIED).map(this::notApplied).ifPresent(found::add);
    cache
        .failing("Reachable")
        .filter(it -> !anyHung || it.reason().equals(LOST_MACHINE))
        .map(this::unreachable)
        .ifPresent(found::add);
    cache.change().filter(Diagnosis::isFailover).map(this::failover).ifPresent(found::add);
    ofPods.forEach(pod -> pod.finding().ifPresent(found::add));
    if (found.isEmpty()) {
      cache.change().map(this::underWay).or(this::unexplained).ifPresent(found::add);
    }
    cache.failing("ScalingActive").map(Diagnosis::notScaling).ifPresent(found::add);
    cache.failing("Spread").map(Diagnosis::crowded).ifPresent(found::add);
    return found;
  }

  private Optional<Finding> unseenSpec() {
    long seen = cache.status().path("observedGeneration").asLong();
    if (seen >= cache.generation()) {
      return Optional.empty();
    }
    return Optional.of(
        new Finding(
            "No operator has seen " + (seen == 0 ? "this cache." : "the latest spec."),
            ("If that lasts, check that the operator runs, and that the chart's watchNamespaces"
                    + " is unset or lists %s: %s get pods --all-namespaces %s")
                .formatted(cache.namespace(), kubectl, OPERATORS)));
  }

  private Finding notApplied(Condition applied) {
    String next =
        switch (applied.reason()) {
          case "Paused" ->
              "Unpause it: %s patch cache/%s --type=merge -p '{\"spec\": {\"paused\": false}}'"
                  .formatted(kubectl, cache.name());
          case "InvalidSpec" -> "Correct that: " + edit();
          case "PodsRefused" ->
              "Change the quota or policy that is named, or the spec to fit it. Leave room for one"
                  + " pod more than replicas.";
          default ->
              "Remove that cause, and the operator tries again by itself. Its Events may say more: "
                  + describe();
        };
    return new Finding("The spec is not in force (" + applied.describe() + ").", next);
  }

  private Finding unreachable(Condition reachable) {
    String next =
        reachable.reason().equals(LOST_MACHINE)
            ? "Bring the machine back. If it is gone for good, delete its Node: %s get nodes"
                .formatted(kubectl)
            : "Let the operator reach port %d. In a namespace that denies by default, set"
                    .formatted(Pod.ADMIN_PORT)
                + " spec.networkPolicy: "
                + edit();
    return new Finding("The operator cannot reach every pod (" + reachable.describe() + ").", next);
  }

  private static boolean isFailover(Condition change) {
    return change.reason().equals("FailingOver");
  }

  private Finding failover(Condition change) {
    String silent =
        INCARNATION
            .matcher(change.message())
            .results()
            .map(it -> it.group(1))
            .collect(joining(","));
    // While a majority serves, the failover ends by itself, and a false proof could only do harm.
    boolean needsProof =
        !silent.isEmpty()
            && cache
                .failing(Cache.READY)
                .filter(it -> it.reason().equals("NotServing"))
                .isPresent();
    String next =
        needsProof
            ? ("Bring those pods' machine back, or delete its Node if it is gone. Only if you know"
                    + " that their processes have ended, say so: %s annotate cache/%s --overwrite"
                    + " shiftcache.io/exited=%s")
                .formatted(kubectl, cache.name(), silent)
            : "Check those pods' machine and network. A pod gets its share again when it is back.";
    return new Finding("A failover is under way: " + change.message() + ".", next);
  }

  private Finding underWay(Condition change) {
    return new Finding(
        "A change is under way (" + change.describe() + ").",
        "Wait for it: %s wait cache/%s --for=condition=Progressing=False --timeout=10m"
            .formatted(kubectl, cache.name()));
  }

  private Optional<Finding> unexplained() {
    return cache.isReady()
        ? Optional.empty()
        : Optional.of(
            new Finding("No pod or condition shows a cause.", "Read the Events: " + describe()));
  }

  private static Finding notScaling(Condition scaling) {
    return new Finding(
        "The autoscaler is not deciding (" + scaling.describe() + ").",
        "The cache serves at its present size. Look the reason up in docs/autoscaling.md.");
  }

  private static Finding crowded(Condition spread) {
    return new Finding(
        "One failure could take much of the cache (" + spread.describe() + ").",
        "Make room on other machines or zones, and the operator moves pods there.");
  }

  private String edit() {
    return kubectl + " edit cache/" + cache.name();
  }

  private String describe() {
    return kubectl + " describe cache/" + cache.name();
  }
}

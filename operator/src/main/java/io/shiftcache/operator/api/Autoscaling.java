package io.shiftcache.operator.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import io.fabric8.kubernetes.api.model.Quantity;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** How a cluster follows its load. The API server fills in the defaults. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@ValidationRule(
    value = "self.minReplicas <= self.maxReplicas",
    message = "minReplicas must not exceed maxReplicas")
@ValidationRule(
    value = "!has(self.minHitRatioGainPerPod) || !has(self.maxRecentEvictionsPerPod)",
    fieldPath = ".minHitRatioGainPerPod",
    message = "takes the place of maxRecentEvictionsPerPod: set only one of them")
@ValidationRule(
    value =
        "!has(self.targetNetworkBytesPerPod) ||"
            + " self.targetNetworkBytesPerPod.matches('^[1-9][0-9]*([.][0-9]+)?(k|M|G|Ki|Mi|Gi)$')",
    fieldPath = ".targetNetworkBytesPerPod",
    message = "must be 1 or more with a unit of k, M, G, Ki, Mi or Gi, such as 200M")
// The API server rounds a minimum down before it compares a whole number with it, and so takes 0.
@ValidationRule(
    value = "!has(self.minHitRatioGainPerPod) || self.minHitRatioGainPerPod > 0.0",
    fieldPath = ".minHitRatioGainPerPod",
    message = "must not be 0, or every pod would be worth having")
public record Autoscaling(
    @JsonPropertyDescription(
            "Auto resizes the cluster. Advise only reports the size that Auto would choose, and"
                + " leaves spec.replicas in charge.")
        @Default("Auto")
        Mode mode,
    @JsonPropertyDescription("The fewest pods. There are never fewer than spec.copies.")
        @Default("1")
        @Min(1)
        @Max(256)
        int minReplicas,
    @JsonPropertyDescription("The most pods, not counting the one that a rollout borrows.")
        @Required
        @Min(1)
        @Max(256)
        int maxReplicas,
    @JsonPropertyDescription(
            "How busy the workers should be, in percent of the CPU that a pod may use. Waiting for"
                + " a core counts as busy.")
        @Default("70")
        @Min(1)
        @Max(90)
        int targetUtilization,
    @JsonPropertyDescription("Commands per second and pod to aim for. Unset, they are ignored.")
        @Min(1)
        @Nullable Integer targetRequestsPerPod,
    @JsonPropertyDescription(
            "Bytes per second and pod to aim for, such as 200M, with clients and peers, in the"
                + " busier direction. Unset, they are ignored.")
        @Size(max = 32)
        @Nullable String targetNetworkBytesPerPod,
    @JsonPropertyDescription(
            "The percentage points of hit ratio that a pod must add to be worth having. The cluster"
                + " grows while more pods would each add that, and shrinks while the last does not.")
        @Min(0.01)
        @Max(100)
        @Nullable Double minHitRatioGainPerPod,
    @JsonPropertyDescription(
            "Add a pod when each evicts, per second, more than this many items that were used in"
                + " the last five minutes. Writes that nobody reads count too, so prefer"
                + " minHitRatioGainPerPod.")
        @Min(0)
        @Nullable Integer maxRecentEvictionsPerPod,
    @JsonPropertyDescription("Load within this percentage of its target changes nothing.")
        @Default("10")
        @Min(0)
        @Max(50)
        int tolerance,
    @JsonPropertyDescription(
            "Load is averaged over this time. It must span at least two of Prometheus's scrape"
                + " intervals.")
        @Default("120")
        @Min(5)
        @Max(3600)
        int windowSeconds,
    @JsonPropertyDescription("The cluster shrinks only to the highest advice of this long a time.")
        @Default("600")
        @Min(0)
        @Max(86400)
        int scaleDownDelaySeconds,
    @JsonPropertyDescription("The most pods that one decision adds.") @Default("4") @Min(1)
        int maxStepUp,
    @JsonPropertyDescription("The most pods that one decision removes.") @Default("2") @Min(1)
        int maxStepDown) {

  /** Whether decisions are carried out. The constants are spelled as users write them. */
  public enum Mode {
    Auto,
    Advise
  }

  /** The network target as a number. */
  public OptionalDouble networkBytes() {
    return targetNetworkBytesPerPod == null
        ? OptionalDouble.empty()
        : OptionalDouble.of(
            new Quantity(targetNetworkBytesPerPod).getNumericalAmount().doubleValue());
  }

  /** What a pod must add, as a fraction of all reads. */
  public OptionalDouble hitRatioGain() {
    return minHitRatioGainPerPod == null
        ? OptionalDouble.empty()
        : OptionalDouble.of(minHitRatioGainPerPod / 100);
  }

  /** The size that the cluster should have: the last choice, or {@code replicas} before one. */
  public int wantedReplicas(int replicas, int copies, @Nullable AutoscalingStatus status) {
    if (mode == Mode.Advise) {
      return replicas;
    }
    Integer chosen = status == null ? null : status.desiredReplicas();
    return Math.max(
        copies, Math.clamp(chosen == null ? replicas : chosen, minReplicas, maxReplicas));
  }
}

package io.shiftcache.operator.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The autoscaler's choice, and all that it needs to carry on after a restart. */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record AutoscalingStatus(
    @JsonPropertyDescription("The size in force, in place of spec.replicas. Unset in Advise mode.")
        @Nullable Integer desiredReplicas,
    @JsonPropertyDescription("In Advise mode, the size that Auto would choose next.")
        @Nullable Integer advisedReplicas,
    @JsonPropertyDescription("The latest decision, with its time and numbers.")
        @Nullable String lastDecision,
    @JsonPropertyDescription("When the last resize or rollout ended. Unset during one.")
        @Nullable String steadySince,
    @JsonPropertyDescription("For how long fewer pods would have been enough.")
        @Nullable List<Lull> lulls,
    @JsonPropertyDescription("When the lulls were last seen to hold.")
        @Nullable String lullsConfirmedAt,
    @JsonPropertyDescription("The growth for hits that is under way, or whose pods are filling.")
        @Nullable Forecast forecast) {

  /** What the hit-ratio curve promised when the cluster began to grow. */
  public record Forecast(
      @JsonPropertyDescription("The most pods that it takes.") int replicas,
      @JsonPropertyDescription("The hit ratio that they would have, from 0 to 1.")
          double hitRatio) {}

  /** A time during which a smaller cluster would have done. */
  public record Lull(
      @JsonPropertyDescription("No advice has been higher than this.") int replicas,
      @JsonPropertyDescription("When the lull began.") String since) {}
}

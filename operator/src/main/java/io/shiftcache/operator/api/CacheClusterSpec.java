package io.shiftcache.operator.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fabric8.crd.generator.annotation.SchemaFrom;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import io.fabric8.kubernetes.model.annotation.SpecReplicas;
import org.jspecify.annotations.Nullable;

/** What the user asks for. The API server fills in the defaults and applies the rules. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@ValidationRule(
    value = "self.copies <= self.replicas",
    fieldPath = ".copies",
    message = "must not exceed replicas: each copy needs a pod of its own")
@ValidationRule(
    value = "!has(self.autoscaling) || self.copies <= self.autoscaling.maxReplicas",
    fieldPath = ".copies",
    message = "must not exceed autoscaling.maxReplicas")
@ValidationRule(
    value =
        "isQuantity(self.memory) && !quantity(self.memory).isLessThan(quantity('16Mi'))"
            + " && !quantity(self.memory).isGreaterThan(quantity('256Gi'))",
    fieldPath = ".memory",
    message = "must be a size from 16Mi to 256Gi, such as 512Mi or 4Gi")
@ValidationRule(
    value =
        "isQuantity(self.maxItemSize) && !quantity(self.maxItemSize).isLessThan(quantity('1Ki'))"
            + " && !quantity(self.maxItemSize).isGreaterThan(quantity('128Mi'))",
    fieldPath = ".maxItemSize",
    message = "must be a size from 1Ki to 128Mi, such as 1Mi")
@ValidationRule(
    value = "self.readDeadline.matches('^[1-9][0-9]{0,4}m?s$')",
    fieldPath = ".readDeadline",
    message = "must be whole milliseconds or seconds, such as 80ms or 2s")
@ValidationRule(
    value = "(has(self.tls) && self.tls.peers) == (has(oldSelf.tls) && oldSelf.tls.peers)",
    fieldPath = ".tls.peers",
    message = "cannot be changed: old and new pods could not hand data to each other")
@ValidationRule(
    value =
        "!has(oldSelf.keyGeneration) || (has(self.keyGeneration)"
            + " && self.keyGeneration >= oldSelf.keyGeneration)",
    fieldPath = ".keyGeneration",
    message = "can only be raised: an earlier key must not come back")
public record CacheClusterSpec(
    @JsonPropertyDescription(
            "The number of pods. With autoscaling in Auto mode, only the size to start from.")
        @SpecReplicas
        @Default("3")
        @Min(1)
        @Max(256)
        int replicas,
    @JsonPropertyDescription(
            "Cache memory per pod, backups included. The heap and the container's memory request"
                + " and limit follow from it.")
        @Default("1Gi")
        @Size(max = 32)
        String memory,
    @JsonPropertyDescription(
            "How many pods hold each item. With 2 or 3, a crash loses no acknowledged write."
                + " Changing it restarts no pod.")
        @Default("1")
        @Min(1)
        @Max(3)
        int copies,
    @JsonPropertyDescription("Resize the cluster from its load, as Prometheus reports it.")
        @Nullable Autoscaling autoscaling,
    @JsonPropertyDescription("Worker threads per pod, memcached's -t.")
        @Default("2")
        @Min(1)
        @Max(64)
        int threads,
    @JsonPropertyDescription("The largest item, memcached's -I. At most half of memory.")
        @Default("1Mi")
        @Size(max = 32)
        String maxItemSize,
    @JsonPropertyDescription("Client connections per pod, memcached's -c.")
        @Default("4096")
        @Min(1)
        @Max(1_000_000)
        int maxConnections,
    @JsonPropertyDescription(
            "Close a client's connection once it has been idle for this long, memcached's -o"
                + " idle_timeout. Unset, it stays open.")
        @Min(1)
        @Nullable Integer idleTimeoutSeconds,
    @JsonPropertyDescription("Refuse flush_all, memcached's -F.") @Nullable Boolean disableFlushAll,
    @JsonPropertyDescription("Refuse clients' commands that list keys, memcached's -X.")
        @Nullable Boolean disableDumping,
    @JsonPropertyDescription(
            "How long a pod waits for a silent owner before it answers a read with a miss. A shorter"
                + " one gives a quicker miss, also for an item whose owner is only busy.")
        @Default("1s")
        @Size(max = 32)
        String readDeadline,
    @JsonPropertyDescription(
            "Copies of the hottest keys on every pod. Strong ones are never stale; eventual ones"
                + " may briefly lag a write.")
        @Default("strong")
        HotCache hotCache,
    @JsonPropertyDescription(
            "How long a deleted or evicted pod may take to hand over its items. Unset, a minute"
                + " and a second for each 32Mi of memory. The pod's grace period is 15 seconds more.")
        @Min(1)
        @Max(86400)
        @Nullable Integer drainTimeoutSeconds,
    @JsonPropertyDescription(
            "Take a machine for dead once none of its pods has answered for this long and its Node"
                + " is not Ready. If it is only cut off, clients that still reach it may then read"
                + " old values. Unset, the operator waits for proof.")
        @Min(10)
        @Max(86400)
        @Nullable Integer assumeDeadAfterSeconds,
    @JsonPropertyDescription(
            "The cache's image. Unset, it is the operator's default at the time the pods were last"
                + " rolled.")
        @Size(min = 1, max = 512)
        @Nullable String image,
    @JsonPropertyDescription(
            "Have the Service lead clients to pods in their own zone, on Kubernetes 1.31 and later."
                + " Unset, it does. Turn it off if most clients are in one zone and would overload its pods.")
        @Nullable Boolean preferSameZone,
    @JsonPropertyDescription("Make clients authenticate.") @Nullable Authentication auth,
    @JsonPropertyDescription("Encrypt traffic from clients, between pods, or both.")
        @Nullable Tls tls,
    @JsonPropertyDescription(
            "Raise this to give the pods a new key for each other and the operator. That takes two"
                + " rollouts, and keeps the items.")
        @Min(1)
        @Max(1_000_000)
        @Nullable Integer keyGeneration,
    @JsonPropertyDescription(
            "Give the pods a NetworkPolicy. Unset, the operator makes none, and those of the"
                + " namespace decide.")
        @Nullable NetworkAccess networkPolicy,
    @JsonPropertyDescription(
            "A partial pod template, laid over the operator's: labels, annotations, resources,"
                + " affinity, tolerations, sidecars, pull secrets. Containers, volumes and"
                + " variables merge by name, and the cache's container is named cache.")
        @SchemaFrom(type = ObjectNode.class)
        @Nullable JsonNode podTemplate,
    @JsonPropertyDescription(
            "Stop resizing, rolling and repairing. Failover and the handover of deleted pods go"
                + " on.")
        @Default("false")
        boolean paused) {

  /** The constants are spelled as users write them. YAML would read "off" as false. */
  public enum HotCache {
    strong,
    eventual,
    none
  }
}

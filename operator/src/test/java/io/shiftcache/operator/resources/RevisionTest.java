package io.shiftcache.operator.resources;

import static io.shiftcache.operator.api.Manifests.cluster;
import static org.assertj.core.api.Assertions.assertThat;

import io.shiftcache.operator.api.CacheCluster;
import io.shiftcache.operator.api.CacheClusterStatus;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RevisionTest {
  @Test
  void theDigestIsTheSameInEveryRelease() {
    // If this changes, upgrading the operator rolls every cluster.
    // The API server stored the first release's default deadline with each resource.
    assertThat(digest("{readDeadline: 80ms}")).isEqualTo("75dbc2b9ba26");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "replicas: 9",
        "copies: 2",
        "paused: true",
        "preferSameZone: false",
        "assumeDeadAfterSeconds: 60",
        "autoscaling: {maxReplicas: 5}",
        "networkPolicy: {clients: [{podSelector: {}}]}"
      })
  void liveFieldsRollNothing(String spec) {
    assertThat(digest(spec)).isEqualTo(digest("{}"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "memory: 2Gi",
        "image: other",
        "threads: 1",
        "idleTimeoutSeconds: 60",
        "disableFlushAll: true",
        "disableDumping: true",
        "auth: {secretName: a}",
        "podTemplate: {metadata: {annotations: {restarted: today}}}"
      })
  void otherFieldsRollThePods(String spec) {
    assertThat(digest(spec)).isNotEqualTo(digest("{}"));
  }

  @Test
  void spellingOutThatAnOptionIsOffRollsNothing() {
    assertThat(digest("{disableFlushAll: false, disableDumping: false}")).isEqualTo(digest("{}"));
  }

  @Test
  void theOrderOfKeysDoesNotMatter() {
    assertThat(digest("podTemplate: {metadata: {labels: {a: x, b: y}}}"))
        .isEqualTo(digest("podTemplate: {metadata: {labels: {b: y, a: x}}}"));
  }

  @Test
  void aNewDefaultImageWaitsForTheNextRollout() {
    assertThat(imageAfterUpgrade("replicas: 5", 7)).isEqualTo("cache:1");
    assertThat(imageAfterUpgrade("memory: 2Gi", 7)).isEqualTo("cache:2");
  }

  @Test
  void aDefaultImageThatNeverRanIsNotKept() {
    assertThat(imageAfterUpgrade("{}", 0)).isEqualTo("cache:2");
  }

  private static String imageAfterUpgrade(String spec, long epoch) {
    CacheCluster cluster = cluster(spec);
    cluster.setStatus(
        new CacheClusterStatus(
            1, 3, 3, 3, 3, "", epoch, 0, digest("{}"), "cache:1", List.of(), null));
    return Revision.of(cluster, KeyGenerations.FIRST, "cache:2").image();
  }

  private static String digest(String spec) {
    return Revision.of(cluster(spec), KeyGenerations.FIRST, "cache:1").digest();
  }
}

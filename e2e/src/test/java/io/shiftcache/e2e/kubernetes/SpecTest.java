package io.shiftcache.e2e.kubernetes;

import static io.shiftcache.e2e.kubernetes.fixture.Installation.APPS;
import static io.shiftcache.e2e.kubernetes.fixture.Kubectl.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.shiftcache.e2e.fixture.Child;
import io.shiftcache.e2e.kubernetes.fixture.Cache;
import io.shiftcache.e2e.kubernetes.fixture.Installation;
import io.shiftcache.e2e.kubernetes.fixture.Kubectl;
import java.io.IOException;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the API server and the operator make of good and bad specs. No cache pod runs. */
class SpecTest {
  private static Kubectl podless;

  @BeforeAll
  static void install() {
    Installation.ensure();
    podless = Kubectl.inNamespaceWithoutPods("shiftcache-e2e-specs");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ok     | replicas: 0                   | spec.replicas in body should be greater than or equal to 1
          ok     | memory: lots                  | must be a size from 16Mi to 256Gi
          ok     | memory: 512m                  | must be a size from 16Mi to 256Gi
          ok     | memory: 257Gi                 | must be a size from 16Mi to 256Gi
          ok     | {replicas: 1, copies: 2}      | each copy needs a pod of its own
          ok     | readDeadline: soon            | must be whole milliseconds or seconds
          ok     | hotCache: lukewarm            | supported values: "eventual", "none", "strong"
          ok     | replica: 3                    | unknown field "spec.replica"
          ok     | networkPolicy: {clients: []}  | should have at least 1 items
          ok     | idleTimeoutSeconds: 0         | spec.idleTimeoutSeconds in body should be greater than or equal to 1
          ok     | autoscaling: {maxReplicas: 4, minHitRatioGainPerPod: 0} | must not be 0
          ok     | autoscaling: {maxReplicas: 4, minHitRatioGainPerPod: 1, maxRecentEvictionsPerPod: 9} | set only one of them
          ok     | autoscaling: {maxReplicas: 4, targetNetworkBytesPerPod: 200m} | with a unit of k, M, G
          my.app | replicas: 1                   | the name must start with a letter
          """)
  void theApiServerRefusesWhatItCanTellIsWrong(String name, String spec, String cause) {
    Child.Result result =
        APPS.attempt(
            "apply", "--dry-run=server", "--filename", Kubectl.file(Cache.manifest(name, spec)));

    assertThat(result.status()).isNotZero();
    assertThat(result.output()).contains(cause);
  }

  @Test
  void theOperatorSaysWhyItCannotApplyASpecAndAppliesTheNext() throws IOException {
    String limited =
        "podTemplate: {spec: {containers: [{name: cache, resources: {limits: {memory: 1Gi}}}]}}";
    podless.apply(Cache.manifest("refused", limited));
    try (Cache cache = new Cache(podless, "refused")) {
      cache.awaitCondition(
          "Applied", "False InvalidSpec: a cache of 1024Mi needs a memory limit of");
      assertThat(cache.condition("Applied")).endsWith("but podTemplate sets 1Gi");
      assertThat(cache.owned("{.kind}")).doesNotContain("StatefulSet");
      eventually()
          .untilAsserted(
              () -> assertThat(cache.events()).anyMatch(e -> e.startsWith("InvalidSpec")));

      cache.patch("{memory: 512Mi, podTemplate: {spec: {nodeSelecter: {pool: cache}}}}");
      cache.awaitCondition("Applied", "nodeSelecter");

      cache.patch("podTemplate: {spec: {nodeSelecter: null}}");
      cache.awaitCondition(
          "Applied", "False PodsRefused: pods \"refused-0\" is forbidden: exceeded quota");
      eventually()
          .untilAsserted(
              () -> assertThat(cache.events()).anyMatch(e -> e.contains("quota: no-pods")));

      Child.Result peers =
          podless.attempt(
              "patch",
              cache.id(),
              "--type=merge",
              "--patch",
              "{\"spec\": {\"tls\": {\"secretName\": \"t\", \"peers\": true}}}");
      assertThat(peers.output()).contains("spec.tls.peers", "cannot be changed");
    }
  }

  @Test
  void aServiceOfTheSameNameIsNotTakenOver() throws IOException {
    podless.run("create", "service", "clusterip", "taken", "--tcp=80");
    podless.apply(Cache.manifest("taken", "replicas: 1"));
    try (Cache cache = new Cache(podless, "taken")) {
      cache.awaitCondition(
          "Applied", "Service taken exists and does not belong to this CacheCluster");
      assertThat(podless.get("service/taken", "{.spec.ports[*].port}")).isEqualTo("80");

      podless.run("delete", "service/taken");
      cache.awaitCondition("Applied", "PodsRefused");
    }
  }

  @Test
  void thereIsANetworkPolicyOnlyWhileTheSpecAsksForOne() throws IOException {
    podless.apply(Cache.manifest("open", "{replicas: 1, networkPolicy: {}}"));
    try (Cache cache = new Cache(podless, "open")) {
      eventually()
          .untilAsserted(() -> assertThat(cache.owned("{.kind}")).contains("NetworkPolicy"));

      cache.patch("networkPolicy: null");

      eventually()
          .untilAsserted(() -> assertThat(cache.owned("{.kind}")).doesNotContain("NetworkPolicy"));
    }
  }

  @Test
  void everyExampleIsApplied() {
    int examples = (int) podless.run("apply", "--filename", "../examples").lines().count();

    podless.run(
        "wait",
        "--filename",
        "../examples",
        "--recursive=false",
        "--for=jsonpath={.status.conditions[?(@.type=='Applied')].reason}=PodsRefused",
        "--timeout=110s");

    assertThat(podless.run("get", "statefulsets", "--no-headers")).hasLineCount(examples);
    podless.run("delete", "--filename", "../examples", "--cascade=foreground");
  }
}

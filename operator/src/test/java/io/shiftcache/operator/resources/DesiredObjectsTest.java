package io.shiftcache.operator.resources;

import static io.shiftcache.operator.api.Manifests.cluster;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.EnvVar;
import io.fabric8.kubernetes.api.model.PodTemplateSpec;
import io.fabric8.kubernetes.api.model.Quantity;
import io.shiftcache.operator.api.CacheCluster;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DesiredObjectsTest {
  private static final Installation SITE =
      new Installation("operators", "cache:1", List.of("registry"));

  @Test
  void heapLimitAndGracePeriodFollowFromMemory() {
    PodTemplateSpec pod = blueprint("{memory: 4Gi, maxItemSize: 32Mi}").template();
    Container cache = pod.getSpec().getContainers().getFirst();

    assertThat(cache.getArgs()).containsSequence("-m", "4096").containsSequence("-I", "33554432");
    assertThat(cache.getEnv()).contains(new EnvVar("_JAVA_OPTIONS", "-Xmx288m", null));
    assertThat(cache.getResources().getLimits())
        .isEqualTo(Map.of("memory", new Quantity("4647Mi")));
    assertThat(pod.getSpec().getTerminationGracePeriodSeconds()).isEqualTo(60 + 128 + 15);
  }

  @Test
  void memcachedsOptionsAreOnTheCommandLineOnlyWhenAskedFor() {
    assertThat(arguments("{idleTimeoutSeconds: 90, disableFlushAll: true}"))
        .endsWith("-o", "idle_timeout=90", "-F");
    assertThat(arguments("disableDumping: true")).endsWith("--hot-cache", "strong", "-X");
    assertThat(arguments("{}")).doesNotContain("-o", "-F", "-X");
    assertThat(blueprint("{disableFlushAll: false, disableDumping: false}").template())
        .isEqualTo(blueprint("{}").template());
  }

  @Test
  void secretsAreMountedAndNamedOnTheCommandLine() {
    PodTemplateSpec pod =
        blueprint(
                "{auth: {secretName: a, key: k}, tls: {secretName: t, clients: mutual, peers: true}}")
            .template();

    assertThat(pod.getSpec().getContainers().getFirst().getArgs())
        .containsSequence("-Y", "/etc/shiftcache/auth/users")
        .containsSequence(
            "--tls-dir", "/etc/shiftcache/tls", "--tls-clients", "mutual", "--tls-peers");
    assertThat(pod.getSpec().getVolumes())
        .filteredOn(volume -> volume.getSecret() != null)
        .extracting(volume -> volume.getSecret().getSecretName())
        .containsExactly("sessions-peer-key", "a", "t");
  }

  @Test
  void aPodTemplateMergesByNameAndCannotChangeTheSelector() {
    PodTemplateSpec pod =
        blueprint(
                """
                podTemplate:
                  metadata:
                    labels: {team: shop, app.kubernetes.io/instance: other}
                    annotations: {prometheus.io/scrape: null}
                  spec:
                    imagePullSecrets: [{name: mine}]
                    topologySpreadConstraints: []
                    containers:
                      - {name: sidecar, image: helper}
                      - name: cache
                        env: [{name: TZ, value: UTC}]
                        resources: {limits: {cpu: "2"}}
                """)
            .template();
    Container cache = pod.getSpec().getContainers().getFirst();

    assertThat(pod.getMetadata().getLabels())
        .containsEntry("team", "shop")
        .containsEntry(Names.INSTANCE_LABEL, "sessions");
    assertThat(pod.getMetadata().getAnnotations()).doesNotContainKey("prometheus.io/scrape");
    assertThat(pod.getSpec().getContainers())
        .extracting("name")
        .containsExactly("cache", "sidecar");
    assertThat(pod.getSpec().getImagePullSecrets())
        .extracting("name")
        .containsExactly("registry", "mine");
    assertThat(pod.getSpec().getTopologySpreadConstraints()).isEmpty();
    assertThat(cache.getEnv())
        .extracting("name")
        .containsExactly("POD_NAME", "_JAVA_OPTIONS", "TZ");
    assertThat(cache.getResources().getLimits()).containsOnlyKeys("cpu", "memory");
  }

  @Test
  void aNullLeavesAFieldOutWhereTheOperatorSetsNothingEither() {
    PodTemplateSpec withNulls =
        blueprint(
                """
                podTemplate:
                  spec:
                    nodeSelector: {pool: cache, disk: null}
                    initContainers: [{name: init, image: helper, resources: {limits: null}}]
                    containers: [{name: sidecar, image: helper, resources: {limits: {cpu: null}}}]
                """)
            .template();

    assertThat(withNulls.getSpec().getNodeSelector()).isEqualTo(Map.of("pool", "cache"));
    assertThat(withNulls.getSpec().getInitContainers().getFirst().getResources().getLimits())
        .isEmpty();
    assertThat(withNulls.getSpec().getContainers().getLast().getResources().getLimits()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"100m", "0.1", "\"2\"", "1e3", "1.5Gi", "2G", "500u", "0"})
  void everyFormOfAQuantityIsAccepted(String amount) {
    String spec =
        "podTemplate: {spec: {containers: [{name: cache, resources: {limits: {cpu: %s}}}]}}"
            .formatted(amount);

    Container cache = blueprint(spec).template().getSpec().getContainers().getFirst();

    assertThat(cache.getResources().getLimits()).containsKey("cpu");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          podTemplate: {spec: {containers: [{name: cache, resources: {limits: {memory: 1Gi}}}]}} | a cache of 1024Mi needs a memory limit of 1284Mi, but podTemplate sets 1Gi
          podTemplate: {spec: {containers: [{name: cache, resources: {limits: {memory: lots}}}]}} | the memory limit is not a size: lots
          podTemplate: {spec: {containers: [{name: cache, resources: {limits: {memory: "1e600000000"}}}]}} | the memory limit is not a size
          podTemplate: {spec: {containers: [{name: cache, resources: {limits: {memory: "1e-600000000"}}}]}} | needs a memory limit of 1284Mi
          podTemplate: {spec: {containers: [{name: cache, resources: {requests: {memory: 2GB}}}]}} | the memory of podTemplate's container cache is not a quantity: 2GB
          podTemplate: {spec: {initContainers: [{name: init, resources: {limits: {cpu: two}}}]}} | container init is not a quantity: two
          podTemplate: {spec: {initContainers: [null]}}          | an empty entry in a list
          podTemplate: {spec: {containers: [{name: memcached}]}} | container memcached has no image
          podTemplate: {spec: {containers: [{image: x}]}}        | a list entry without its name
          podTemplate: {spec: {containers: null}}                | may not remove the container cache
          podTemplate: {spec: null}                              | may not remove metadata or spec
          podTemplate: {spec: {tolerations: yes please}}         | podTemplate.spec.tolerations has a value of the wrong type
          {memory: 16Mi, maxItemSize: 9Mi}                       | maxItemSize 9Mi is more than half of memory 16Mi
          replicas: many                                         | cannot read spec
          """)
  void aSpecThatCannotWorkIsRefusedInOneLine(String spec, String cause) {
    assertThatThrownBy(() -> blueprint(spec))
        .isInstanceOf(InvalidSpecException.class)
        .hasMessageContaining(cause)
        .hasMessageNotContaining("\n");
  }

  @Test
  void theMeshIsBypassedForOurPortsAndTheUsers() {
    String spec =
        "podTemplate: {metadata: {annotations: {config.linkerd.io/skip-outbound-ports: '25, 11212'}}}";

    assertThat(blueprint(spec).template().getMetadata().getAnnotations())
        .containsEntry("config.linkerd.io/skip-outbound-ports", "25,11212")
        .containsEntry("config.linkerd.io/skip-inbound-ports", "11212,9150")
        .containsEntry("traffic.sidecar.istio.io/excludeOutboundPorts", "11212")
        .containsEntry("traffic.sidecar.istio.io/excludeInboundPorts", "11212,9150");
  }

  @Test
  void theClusterAutoscalerMayEvictDespiteEveryEmptyDir() {
    PodTemplateSpec pod = blueprint("{}").template();
    String safe =
        pod.getMetadata()
            .getAnnotations()
            .get("cluster-autoscaler.kubernetes.io/safe-to-evict-local-volumes");

    assertThat(pod.getSpec().getVolumes())
        .filteredOn(volume -> volume.getEmptyDir() != null)
        .extracting("name")
        .containsExactly(safe);
  }

  @Test
  void aNewKeyComesBesideTheOldOneAndThenAlone() {
    CacheCluster rotated = cluster("keyGeneration: 1");

    DesiredObjects first = DesiredObjects.of(rotated, SITE, Stream.of(KeyGenerations.FIRST));
    DesiredObjects second = DesiredObjects.of(rotated, SITE, Stream.of(first.keys()));

    assertThat(first.keys().all()).containsExactly(1, 0);
    assertThat(second.keys().all()).containsExactly(1);
    assertThat(second.revision()).isNotEqualTo(first.revision());
  }

  @Test
  void labelsOnTheResourceChangeNoObject() {
    CacheCluster labelled = cluster("{}");
    labelled.getMetadata().setLabels(Map.of(Names.INSTANCE_LABEL, "argo-app"));

    assertThat(DesiredObjects.of(labelled, SITE, Stream.empty())).isEqualTo(blueprint("{}"));
  }

  private static List<String> arguments(String spec) {
    return blueprint(spec).template().getSpec().getContainers().getFirst().getArgs();
  }

  private static DesiredObjects blueprint(String spec) {
    return DesiredObjects.of(cluster(spec), SITE, Stream.empty());
  }
}

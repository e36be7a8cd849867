package io.shiftcache.operator.resources;

import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.ContainerBuilder;
import io.fabric8.kubernetes.api.model.ContainerPort;
import io.fabric8.kubernetes.api.model.ContainerPortBuilder;
import io.fabric8.kubernetes.api.model.EnvVar;
import io.fabric8.kubernetes.api.model.EnvVarBuilder;
import io.fabric8.kubernetes.api.model.IntOrString;
import io.fabric8.kubernetes.api.model.Probe;
import io.fabric8.kubernetes.api.model.ProbeBuilder;
import io.fabric8.kubernetes.api.model.Quantity;
import io.fabric8.kubernetes.api.model.ResourceRequirementsBuilder;
import io.fabric8.kubernetes.api.model.SecurityContextBuilder;
import io.fabric8.kubernetes.api.model.Volume;
import io.fabric8.kubernetes.api.model.VolumeMount;
import io.fabric8.kubernetes.api.model.VolumeMountBuilder;
import io.shiftcache.operator.api.CacheClusterSpec;
import io.shiftcache.operator.api.Tls;
import java.util.ArrayList;
import java.util.List;

/** The container that runs a node. */
record CacheContainer(
    Names names, CacheClusterSpec spec, Sizing sizing, KeyGenerations keys, String image) {
  static final String TMP_VOLUME = "tmp";
  static final String AUTH_VOLUME = "auth";
  static final String AUTH_FILE = "users";
  static final String TLS_VOLUME = "tls";
  private static final String SECRETS = "/etc/shiftcache/";

  /** An idle node needs almost none; those who know their load raise it in podTemplate. */
  private static final Quantity CPU_REQUEST = new Quantity("100m");

  static String keyVolume(int generation) {
    return generation == 0 ? "peer-key" : "peer-key-" + generation;
  }

  Container build(List<Volume> volumes) {
    Quantity memory = new Quantity(sizing.containerMebibytes() + "Mi");
    return new ContainerBuilder()
        .withName(Names.CONTAINER)
        .withImage(image)
        .withArgs(arguments())
        .withEnv(environment())
        .withPorts(
            port("memcached", Names.CLIENT_PORT),
            port("peer", Names.PEER_PORT),
            port("admin", Names.ADMIN_PORT))
        .withResources(
            new ResourceRequirementsBuilder()
                .addToRequests("cpu", CPU_REQUEST)
                .addToRequests("memory", memory)
                .addToLimits("memory", memory)
                .build())
        .withReadinessProbe(readiness())
        .withLivenessProbe(liveness())
        .withVolumeMounts(volumes.stream().map(CacheContainer::mount).toList())
        .withTerminationMessagePolicy("FallbackToLogsOnError")
        .withSecurityContext(
            new SecurityContextBuilder()
                .withAllowPrivilegeEscalation(false)
                .withReadOnlyRootFilesystem(true)
                .withNewCapabilities()
                .withDrop("ALL")
                .endCapabilities()
                .build())
        .build();
  }

  private List<String> arguments() {
    List<String> args = new ArrayList<>(List.of("node"));
    flag(args, "-p", Names.CLIENT_PORT);
    flag(args, "-m", sizing.cacheMebibytes());
    flag(args, "-t", spec.threads());
    flag(args, "-c", spec.maxConnections());
    flag(args, "-I", sizing.maxItemBytes());
    flag(args, "--admin-port", Names.ADMIN_PORT);
    flag(args, "--peer-port", Names.PEER_PORT);
    flag(args, "--name", "$(POD_NAME)");
    flag(args, "--cluster-id", names.uid());
    for (int generation : keys.all()) {
      flag(args, "--secret-file", SECRETS + keyVolume(generation) + "/" + PeerSecret.KEY);
    }
    flag(args, "--read-deadline", spec.readDeadline());
    flag(args, "--drain-timeout", sizing.drainSeconds() + "s");
    flag(
        args,
        "--hot-cache",
        spec.hotCache() == CacheClusterSpec.HotCache.none ? "off" : spec.hotCache());
    if (spec.idleTimeoutSeconds() != null) {
      flag(args, "-o", "idle_timeout=" + spec.idleTimeoutSeconds());
    }
    if (Boolean.TRUE.equals(spec.disableFlushAll())) {
      args.add("-F");
    }
    if (Boolean.TRUE.equals(spec.disableDumping())) {
      args.add("-X");
    }
    if (spec.auth() != null) {
      flag(args, "-Y", SECRETS + AUTH_VOLUME + "/" + AUTH_FILE);
    }
    Tls tls = spec.tls();
    if (tls != null) {
      flag(args, "--tls-dir", SECRETS + TLS_VOLUME);
      flag(
          args,
          "--tls-clients",
          switch (tls.clients()) {
            case plaintext -> "off";
            case tls -> "on";
            case mutual -> "mutual";
          });
      if (tls.peers()) {
        args.add("--tls-peers");
      }
    }
    return args;
  }

  private static void flag(List<String> args, String name, Object value) {
    args.add(name);
    args.add(value.toString());
  }

  private List<EnvVar> environment() {
    return List.of(
        new EnvVarBuilder()
            .withName("POD_NAME")
            .withNewValueFrom()
            .withNewFieldRef("v1", "metadata.name")
            .endValueFrom()
            .build(),
        // The one variable that the JVM reads after the image's command line, and so wins over it.
        new EnvVar("_JAVA_OPTIONS", "-Xmx" + sizing.heapMebibytes() + "m", null));
  }

  /** Quick both ways: a drained pod must be out of the Service before it stops forwarding. */
  private static Probe readiness() {
    return probe("/readyz")
        .withPeriodSeconds(1)
        .withTimeoutSeconds(3)
        .withFailureThreshold(2)
        .build();
  }

  /** Patient, since a restart empties the pod and failover does not wait for it. */
  private Probe liveness() {
    return probe("/healthz")
        .withInitialDelaySeconds(10 + (int) (sizing.cacheMebibytes() / 1024))
        .withPeriodSeconds(10)
        .withTimeoutSeconds(5)
        .withFailureThreshold(4)
        .withTerminationGracePeriodSeconds(5L)
        .build();
  }

  private static ProbeBuilder probe(String path) {
    return new ProbeBuilder()
        .withNewHttpGet()
        .withPath(path)
        .withPort(new IntOrString("admin"))
        .endHttpGet();
  }

  private static ContainerPort port(String name, int number) {
    return new ContainerPortBuilder()
        .withName(name)
        .withContainerPort(number)
        .withProtocol("TCP")
        .build();
  }

  private static VolumeMount mount(Volume volume) {
    VolumeMountBuilder mount = new VolumeMountBuilder().withName(volume.getName());
    return volume.getSecret() == null
        ? mount.withMountPath("/tmp").build()
        : mount.withMountPath(SECRETS + volume.getName()).withReadOnly(true).build();
  }
}

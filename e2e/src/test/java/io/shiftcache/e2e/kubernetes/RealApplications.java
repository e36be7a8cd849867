package io.shiftcache.e2e.kubernetes;

import static io.shiftcache.e2e.kubernetes.fixture.Kubectl.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.shiftcache.e2e.fixture.Child;
import io.shiftcache.e2e.fixture.Launcher;
import io.shiftcache.e2e.fixture.TextClient;
import io.shiftcache.e2e.kubernetes.fixture.Cache;
import io.shiftcache.e2e.kubernetes.fixture.Installation;
import io.shiftcache.e2e.kubernetes.fixture.Kubectl;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What docs/moving.md tells users to do, with its very settings. For `make e2e-applications`. */
@Tag("own-cluster")
class RealApplications {
  private static final String IMAGE = "localhost/applications:1";
  private static final Pattern COUNTS =
      Pattern.compile("counts requests=(\\d+) failed=(\\d+) wrong=(\\d+)");

  /** The three pods, and the one that a rollout borrows. */
  private static final int PODS_THAT_GO = 4;

  /** The gateway's three readers, and its writer. */
  private static final int GATEWAY_CONNECTIONS = 4;

  private static final List<Workload> WORKLOADS =
      List.of(
          new Workload("django", "Django", "python3, django_site.py, requests", 0),
          new Workload("django-worker", "Django", "python3, django_site.py, worker", 1),
          new Workload("rails", "Rails", "ruby, rails_store.rb", 0),
          new Workload("thanos", "Thanos", "gateway, thanos", GATEWAY_CONNECTIONS),
          new Workload("dskit", "Mimir", "gateway, dskit", 2 * GATEWAY_CONNECTIONS));

  private static Kubectl apps;
  private static Cache sessions;

  /** A pod with the settings under a heading, and the failures allowed for each pod that goes. */
  private record Workload(String name, String heading, String command, int allowed) {}

  private record Counts(long requests, long failed, long wrong) {}

  @BeforeAll
  static void createCache() throws IOException {
    Child.Result loaded = Child.run("cluster/cluster", "load", "target/applications.tar");
    assertThat(loaded.status()).as(loaded.output()).isZero();
    Installation.ensure();
    apps = Kubectl.inNamespace("apps");
    apps.apply(
        "apiVersion: shiftcache.io/v1alpha1\nkind: CacheCluster\nmetadata: {name: sessions}\n"
            + settingsUnder("Timeouts and reconnects"));
    sessions = new Cache(apps, "sessions");
    sessions.awaitSteady();
    // One cache goes by all the page's names, so that one rollout tries every client.
    for (String alias : List.of("index", "chunks")) {
      apps.run("expose", "service/sessions", "--name=" + alias, "--labels=alias=sessions");
    }
    for (String name : List.of("sessions", "index", "chunks")) {
      eventually().ignoreExceptions().untilAsserted(() -> connect(host(name)).close());
    }
  }

  @AfterAll
  static void deleteCache() throws IOException {
    sessions.close();
  }

  @Test
  void aRolloutFailsNoRequestThatThePageSaysItWillNot() throws IOException {
    for (Workload workload : WORKLOADS) {
      start(workload);
    }
    awaitMoreRequests();
    List<String> original = sessions.processes();

    sessions.patch("podTemplate: {metadata: {annotations: {restarted: once}}}");
    sessions.awaitSteady();

    awaitMoreRequests();
    assertThat(sessions.processes()).hasSize(3).doesNotContainAnyElementsOf(original);
    SoftAssertions softly = new SoftAssertions();
    for (Workload workload : WORKLOADS) {
      Counts counts = counts(workload);
      String troubles = apps.run("logs", workload.name()).replaceAll("counts .*\n", "");
      System.out.println(workload.name() + ": " + counts + "\n" + troubles);
      softly.assertThat(counts.wrong()).as("wrong answers to " + workload.name()).isZero();
      softly
          .assertThat(counts.failed())
          .as("failed requests of " + workload.name())
          .isLessThanOrEqualTo((long) workload.allowed() * PODS_THAT_GO);
      apps.run("delete", "pod", workload.name());
    }
    softly.assertAll();
  }

  @Test
  void theExampleJobImportsEveryPodOfAHeadlessService() throws IOException {
    apps.apply(
        """
        apiVersion: v1
        kind: Service
        metadata: {name: memcached}
        spec: {clusterIP: None, selector: {app: memcached}, ports: [{port: 11211}]}
        """);
    List<String> keys = new ArrayList<>();
    for (String name : List.of("memcached-0", "memcached-1")) {
      apps.apply(pod(name, "memcached", "memcached"));
      apps.run("wait", "pod/" + name, "--for=condition=Ready", "--timeout=100s");
      String address = apps.get("pod/" + name, "{.status.podIP}");
      try (TextClient old =
          eventually().ignoreExceptions().until(() -> connect(address), _ -> true)) {
        for (int i = 0; i < 1000; i++) {
          keys.add("old:" + name + ":" + i);
          assertThat(old.set(keys.getLast(), "warm")).isEqualTo("STORED");
        }
      }
    }
    eventually()
        .untilAsserted(
            () ->
                assertThat(Child.run("getent", "hosts", host("memcached")).output())
                    .hasLineCount(2));

    apps.run("apply", "--filename", "../examples/import/job.yaml");

    String ended = "{.status.conditions[?(@.status=='True')].type}";
    eventually().until(() -> apps.get("job/import", ended).matches(".*(Complete|Failed).*"));
    assertThat(apps.run("logs", "job/import")).endsWith("copied 2000, skipped 0, failed 0\n");
    assertThat(apps.get("job/import", ended)).contains("Complete");
    try (TextClient cache = connect(host("sessions"))) {
      assertThat(cache.get(keys).values()).hasSameSizeAs(keys).containsOnly("warm");
    }
    assertThat(Launcher.run("keys", "old:", "--server", host("sessions")).output().lines())
        .containsExactlyInAnyOrderElementsOf(keys);
  }

  private static void start(Workload workload) throws IOException {
    String settings = Kubectl.file(settingsUnder(workload.heading()));
    apps.run("create", "configmap", workload.name(), "--from-file=file=" + settings);
    apps.apply(pod(workload.name(), workload.name(), workload.command() + ", /settings/file"));
  }

  /** Also shows that every workload still runs. */
  private static void awaitMoreRequests() {
    for (Workload workload : WORKLOADS) {
      long before =
          eventually().ignoreExceptions().until(() -> counts(workload), _ -> true).requests();
      eventually().until(() -> counts(workload).requests() > before + 20);
    }
  }

  private static Counts counts(Workload workload) {
    String log = apps.run("logs", workload.name());
    List<MatchResult> lines = COUNTS.matcher(log).results().toList();
    assertThat(lines).as(log).isNotEmpty();
    MatchResult last = lines.getLast();
    return new Counts(
        Long.parseLong(last.group(1)),
        Long.parseLong(last.group(2)),
        Long.parseLong(last.group(3)));
  }

  /** The first block of code after the heading. */
  private static String settingsUnder(String heading) throws IOException {
    Matcher block =
        Pattern.compile("(?s)# " + heading + "\n.*?```\\w*\n(.*?)```")
            .matcher(Files.readString(Path.of("../docs/moving.md")));
    assertThat(block.find()).as(heading).isTrue();
    return block.group(1);
  }

  private static String pod(String name, String app, String command) {
    return """
        apiVersion: v1
        kind: Pod
        metadata: {name: %1$s, labels: {app: %2$s}}
        spec:
          restartPolicy: Never
          activeDeadlineSeconds: 900
          terminationGracePeriodSeconds: 1
          securityContext: {runAsNonRoot: true, seccompProfile: {type: RuntimeDefault}}
          volumes: [{name: settings, configMap: {name: %1$s, optional: true}}]
          containers:
            - name: application
              image: %3$s
              command: [%4$s]
              volumeMounts: [{name: settings, mountPath: /settings}]
              resources: {requests: {cpu: 50m}}
              securityContext: {allowPrivilegeEscalation: false, capabilities: {drop: [ALL]}}
        """
        .formatted(name, app, IMAGE, command);
  }

  private static String host(String service) {
    return service + ".apps.svc.cluster.local";
  }

  private static TextClient connect(String host) throws IOException {
    return new TextClient(new Socket(host, 11211));
  }
}

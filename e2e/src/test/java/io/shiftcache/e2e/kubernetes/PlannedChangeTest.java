package io.shiftcache.e2e.kubernetes;

import static io.shiftcache.e2e.kubernetes.fixture.Kubectl.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.shiftcache.e2e.fixture.Child;
import io.shiftcache.e2e.kubernetes.fixture.Application;
import io.shiftcache.e2e.kubernetes.fixture.Cache;
import io.shiftcache.e2e.kubernetes.fixture.Installation;
import io.shiftcache.e2e.kubernetes.fixture.Plugin;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Under traffic through the Service, planned changes lose no key and show no error. */
class PlannedChangeTest {
  private static final int KEYS = 20_000;
  private static Application application;

  @BeforeAll
  static void install() {
    Installation.ensure();
    application = Application.get();
  }

  @Test
  void growingShrinkingAndAddingACopy() throws IOException {
    try (Cache cache = filled("resized", 3)) {
      unnoticed(cache, "3 to 5", () -> cache.scale(5));
      assertThat(cache.pods("{.status.podIP}"))
          .hasSize(5)
          .allMatch(pod -> application.items(pod) > KEYS / 6);

      unnoticed(cache, "5 to 2", () -> cache.scale(2));
      List<String> processes = cache.processes();
      assertThat(processes).hasSize(2);

      unnoticed(cache, "a second copy", () -> cache.patch("copies: 2"));
      assertThat(cache.processes()).isEqualTo(processes);
      assertThat(cache.events()).anyMatch(event -> event.startsWith("RemovingPods"));
    }
  }

  @Test
  void aSinglePodThroughABadImageAnEvictionAndARollout(@TempDir Path folder) throws IOException {
    Plugin plugin = Plugin.install(folder);
    try (Cache cache = filled("rolled", 1)) {
      List<String> original = cache.processes();

      unnoticed(
          cache,
          "bad image, eviction and rollout",
          () -> {
            cache.patch("image: " + Installation.operatorImage());
            cache.awaitCondition("Progressing", "rolled-1: ");
            eventually()
                .untilAsserted(() -> assertThat(cache.logs()).contains("takes no arguments"));
            assertThat(cache.processes()).containsAll(original);
            assertThat(cache.condition("Ready")).startsWith("True");
            eventually()
                .untilAsserted(
                    () ->
                        assertThat(plugin.run("why", "rolled"))
                            .contains(
                                "rolled-1 has a container, cache, that exits", "logs rolled-1"));

            cache.evict(0);
            eventually()
                .untilAsserted(
                    () ->
                        assertThat(cache.pods("{.status.containerStatuses[0].ready}"))
                            .startsWith("true"));
            assertThat(cache.pods("{.spec.containers[0].image}"))
                .startsWith(Installation.cacheImage());

            Child restart = plugin.start("restart", "rolled");
            restart.awaitThat(
                () -> restart.output().contains("RollingOut: 1 of 1 pods are outdated"));
            cache.patch("{image: null, memory: 96Mi}");
            assertThat(Plugin.outputOf(restart, 0).lines()).last().asString().contains("Steady");
            assertThat(cache.pods("{.metadata.annotations}"))
                .singleElement()
                .asString()
                .contains("restartedAt");
          });
      assertThat(cache.pods("{.spec.containers[0].args}"))
          .singleElement()
          .asString()
          .contains("\"96\"");
    }
  }

  @Test
  void theLeaderIsKilledInTheMiddleOfFiveToOne() throws IOException {
    try (Cache cache = filled("inherited", 5)) {
      String leader = Installation.leader();

      unnoticed(
          cache,
          "5 to 1 across two leaders",
          () -> {
            cache.scale(1);
            cache.kubectl().run("wait", cache.id(), "--for=condition=Progressing", "--timeout=60s");
            Installation.SYSTEM.run("delete", "pod", leader, "--force", "--grace-period=0");
            assertThat(cache.processes()).as("pods when the leader died").hasSizeGreaterThan(1);
          });

      assertThat(Installation.leader()).isNotEqualTo(leader);
      assertThat(application.items(cache.address(0))).isEqualTo(KEYS);
    }
  }

  private static Cache filled(String name, int size) {
    Cache cache = Cache.apply(name, "{replicas: %d, memory: 64Mi}".formatted(size));
    cache.awaitSteady();
    application.fill(name, KEYS);
    return cache;
  }

  private static void unnoticed(Cache cache, String what, Runnable change) {
    application.expectUnnoticed(
        cache,
        what,
        () -> {
          change.run();
          cache.awaitSteady();
        });
  }
}

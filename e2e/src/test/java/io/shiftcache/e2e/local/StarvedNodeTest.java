package io.shiftcache.e2e.local;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.shiftcache.e2e.fixture.Child;
import io.shiftcache.e2e.fixture.LoneNode;
import io.shiftcache.e2e.fixture.Node;
import io.shiftcache.e2e.fixture.TextClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** What the autoscaler reads of a node that shares its one core with four busy loops. */
class StarvedNodeTest {
  private static final int NEIGHBOURS = 4;
  private static final Duration WINDOW = Duration.ofMillis(500);
  private static final String WORK = "delete absent noreply\r\n".repeat(2000);

  /** The parts of a window in which the worker ran, and in which it waited for the core. */
  private record Shares(double busy, double waiting) {}

  private record Reading(double busy, double waiting, double seconds) {
    static Reading of(Node node) throws IOException {
      String scrape = node.metrics();
      return new Reading(value(scrape, "busy"), value(scrape, "waiting"), System.nanoTime() / 1e9);
    }

    private static double value(String scrape, String kind) {
      String series = "shiftcache_worker_" + kind + "_seconds_total\\{worker=\"0\"}";
      return Double.parseDouble(scrape.replaceFirst("(?s).*" + series + " (\\S+).*", "$1"));
    }
  }

  @Test
  void aWorkerThatIsCrowdedOutLooksBusyButOnlyWhileItHasWork() throws Exception {
    String core = firstAllowedCore();
    List<Child> neighbours = new ArrayList<>();
    try (LoneNode lone = LoneNode.start("-t", "1");
        TextClient client = lone.connect()) {
      Node node = lone.node();
      Reading.of(node); // The first scrape loads classes, which is slow on a crowded core.
      await().until(() -> Child.run("taskset", "-apc", core, "" + node.pid()).status() == 0);
      while (neighbours.size() < NEIGHBOURS) {
        String loop = "while ((SECONDS < 60)); do :; done";
        neighbours.add(new Child(List.of("taskset", "-c", core, "bash", "-c", loop), Map.of()));
      }

      await().untilAsserted(() -> assertThat(measure(node).waiting()).isLessThan(0.3));
      Thread.startVirtualThread(() -> keepBusy(client));
      await()
          .atMost(Duration.ofSeconds(30))
          .untilAsserted(
              () -> {
                Shares loaded = measure(node);
                assertThat(loaded.busy()).as("%s", loaded).isLessThan(0.4);
                assertThat(loaded.busy() + loaded.waiting()).as("%s", loaded).isBetween(0.85, 1.15);
                System.out.println("starved: " + loaded);
              });
    } finally {
      neighbours.forEach(Child::close);
    }
  }

  private static Shares measure(Node node) throws IOException, InterruptedException {
    Reading before = Reading.of(node);
    Thread.sleep(WINDOW);
    Reading after = Reading.of(node);
    double seconds = after.seconds - before.seconds;
    return new Shares(
        (after.busy - before.busy) / seconds, (after.waiting - before.waiting) / seconds);
  }

  private static void keepBusy(TextClient client) {
    try {
      while (true) {
        client.send(WORK);
      }
    } catch (IOException closed) {
      // The test is over.
    }
  }

  private static String firstAllowedCore() throws IOException {
    return Files.readString(Path.of("/proc/self/status"))
        .replaceFirst("(?s).*Cpus_allowed_list:\\s*(\\d+).*", "$1");
  }
}

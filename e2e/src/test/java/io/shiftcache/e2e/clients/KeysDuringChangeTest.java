package io.shiftcache.e2e.clients;

import static org.assertj.core.api.Assertions.assertThat;

import io.shiftcache.e2e.fixture.Inventory;
import io.shiftcache.e2e.fixture.Launcher;
import io.shiftcache.e2e.fixture.LocalCluster;
import java.io.BufferedReader;
import java.io.IOException;
import java.util.HashSet;
import java.util.Set;
import org.junit.jupiter.api.Test;

class KeysDuringChangeTest {
  /** So many that a listing which nobody reads stops partway through its first member. */
  private static final int KEYS = 150_000;

  @Test
  void missesNoKeyWhenSlotsMoveInTheMiddleOfAListing() throws IOException, InterruptedException {
    try (LocalCluster cluster = LocalCluster.start(2, "-m", "128")) {
      Set<String> unlisted = new HashSet<>(Inventory.write(cluster.port(0), "k", KEYS).keys());
      Process keys = startListing(cluster);
      try (BufferedReader output = keys.inputReader()) {
        assertThat(unlisted.remove(output.readLine())).isTrue();

        cluster.scale(3);

        output.lines().forEach(unlisted::remove);
        assertThat(keys.waitFor()).isZero();
        assertThat(unlisted.size()).isZero();
      } finally {
        keys.destroyForcibly();
      }

      Process abandoned = startListing(cluster);
      abandoned.getInputStream().close();
      assertThat(abandoned.errorReader().lines()).as("as under head").isEmpty();
      assertThat(abandoned.waitFor()).isZero();
    }
  }

  private static Process startListing(LocalCluster cluster) throws IOException {
    return new ProcessBuilder(Launcher.SCRIPT.toString(), "keys", "-p", "" + cluster.port(0))
        .start();
  }
}

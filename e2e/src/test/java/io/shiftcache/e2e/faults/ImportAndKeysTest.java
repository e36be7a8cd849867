package io.shiftcache.e2e.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.shiftcache.e2e.fixture.Child;
import io.shiftcache.e2e.fixture.Inventory;
import io.shiftcache.e2e.fixture.Launcher;
import io.shiftcache.e2e.fixture.LocalCluster;
import io.shiftcache.e2e.fixture.LoneNode;
import io.shiftcache.e2e.fixture.Memcached;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The faults that {@code shiftcache import} and {@code keys} take many seconds to outwait. */
@Tag("long")
class ImportAndKeysTest {
  private static final int KEYS = 10_000;

  @Test
  void anImportOutlastsTheReplacementOfEveryNode() throws IOException {
    try (Memcached source = Memcached.start();
        LocalCluster cache = LocalCluster.start(2)) {
      Inventory items = Inventory.write(source.port(), "k", 4 * KEYS);
      try (Child running = startImport(source, cache.port(0))) {
        cache.restart();

        Child.Result result = running.awaitExit();
        assertThat(result.status()).as(result.output()).isZero();
        assertThat(items.missingThrough(cache.port(0))).isEmpty();
      }
    }
  }

  @Test
  void anImportGivesUpOnAFrozenSource() throws IOException {
    try (Memcached source = Memcached.start();
        LoneNode cache = LoneNode.start()) {
      Inventory items = Inventory.write(source.port(), "k", KEYS);
      try (Child running = startImport(source, cache.port())) {
        Child.signal(source.process().pid(), "STOP");

        Child.Result result = running.awaitExit();
        int missing = items.missingThrough(cache.port()).size();
        assertThat(result.output())
            .contains(
                source.port() + ": no answer in 10 s",
                "copied %d, skipped 0, failed %d;".formatted(KEYS - missing, missing));
        assertThat(result.status()).isEqualTo(1);
      }
    }
  }

  @Test
  void anImportGivesUpOnACacheThatHasGone() throws IOException {
    try (Memcached source = Memcached.start();
        LoneNode cache = LoneNode.start()) {
      Inventory.write(source.port(), "k", KEYS);
      try (Child running = startImport(source, cache.port())) {
        cache.node().signal("KILL");

        Child.Result result = running.awaitExit();
        assertThat(result.output()).contains("the cache at 127.0.0.1:" + cache.port());
        assertThat(result.status()).isEqualTo(1);
      }
    }
  }

  @Test
  void aListingNamesTheMemberThatItLacks() throws IOException {
    try (LocalCluster cache = LocalCluster.start(3)) {
      Inventory.write(cache.port(0), "k", 300);
      // A coordinator would give the slots away, after which the list is whole without them.
      Child.signal(cache.process().pid(), "STOP");
      cache.node(1).signal("STOP");

      Child.Result result = Launcher.run("keys", "-p", "" + cache.port(0));

      assertThat(result.output().lines().filter(line -> line.startsWith("k")))
          .hasSizeBetween(150, 250);
      assertThat(result.output()).contains("the list lacks", cache.node(1).name());
      assertThat(result.status()).isEqualTo(1);
    }
  }

  /** Returns once some items have been copied. */
  private static Child startImport(Memcached source, int cachePort) {
    Child running =
        Launcher.start(
            List.of(
                "import",
                "--from=127.0.0.1:" + source.port(),
                "--to=127.0.0.1:" + cachePort,
                "--rate=1000"),
            Map.of());
    running.awaitThat(() -> running.output().matches("(?s).*keys: copied [1-9].*"));
    return running;
  }
}

package io.shiftcache.e2e.local;

import static org.assertj.core.api.Assertions.assertThat;

import io.shiftcache.e2e.fixture.Child;
import io.shiftcache.e2e.fixture.Inventory;
import io.shiftcache.e2e.fixture.Launcher;
import io.shiftcache.e2e.fixture.LocalCluster;
import io.shiftcache.e2e.fixture.TextClient;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class KeysTest {
  @Test
  void listsEachKeyOfTheClusterOnceByPrefix() throws IOException {
    try (LocalCluster cluster = LocalCluster.start(2, "--copies=2");
        TextClient client = cluster.connect(0)) {
      Inventory users = Inventory.write(cluster.port(0), "user:", 500);
      Inventory.write(cluster.port(0), "cart:", 100);
      assertThat(client.ask("ms YSArXOkK 2 b T600\r\nhi")).isEqualTo("HD");

      Child.Result listed = Launcher.run("keys", "user:", "--server=localhost:" + cluster.port(1));

      assertThat(listed.output().lines()).containsExactlyInAnyOrderElementsOf(users.keys());
      assertThat(listed.status()).isZero();
      assertThat(cluster.run("keys", "-l", "a\\x20+"))
          .startsWith("a\\x20+\\x5c\\xe9\\x0a ")
          .matches("\\S+ 67 ([45]\\d\\d|60[01])\n");
    }
  }
}

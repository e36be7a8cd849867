package io.shiftcache.node.simulation;

import static io.shiftcache.node.simulation.Connection.command;
import static io.shiftcache.node.simulation.Connection.padded;
import static io.shiftcache.node.simulation.Simulation.MISS;
import static io.shiftcache.node.simulation.Timeline.MILLI;
import static io.shiftcache.node.simulation.Timeline.SECOND;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.shiftcache.node.cluster.hot.HotCacheMode;
import io.shiftcache.node.command.Op;
import io.shiftcache.node.command.Status;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** With clocks that are right, a Unix time holds however long a thread waits for a CPU. */
class UnixExpiryTest {
  private static final String KEY = "k";

  /** More than clocks may differ and still be taken to agree, and less than a write waits. */
  private static final long STALL = 3100 * MILLI;

  private final Simulation simulation =
      new Simulation(1, _ -> new Host.Shape(2, 4, 4 << 20, HotCacheMode.STRONG, 0));
  private final Timeline time = simulation.time;
  private final int expiry = (int) (time.unixMillis() / 1000) + 30;

  @BeforeEach
  void setClocks() {
    time.clocksAreRight = true;
  }

  @AfterEach
  void stop() {
    simulation.close();
  }

  @Test
  void atABackupThatGotTheItemLateAndThenTookOver() {
    simulation.start(3, 2);
    Host owner = simulation.ownerOf(KEY);
    Host backup = simulation.backupsOf(KEY).getFirst();
    store(owner, KEY);
    backup.workers.forEach(worker -> worker.pause(STALL));
    store(owner, KEY);
    simulation.faults.isolate(owner, true);

    assertGoneOnTime(backup, List.of(KEY));
  }

  @Test
  void atANewOwnerThatWasSlowToTakeItemsIn() {
    simulation.start(1, 1);
    Host first = simulation.anyHost();
    List<String> keys = IntStream.range(0, 20).mapToObj(i -> "key-" + i).toList();
    keys.forEach(key -> store(first, key));
    simulation.driver.resize(2);
    simulation.network.tap =
        (_, bytes) -> {
          if (new String(bytes, ISO_8859_1).contains("key-")) {
            simulation.network.tap = (_, _) -> {};
            simulation.driver.running().getLast().workers.forEach(worker -> worker.pause(STALL));
          }
        };
    simulation.converge();

    assertGoneOnTime(first, keys);
  }

  @Test
  void forAFlushThatReachesTheStewardLate() {
    simulation.start(1, 1);
    Host host = simulation.anyHost();
    simulation.set(host, KEY, 1);
    host.steward.pause(STALL);
    simulation.ask(
        host,
        command -> {
          command.reset(Op.FLUSH);
          command.expiry = expiry;
        });

    assertGoneOnTime(host, List.of(KEY));
  }

  private void store(Host host, String key) {
    var set = command(Op.SET, key, padded(1, 0)).andThen(command -> command.expiry = expiry);
    assertThat(simulation.ask(host, set).status).isEqualTo(Status.OK);
  }

  private void assertGoneOnTime(Host host, List<String> keys) {
    time.run((expiry * 1000L - time.unixMillis()) * MILLI - SECOND);
    assertThat(keys).allMatch(key -> simulation.get(host, key) == 1);
    time.run((expiry * 1000L - time.unixMillis() + 10) * MILLI);
    assertThat(keys).allMatch(key -> simulation.get(host, key) == MISS);
  }
}

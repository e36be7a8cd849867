package io.shiftcache.node.simulation;

import static io.shiftcache.node.simulation.Connection.command;
import static io.shiftcache.node.simulation.Simulation.MISS;
import static io.shiftcache.node.simulation.Timeline.MILLI;
import static io.shiftcache.node.simulation.Timeline.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.shiftcache.node.cluster.ClusterStats;
import io.shiftcache.node.cluster.hot.HotCacheMode;
import io.shiftcache.node.command.Op;
import io.shiftcache.node.command.Status;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** How long {@code flush_all} takes, on a network where a round trip is half a millisecond. */
class FlushTest {
  private static final String KEY = "k";
  private static final long A_FEW_ROUND_TRIPS = 6 * MILLI;

  private final Simulation simulation =
      new Simulation(1, _ -> new Host.Shape(2, 4, 4 << 20, HotCacheMode.STRONG, 0));
  private final Timeline time = simulation.time;

  @AfterEach
  void stop() {
    simulation.close();
  }

  @ParameterizedTest
  @CsvSource({"3,1,0", "3,2,0", "5,3,0", "5,2,0.5"})
  void eachOfManyFlushesInARowTakesAFewRoundTrips(int members, int copies, double oldChance) {
    simulation.driver.oldChance = oldChance;
    simulation.start(members, copies);
    assertThat(simulation.driver.running().stream().map(host -> host.isOld).distinct())
        .hasSize(oldChance > 0 ? 2 : 1);

    for (Host host : simulation.driver.running()) {
      assertThat(simulation.set(host, KEY, 1)).isEqualTo(Status.OK);
      assertThat(flush(host, 10)).hasSize(10).allMatch(took -> took < A_FEW_ROUND_TRIPS);
      assertThat(simulation.get(simulation.anyHost(), KEY)).isEqualTo(MISS);
    }
  }

  @Test
  void hotCopiesAreGoneInThatTimeToo() {
    simulation.start(3, 1);
    Host reader = simulation.notOwning(KEY);
    simulation.set(reader, KEY, 1);
    Connection connection = new Connection(reader, 0);
    for (int i = 0; i < 4000; i++, time.run(MILLI / 2)) {
      connection.send(command(Op.GET, KEY), _ -> {});
    }
    assertThat(simulation.sum(ClusterStats::hotCopyHits)).isPositive();

    assertThat(flush(reader, 1).getFirst()).isLessThan(A_FEW_ROUND_TRIPS);
    assertThat(simulation.get(reader, KEY)).isEqualTo(MISS);
  }

  @Test
  void aSlowBackupIsWaitedForAndLittleLonger() {
    simulation.start(3, 2);
    simulation.set(simulation.anyHost(), KEY, 1);
    Host backup = simulation.backupsOf(KEY).getFirst();
    Host third =
        simulation.driver.running().stream()
            .filter(host -> !host.equals(backup) && !host.equals(simulation.ownerOf(KEY)))
            .findFirst()
            .orElseThrow();
    backup.workers.forEach(worker -> worker.pause(40 * MILLI));

    assertThat(flush(third, 1).getFirst()).isBetween(40 * MILLI, 70 * MILLI);
  }

  /** Sends the flushes at once on one connection, and tells how long each took. */
  private List<Long> flush(Host host, int times) {
    List<Long> took = new ArrayList<>();
    long[] last = {time.now()};
    Connection connection = new Connection(host, 0);
    for (int i = 0; i < times; i++) {
      connection.send(
          command -> command.reset(Op.FLUSH),
          _ -> {
            took.add(time.now() - last[0]);
            last[0] = time.now();
          });
    }
    time.runUntil(connection::isIdle, 10 * SECOND);
    assertThat(connection.succeeded).isEqualTo(times);
    return took;
  }
}

package io.shiftcache.node.simulation;

import static io.shiftcache.node.simulation.Connection.command;
import static io.shiftcache.node.simulation.Connection.padded;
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

/** Writes to a key that has a copy for its owner's workers, and on no other node. */
class WorkerCopiesTest {
  private static final String KEY = "hot";

  private Simulation simulation;
  private Timeline time;
  private Host owner;

  @AfterEach
  void stop() {
    simulation.close();
  }

  @ParameterizedTest
  @CsvSource({"1,0", "1,40000", "2,0", "3,40000"})
  void theCopyFollowsEachWriteWithoutTheSteward(int copies, int length) {
    copyForWorkers(copies);
    owner.steward.pause(200 * MILLI);
    long hits = simulation.sum(ClusterStats::hotCopyHits);

    for (int value = 2; value < 5; value++) {
      simulation.ask(owner, command(Op.SET, KEY, padded(value, length)));
      assertThat(simulation.get(owner, KEY)).isEqualTo(value);
    }

    assertThat(simulation.sum(ClusterStats::hotCopyHits) - hits).isEqualTo(3);
    simulation.ask(owner, command(Op.DELETE, KEY));
    assertThat(time.runUntil(owner::holdsNoBuffers, SECOND)).isTrue();
  }

  @Test
  void theCopyShowsNoWriteThatAFailoverTakesBack() {
    copyForWorkers(2);
    Host backup = simulation.backupsOf(KEY).getFirst();
    simulation.faults.isolate(owner, false);
    List<Status> read = new ArrayList<>();

    new Connection(owner, 0).send(command(Op.SET, KEY, padded(2, 0)), _ -> {});
    time.run(10 * MILLI);
    new Connection(owner, 1).send(command(Op.GET, KEY), reply -> read.add(reply.status));
    time.run(5 * SECOND);

    assertThat(simulation.get(backup, KEY)).isEqualTo(1);
    assertThat(read).containsExactly(Status.UNAVAILABLE);
  }

  private void copyForWorkers(int copies) {
    simulation = new Simulation(1, _ -> new Host.Shape(2, 2, 16 << 20, HotCacheMode.OFF, 0));
    time = simulation.time;
    simulation.start(3, copies);
    owner = simulation.ownerOf(KEY);
    simulation.set(owner, KEY, 1);
    simulation.heat(KEY, List.of(owner));
    owner.copyForWorkers();
    time.run(MILLI);
    assertThat(simulation.sum(ClusterStats::hotCopies)).isOne();
  }
}

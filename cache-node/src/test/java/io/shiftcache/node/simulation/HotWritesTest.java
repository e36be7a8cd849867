package io.shiftcache.node.simulation;

import static io.shiftcache.node.simulation.Connection.command;
import static io.shiftcache.node.simulation.Connection.padded;
import static io.shiftcache.node.simulation.Simulation.MISS;
import static io.shiftcache.node.simulation.Timeline.MILLI;
import static io.shiftcache.node.simulation.Timeline.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.shiftcache.node.cluster.ClusterStats;
import io.shiftcache.node.cluster.hot.HotCacheMode;
import io.shiftcache.node.cluster.peer.Frames;
import io.shiftcache.node.command.Command;
import io.shiftcache.node.command.Op;
import io.shiftcache.node.command.Options;
import io.shiftcache.node.command.Status;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The node that takes a write to a hot key tells the holders, and may die at any step. */
class HotWritesTest {
  private static final String KEY = "hot";

  private final List<String> sentByOwner = new ArrayList<>();
  private Simulation simulation;
  private Timeline time;
  private Host owner;
  private Host writer;

  @AfterEach
  void stop() {
    simulation.close();
  }

  @ParameterizedTest
  @CsvSource({"STRONG,1", "STRONG,3", "EVENTUAL,1", "EVENTUAL,2"})
  void everyCommandReachesEveryCopyWithoutTheOwnersHelp(HotCacheMode mode, int copies) {
    share(mode, copies);

    expectEverywhere(command(Op.SET, KEY, padded(2, 0)), 2);
    expectEverywhere(command(Op.SET, KEY, padded(3, 40_000)), 3);
    expectEverywhere(command(Op.REPLACE, KEY, padded(4, 0)), 4);
    expectEverywhere(command(Op.APPEND, KEY, padded(5, 0)), 45);
    expectEverywhere(command(Op.PREPEND, KEY, padded(1, 0)), 145);
    expectEverywhere(command(Op.INCREMENT, KEY).andThen(c -> c.delta = 5), 150);
    long cas = simulation.ask(writer, command(Op.GET, KEY)).cas;
    expectEverywhere(
        command(Op.SET, KEY, padded(6, 0))
            .andThen(c -> c.options = Options.COMPARE)
            .andThen(c -> c.cas = cas),
        6);
    expectEverywhere(
        command(Op.GET, KEY).andThen(c -> c.options = Options.TOUCH).andThen(c -> c.expiry = 500),
        6);
    assertThat(simulation.driver.running())
        .allMatch(host -> simulation.ask(host, command(Op.GET, KEY)).ttl > 490);
    expectEverywhere(command(Op.DELETE, KEY), MISS);
    expectEverywhere(command(Op.ADD, KEY, padded(7, 0)), 7);

    assertThat(sentByOwner)
        .contains("BROADCAST")
        .doesNotContain("INVALIDATE", "COPY", "SUSPEND", "UPDATE");
  }

  /** It dies as this frame is sent, which is the last that has any effect. */
  @ParameterizedTest
  @CsvSource({"BROADCAST", "SUSPEND", "BROADCAST_DONE", "REPLY"})
  void aWriterThatDiesHalfwayLeavesNoOldCopyAndDelaysTheKeyByALeaseAtMost(String lastFrame) {
    share(HotCacheMode.STRONG, 1);
    loseWriterAt(lastFrame, _ -> {});
    long start = time.now();

    assertThat(simulation.get(owner, KEY)).isEqualTo(2);
    assertThat(time.now() - start).isLessThan(850 * MILLI);
    assertThat(seenByTheRest()).containsOnly(2L);

    heat();
    long forwarded = simulation.sum(ClusterStats::forwarded);
    assertThat(seenByTheRest()).containsOnly(2L);
    assertThat(simulation.sum(ClusterStats::forwarded)).isEqualTo(forwarded);
  }

  @ParameterizedTest
  @CsvSource({"false,2", "true,1"})
  void anEventualWritersDeathIsMadeUpForByTheVersionsInTheNextLease(
      boolean withoutThem, long seen) {
    share(HotCacheMode.EVENTUAL, 1);
    loseWriterAt("BROADCAST", withoutThem ? Frames::blankGrants : _ -> {});

    time.run(700 * MILLI);

    assertThat(seenByTheRest()).containsOnly(seen, 2L);
  }

  @Test
  void aReadBehindAWriteThatAFailoverTakesBackFailsWithIt() {
    share(HotCacheMode.STRONG, 2);
    simulation.faults.cut(owner.address, simulation.backupsOf(KEY).getFirst().address);
    new Connection(writer, 0).send(command(Op.SET, KEY, padded(2, 0)), _ -> {});
    // The holders miss their update, and the owner withdraws the copy.
    time.run(400 * MILLI);
    List<Status> read = new ArrayList<>();
    new Connection(owner, 0).send(command(Op.GET, KEY), reply -> read.add(reply.status));
    time.run(10 * MILLI);
    simulation.faults.isolate(owner, false);
    time.run(5 * SECOND);

    assertThat(simulation.get(writer, KEY)).isEqualTo(1);
    assertThat(read).containsExactly(Status.UNAVAILABLE);
  }

  @Test
  void anEventualCopyThatIsStillQueuedWhenAWriterGoesOnArrivesAllTheSame() {
    share(HotCacheMode.EVENTUAL, 1);
    theRest().filter(host -> !host.equals(owner)).forEach(h -> h.steward.pause(150 * MILLI));
    for (Host through : List.of(owner, owner, writer)) {
      simulation.ask(through, command(Op.SET, KEY, padded(through.equals(owner) ? 2 : 3, 140_000)));
      time.run(10 * MILLI);
    }
    time.run(700 * MILLI);

    assertThat(seenByTheRest()).containsOnly(3L);
  }

  @Test
  void anEventualWriteShowsThoughTheOwnersNextOneIsStuck() {
    share(HotCacheMode.EVENTUAL, 2);
    simulation.driver.goDown(60 * SECOND);
    Host backup = simulation.backupsOf(KEY).getFirst();
    once(
        "APPLIED",
        _ -> {},
        () -> {
          simulation.faults.freeze(backup);
          new Connection(owner, 0).send(command(Op.SET, KEY, padded(3, 0)), _ -> {});
        });

    assertThat(simulation.set(writer, KEY, 2)).isEqualTo(Status.OK);
    time.run(700 * MILLI);

    assertThat(simulation.get(writer, KEY)).isNotEqualTo(1);
  }

  @Test
  void aWriterThatTheOwnerGaveUpOnKeepsNoValue() {
    share(HotCacheMode.STRONG, 1);
    simulation.ask(writer, command(Op.SET, KEY, padded(2, 140_000)));
    once("BROADCAST", _ -> {}, () -> writer.workers.forEach(loop -> loop.pause(100 * MILLI)));
    for (int i = 0; i < 30; i++) {
      new Connection(writer, 0).send(command(Op.APPEND, KEY, padded(5, 0)), _ -> {});
    }
    time.run(SECOND);
    simulation.ask(writer, command(Op.DELETE, KEY));

    assertThat(time.runUntil(writer::holdsNoBuffers, 30 * SECOND)).isTrue();
  }

  @Test
  void aKeyWithTooManyWritesForEveryNodeIsReadFromAFewHoldersInTheReadersZone() {
    simulation = new Simulation(1, _ -> new Host.Shape(1, 2, 4 << 20, HotCacheMode.STRONG, 0));
    time = simulation.time;
    simulation.start(21, 1);
    simulation.set(simulation.anyHost(), KEY, 1);
    List<Connection> connections =
        simulation.driver.running().stream().map(host -> new Connection(host, 0)).toList();
    List<Boolean> stayedInZone = new ArrayList<>();
    for (int i = 0; i < 20_000; i++, time.run(MILLI / 5)) {
      time.pick(connections)
          .send(i % 18 == 0 ? command(Op.SET, KEY, padded(2, 0)) : command(Op.GET, KEY), _ -> {});
      if (i == 15_000) {
        simulation.network.tap =
            (socket, written) ->
                Frames.forEach(
                    written,
                    kind -> {
                      if (kind.equals("REQUEST")) {
                        stayedInZone.add(socket.host().zone().equals(socket.peerHost().zone()));
                      }
                    });
      }
    }

    assertThat(simulation.sum(ClusterStats::hotCopies)).isBetween(5L, 17L);
    assertThat(Collections.frequency(stayedInZone, true))
        .isGreaterThan(stayedInZone.size() * 3 / 4);
  }

  private void loseWriterAt(String lastFrame, Consumer<byte[]> sabotage) {
    simulation.driver.goDown(60 * SECOND);
    AtomicBoolean isLost = once(lastFrame, sabotage, () -> simulation.faults.freeze(writer));
    new Connection(writer, 0).send(command(Op.SET, KEY, padded(2, 0)), _ -> {});
    assertThat(time.runUntil(isLost::get, SECOND)).isTrue();
  }

  /** Acts as the next frame of a kind is sent, and returns whether it has. */
  private AtomicBoolean once(String frame, Consumer<byte[]> sabotage, Runnable action) {
    AtomicBoolean hasActed = new AtomicBoolean();
    simulation.network.tap =
        (_, written) -> {
          sabotage.accept(written);
          Frames.forEach(
              written,
              kind -> {
                if (kind.equals(frame) && !hasActed.getAndSet(true)) {
                  action.run();
                }
              });
        };
    return hasActed;
  }

  private void share(HotCacheMode mode, int copies) {
    simulation = new Simulation(1, _ -> new Host.Shape(2, 2, 16 << 20, mode, 0));
    time = simulation.time;
    simulation.start(5, copies);
    owner = simulation.ownerOf(KEY);
    List<Host> backups = simulation.backupsOf(KEY);
    writer =
        simulation.driver.running().stream()
            .filter(h -> !h.equals(owner) && !backups.contains(h))
            .findFirst()
            .orElseThrow();
    simulation.set(writer, KEY, 1);
    heat();
    assertThat(simulation.driver.running()).allMatch(host -> host.node.stats().hotCopies() == 1);
    simulation.network.tap =
        (socket, written) ->
            Frames.forEach(written, socket.host().equals(owner) ? sentByOwner::add : _ -> {});
  }

  private void heat() {
    simulation.heat(KEY, theRest().toList());
  }

  private void expectEverywhere(Consumer<Command> write, long value) {
    assertThat(simulation.ask(writer, write).status).isEqualTo(Status.OK);
    long hits = simulation.sum(ClusterStats::hotCopyHits);
    List<Long> seen = new ArrayList<>();
    for (Host host : simulation.driver.running()) {
      new Connection(host, 1)
          .send(
              command(Op.GET, KEY),
              r -> seen.add(r.status == Status.OK ? Connection.numberIn(r) : MISS));
    }
    time.run(5 * MILLI);
    assertThat(seen).hasSize(5).containsOnly(value);
    assertThat(simulation.sum(ClusterStats::hotCopyHits) - hits).isEqualTo(value == MISS ? 0 : 5);
  }

  private List<Long> seenByTheRest() {
    return theRest().map(host -> simulation.get(host, KEY)).toList();
  }

  private Stream<Host> theRest() {
    return simulation.driver.running().stream().filter(host -> !host.equals(writer));
  }
}

package io.shiftcache.node.simulation;

import static io.shiftcache.node.simulation.Connection.command;
import static io.shiftcache.node.simulation.Connection.padded;
import static io.shiftcache.node.simulation.Simulation.MISS;
import static io.shiftcache.node.simulation.Timeline.MILLI;
import static io.shiftcache.node.simulation.Timeline.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.shiftcache.node.cluster.hot.HotCacheMode;
import io.shiftcache.node.command.Command;
import io.shiftcache.node.command.Op;
import io.shiftcache.node.command.Status;
import io.shiftcache.placement.Assignment;
import io.shiftcache.placement.Slice;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Gatherers;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Failures that a random seed rarely lines up, each at the very moment that matters. */
class FailureCasesTest {
  private static final String KEY = "k";

  private final Simulation simulation =
      new Simulation(1, _ -> new Host.Shape(1, 2, 4 << 20, HotCacheMode.STRONG, 0));
  private final Timeline time = simulation.time;
  private final Driver driver = simulation.driver;

  @AfterEach
  void stop() {
    simulation.close();
  }

  @ParameterizedTest
  @CsvSource({"false,-1", "true,1"})
  void aDeposedLeaderVouchesForAReplacedOwnerOnlyIfItSkipsTheRecord(boolean skips, long read) {
    simulation.start(3, 2);
    Host owner = simulation.ownerOf(KEY);
    Host other = simulation.notOwning(KEY);
    simulation.set(other, KEY, 1);
    simulation.faults.stallEveryone(false);
    time.run(4 * SECOND);
    assertThat(simulation.get(owner, KEY)).isEqualTo(1);

    // The old leader reaches the owner alone, and the new one the rest. No view gets to the owner.
    Leader old = driver.depose();
    old.skipsConfirming = skips;
    simulation.network.heal();
    simulation.faults.isolate(owner, true);
    driver.running().stream()
        .filter(host -> !host.equals(owner))
        .forEach(host -> simulation.faults.cut(host.address, old.address));
    old.pushChance = 0;
    old.decides = false;
    assertThat(time.runUntil(() -> simulation.set(other, KEY, 2) == Status.OK, 15 * SECOND))
        .isTrue();

    assertThat(simulation.get(owner, KEY)).isEqualTo(read);
  }

  @Test
  void anIdleWorkerWakesRarelyForAPeerThatDoesNotFinishItsHandshake() {
    simulation.start(3, 1);
    Host other = simulation.notOwning(KEY);
    driver.goDown(60 * SECOND);
    simulation.faults.freeze(simulation.ownerOf(KEY));
    assertThat(simulation.set(other, KEY, 1)).isEqualTo(Status.UNAVAILABLE);
    SimulatedLoop worker = other.workers.getFirst();
    worker.timersSet = 0;

    time.run(10 * SECOND);

    assertThat(worker.timersSet).isBetween(10, 100);
  }

  @Test
  void aPauseShorterThanALeaseMovesNothing() {
    simulation.start(3, 2);
    List<Slice<Assignment>> before = driver.view.slices();

    simulation.anyHost().loops().forEach(loop -> loop.pause(1700 * MILLI));
    time.run(5 * SECOND);

    assertThat(driver.views).anyMatch(view -> view.voters().size() == 2);
    assertThat(driver.view.slices()).isEqualTo(before);
    assertThat(driver.view.voters()).hasSize(3);
  }

  @Test
  void aBackupThatFreezesDelaysWritesAndFailsNone() {
    simulation.start(3, 2);
    Host owner = simulation.ownerOf(KEY);
    Host backup = simulation.backupsOf(KEY).getFirst();
    Host third =
        driver.running().stream()
            .filter(h -> !h.equals(owner) && !h.equals(backup))
            .findAny()
            .orElseThrow();

    simulation.faults.freeze(backup);
    new Connection(owner, 0).send(command(Op.SET, KEY, padded(1, 0)), _ -> {});
    time.run(10 * MILLI);
    List<Long> read = new ArrayList<>();
    new Connection(third, 0)
        .send(command(Op.GET, KEY), reply -> read.add(Connection.numberIn(reply)));
    time.run(10 * MILLI);

    assertThat(simulation.set(third, KEY, 2)).isEqualTo(Status.OK);
    time.run(10 * MILLI);
    assertThat(read).containsExactly(1L);
  }

  @Test
  void theLastHolderKeepsItsKeysThroughAShortAbsenceAndLosesThemInALongOne() {
    simulation.start(3, 1);
    Host owner = simulation.ownerOf(KEY);
    Host other = simulation.notOwning(KEY);
    simulation.set(other, KEY, 1);

    owner.loops().forEach(loop -> loop.pause(7 * SECOND));
    time.run(8 * SECOND);
    assertThat(simulation.get(other, KEY)).isEqualTo(1);

    owner.loops().forEach(loop -> loop.pause(12 * SECOND));
    time.run(10 * SECOND);
    assertThat(simulation.set(other, KEY, 2)).isEqualTo(Status.OK);
  }

  @Test
  void anOwnerThatOnlyTheCoordinatorHearsServesItsKeysForMinutes() {
    simulation.start(3, 1);
    Host owner = simulation.ownerOf(KEY);
    Host other = simulation.notOwning(KEY);
    simulation.faults.isolate(owner, false);

    time.run(240 * SECOND);
    assertThat(simulation.set(owner, KEY, 1)).isEqualTo(Status.OK);
    assertThat(simulation.get(owner, KEY)).isEqualTo(1);

    time.run(150 * SECOND);
    assertThat(simulation.set(other, KEY, 2)).isEqualTo(Status.OK);
    assertThat(simulation.get(owner, KEY)).isEqualTo(MISS);
  }

  @Test
  void aWriteThatReachedOneBackupIsNotTakenBackWhenThatOneFailsToo() {
    simulation.start(5, 3);
    Host owner = simulation.ownerOf(KEY);
    List<Host> backups = simulation.backupsOf(KEY);
    simulation.set(owner, KEY, 1);
    simulation.network.block(owner.address, backups.getLast().address);
    new Connection(owner, 0).send(command(Op.SET, KEY, padded(2, 0)), _ -> {});
    time.run(50 * MILLI);

    driver.crash(owner, 0);
    assertThat(time.runUntil(() -> simulation.get(backups.getFirst(), KEY) == 2, 5 * SECOND))
        .isTrue();
    driver.crash(backups.getFirst(), 0);
    time.run(3 * SECOND);

    assertThat(simulation.get(backups.getLast(), KEY)).isEqualTo(2);
  }

  @Test
  void aFrozenBackupOfAnEvictingOwnerCostsOnlyTheWritesToItsSlots() {
    simulation.start(3, 2);
    Host owner = simulation.ownerOf(KEY);
    Host frozen = simulation.backupsOf(KEY).getFirst();
    Map<Boolean, List<String>> keys =
        IntStream.range(0, 400_000)
            .mapToObj(i -> "key-" + i)
            .filter(key -> simulation.ownerOf(key).equals(owner))
            .collect(Collectors.partitioningBy(key -> simulation.backupsOf(key).contains(frozen)));
    List<String> backedThere = keys.get(true).subList(0, 30_000);
    fill(owner, backedThere);
    simulation.set(owner, KEY, 1);
    driver.goDown(3600 * SECOND);
    frozen.loops().forEach(loop -> loop.pause(3600 * SECOND));
    time.run(4 * SECOND);

    for (List<String> batch :
        keys.get(false).stream().gather(Gatherers.windowFixed(1000)).toList()) {
      assertThat(fill(owner, batch)).isEqualTo(batch.size());
      assertThat(simulation.get(owner, KEY)).isEqualTo(1);
    }
    assertThat(simulation.set(owner, KEY, 2)).isEqualTo(Status.UNAVAILABLE);
    assertThat(owner.node.stats().backupBacklogBytes()).isLessThan(1 << 20);

    // What was evicted behind the backup's back must not return with it.
    simulation.faults.heal();
    List<String> gone =
        backedThere.stream()
            .skip(29_000)
            .filter(key -> simulation.get(owner, key) == MISS)
            .toList();
    driver.crash(owner, 0);
    time.run(3 * SECOND);
    assertThat(simulation.get(frozen, KEY)).isEqualTo(1);
    assertThat(gone).isNotEmpty().allMatch(key -> simulation.get(frozen, key) == MISS);
  }

  @Test
  void aMemberThatWasAwayDoesNotPassOffAnOldFlushAsNew() {
    simulation.start(2, 2);
    Host away = driver.host("node-1");
    simulation.ask(away, flush -> flush.reset(Op.FLUSH));
    simulation.faults.freeze(away);
    time.run(4 * SECOND);
    driver.crash(driver.host("node-0"), 0);
    time.run(3 * SECOND);
    Host successor = driver.host("node-0");
    assertThat(simulation.set(successor, KEY, 1)).isEqualTo(Status.OK);

    simulation.faults.heal();
    simulation.converge();

    assertThat(simulation.get(successor, KEY)).isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aFailureEvictsNothingFromANearlyFullCache(boolean crashes) {
    simulation.start(3, 2);
    Host through = driver.host("node-0");
    List<String> keys = IntStream.range(0, 4000).mapToObj(i -> "key-" + i).toList();
    simulation.through(
        through, c -> keys.forEach(key -> c.send(command(Op.SET, key, padded(1, 1000)), _ -> {})));

    Host victim = driver.host("node-1");
    Runnable end = crashes ? driver.powerOff(victim) : simulation.faults::heal;
    simulation.faults.freeze(victim);
    time.run(15 * SECOND);
    end.run();
    simulation.converge();

    assertThat(keys).allMatch(key -> simulation.get(through, key) == 1);
  }

  @Test
  void aFormerLearnerThatFreezesHoldsUpNoFlush() {
    simulation.start(2, 1);
    simulation.through(
        simulation.anyHost(),
        c -> IntStream.range(0, 50).forEach(i -> c.send(command(Op.SET, "key-" + i), _ -> {})));
    driver.resize(3);
    simulation.converge();
    Host owner = simulation.ownerOf(KEY);
    Consumer<Command> flush = command -> command.reset(Op.FLUSH);
    simulation.ask(owner, flush.andThen(command -> command.expiry = 10));
    driver.goDown(60 * SECOND);
    simulation.faults.freeze(driver.host("node-2"));
    time.run(14 * SECOND);

    assertThat(owner.name).isNotEqualTo("node-2");
    assertThat(simulation.set(owner, KEY, 1)).isEqualTo(Status.OK);
  }

  @Test
  void aDrainedMemberStillFlushes() {
    simulation.start(3, 1);
    Host leaving = driver.host("node-2");
    driver.resize(2);
    assertThat(time.runUntil(leaving.node::hasLeft, 5 * SECOND)).isTrue();
    driver.goDown(60 * SECOND);

    assertThat(simulation.ask(leaving, flush -> flush.reset(Op.FLUSH)).status).isEqualTo(Status.OK);
  }

  private int fill(Host host, List<String> keys) {
    return simulation.through(
            host, c -> keys.forEach(key -> c.send(command(Op.SET, key, padded(0, 10)), _ -> {})))
        .succeeded;
  }
}

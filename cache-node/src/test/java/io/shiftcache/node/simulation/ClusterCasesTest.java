package io.shiftcache.node.simulation;

import static io.shiftcache.node.simulation.Connection.command;
import static io.shiftcache.node.simulation.Connection.padded;
import static io.shiftcache.node.simulation.Simulation.MISS;
import static io.shiftcache.node.simulation.Timeline.MILLI;
import static io.shiftcache.node.simulation.Timeline.SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.shiftcache.node.cluster.hot.HotCacheMode;
import io.shiftcache.node.command.Command;
import io.shiftcache.node.command.Op;
import io.shiftcache.node.command.Reply;
import io.shiftcache.node.command.Status;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Cases that broke other caches and proxies, each at the very moment that matters. */
class ClusterCasesTest {
  private static final String KEY = "k";
  private static final long HANDOVER_RATE = 100_000;

  private final Simulation simulation =
      new Simulation(1, _ -> new Host.Shape(2, 4, 4 << 20, HotCacheMode.STRONG, HANDOVER_RATE));
  private final Timeline time = simulation.time;

  @AfterEach
  void stop() {
    simulation.close();
  }

  @ParameterizedTest
  @CsvSource({
    "2,1,false,false",
    "2,2,true,false",
    "3,1,false,true",
    "3,2,false,true",
    "3,2,true,true"
  })
  void anOwnerThatWasCutOffNeverServesTheOldValue(
      int members, int copies, boolean delete, boolean hot) {
    simulation.start(members, copies);
    Host owner = simulation.ownerOf(KEY);
    Host other = simulation.notOwning(KEY);
    simulation.ask(other, command(Op.SET, KEY, padded(1, 0)));
    if (hot) {
      heat(KEY, 2000, 2 * SECOND);
      assertThat(other.node.stats().hotCopyHits()).isPositive();
    }

    simulation.faults.isolate(owner, true);
    Consumer<Command> write = delete ? command(Op.DELETE, KEY) : command(Op.SET, KEY, padded(2, 0));
    assertThat(
            time.runUntil(
                () -> simulation.ask(other, write).status != Status.UNAVAILABLE, 10 * SECOND))
        .isTrue();
    assertThat(simulation.get(owner, KEY)).isEqualTo(MISS);
    simulation.network.heal();
    assertThat(simulation.get(owner, KEY)).isNotEqualTo(1);
    simulation.faults.heal();
    simulation.converge();

    simulation
        .driver
        .running()
        .forEach(host -> assertThat(simulation.get(host, KEY)).isEqualTo(delete ? MISS : 2));
  }

  @Test
  void aLockHoldsAtEveryMomentOfAResize() {
    simulation.start(3, 1);
    for (int i = 0; i < 100; i++) {
      simulation.ask(simulation.anyHost(), command(Op.SET, "lock-" + i, padded(1, 10_000)));
    }
    Host through = simulation.driver.running().getFirst();
    int whileMoving = 0;
    for (int size : new int[] {5, 2}) {
      simulation.driver.resize(size);
      for (int i = 0; i < 200; i++) {
        whileMoving += simulation.driver.view.isSettled() ? 0 : 1;
        assertThat(simulation.ask(through, command(Op.ADD, "lock-" + i % 100, padded(2, 0))).status)
            .isEqualTo(Status.NOT_STORED);
      }
    }
    assertThat(whileMoving).isGreaterThan(10);
  }

  @Test
  void aStalledOwnerCostsAMultiGetOnlyItsOwnKeysAndAShortDeadline() {
    var shape = new Host.Shape(2, 4, 4 << 20, HotCacheMode.STRONG, 0, Duration.ofMillis(80));
    try (Simulation quick = new Simulation(1, _ -> shape)) {
      quick.start(3, 1);
      List<String> keys = IntStream.range(0, 100).mapToObj(i -> "key-" + i).toList();
      keys.forEach(key -> quick.ask(quick.anyHost(), command(Op.SET, key, padded(1, 0))));
      Host stalled = quick.ownerOf(KEY);
      stalled.loops().forEach(loop -> loop.pause(SECOND));

      Connection connection = new Connection(quick.notOwning(KEY), 0);
      List<Boolean> hits = new ArrayList<>();
      keys.forEach(
          key ->
              connection.send(command(Op.GET, key), reply -> hits.add(reply.status == Status.OK)));
      quick.time.run(100 * MILLI);

      assertThat(hits)
          .isEqualTo(keys.stream().map(key -> !quick.ownerOf(key).equals(stalled)).toList());
    }
  }

  @Test
  void aFullClusterThatHalvesSendsItsItemsStraightToTheirFinalOwners() {
    simulation.start(6, 1);
    for (int i = 0; i < 1500; i++) {
      new Connection(simulation.anyHost(), 0)
          .send(command(Op.SET, "key-" + i, padded(i, 20_000)), _ -> {});
      time.run(MILLI);
    }
    List<Host> hosts = simulation.driver.running();
    assertThat(hosts).allMatch(host -> host.store.stats().evictions() > 0);
    hosts.forEach(host -> host.store.resetStats());

    simulation.driver.resize(3);
    simulation.converge();

    assertThat(hosts.subList(3, 6))
        .allMatch(host -> host.node.stats().handoverBytesReceived() == 0);
    for (Host host : hosts.subList(0, 3)) {
      assertThat(host.node.stats().handoverBytesSent()).isZero();
      assertThat(host.store.stats().evictions()).isPositive();
      assertThat(host.store.stats().outOfMemory()).isZero();
    }
  }

  @Test
  void aNewMemberReceivesAtTheHandoverRateHoweverManySend() {
    simulation.start(4, 1);
    for (int i = 0; i < 8000; i++) {
      new Connection(simulation.anyHost(), 0)
          .send(command(Op.SET, "key-" + i, padded(i, 1000)), _ -> {});
      time.run(MILLI / 10);
    }

    simulation.driver.resize(5);
    time.run(3 * SECOND);
    Host newest = simulation.driver.running().getLast();
    long before = newest.node.stats().handoverBytesReceived();
    time.run(10 * SECOND);

    assertThat((newest.node.stats().handoverBytesReceived() - before) / 10)
        .isCloseTo(HANDOVER_RATE, withinPercentage(25));
  }

  @Test
  void flagsLifetimesAndCasValuesTravelWithTheItem() {
    simulation.start(1, 1);
    Host first = simulation.anyHost();
    Map<String, Long> casValues = new HashMap<>();
    for (int i = 0; i < 20; i++) {
      Consumer<Command> set =
          command(Op.SET, "key-" + i, padded(i, 0))
              .andThen(c -> c.flags = -1)
              .andThen(c -> c.expiry = 1000);
      casValues.put("key-" + i, simulation.ask(first, set).cas);
    }
    long storedAt = time.now();
    simulation.driver.resize(4);
    simulation.converge();

    casValues.forEach(
        (key, cas) -> {
          Reply reply = simulation.ask(first, command(Op.GET, key));
          long left = 1000 - (time.now() - storedAt) / SECOND;
          assertThat(reply.flags).isEqualTo(-1);
          assertThat(reply.cas).isEqualTo(cas);
          assertThat((long) reply.ttl).isBetween(left - 3, left + 3);
          assertThat(simulation.ask(first, command(Op.SET, key, padded(0, 0))).cas)
              .isGreaterThan(cas);
        });
  }

  @Test
  void aKeyThatLeavesANodeAndReturnsRepeatsNoCasValueIn32Bits() {
    simulation.start(1, 1);
    Map<String, Set<Integer>> seen = new HashMap<>();
    for (int nodes : new int[] {1, 4, 1}) {
      simulation.driver.resize(nodes);
      simulation.converge();
      Host host = simulation.anyHost();
      for (int i = 0; i < 100; i++) {
        String key = "key-" + i % 10;
        if (nodes == 1) {
          simulation.ask(host, command(Op.DELETE, key));
        }
        long cas = simulation.ask(host, command(Op.SET, key, padded(i, 0))).cas;

        assertThat(cas).isBetween(1L, 0xffff_ffffL);
        assertThat(seen.computeIfAbsent(key, _ -> new HashSet<>()).add((int) cas)).isTrue();
      }
    }
  }

  @Test
  void aFlushReachesANodeThatWasAway() {
    simulation.start(3, 1);
    Host owner = simulation.ownerOf(KEY);
    Host other = simulation.notOwning(KEY);
    simulation.ask(other, command(Op.SET, KEY, padded(1, 0)));
    owner.loops().forEach(loop -> loop.pause(SECOND));

    assertThat(simulation.ask(other, command -> command.reset(Op.FLUSH)).status)
        .isEqualTo(Status.OK);

    assertThat(simulation.get(owner, KEY)).isEqualTo(MISS);
  }

  @Test
  void aFlushThatAMemberCannotHearOfIsAnError() {
    simulation.start(3, 1);
    simulation.driver.goDown(60 * SECOND);
    simulation.faults.isolate(simulation.ownerOf(KEY), true);

    assertThat(simulation.ask(simulation.notOwning(KEY), command -> command.reset(Op.FLUSH)).status)
        .isEqualTo(Status.UNAVAILABLE);
  }

  @Test
  void aDelayedFlushHoldsForMembersThatJoinBeforeItIsDue() {
    simulation.start(2, 1);
    Host first = simulation.driver.running().getFirst();
    IntStream.range(0, 20)
        .forEach(i -> simulation.ask(first, command(Op.SET, "key-" + i, padded(i, 0))));
    Consumer<Command> flush = command -> command.reset(Op.FLUSH);
    assertThat(simulation.ask(first, flush.andThen(command -> command.expiry = 15)).status)
        .isEqualTo(Status.OK);
    simulation.driver.resize(5);
    simulation.converge();

    IntStream.range(0, 20).forEach(i -> assertThat(simulation.get(first, "key-" + i)).isEqualTo(i));
    time.run(15 * SECOND);
    IntStream.range(0, 20)
        .forEach(i -> assertThat(simulation.get(first, "key-" + i)).isEqualTo(MISS));
  }

  @Test
  void aNodeOfAnotherClusterAtAKnownAddressIsRefused() {
    simulation.start(3, 1);
    Host gone = simulation.ownerOf(KEY);
    Host other = simulation.notOwning(KEY);
    simulation.driver.goDown(60 * SECOND);
    gone.close();
    var shape = new Host.Shape(1, 2, 2 << 20, HotCacheMode.OFF, 0);
    try (Host stranger =
        new Host(gone.name, gone.address, "other", shape, time, simulation.network)) {
      time.run(SECOND);

      assertThat(simulation.ask(other, command(Op.SET, KEY, padded(1, 0))).status)
          .isEqualTo(Status.UNAVAILABLE);
      assertThat(stranger.node.view()).isNull();
      assertThat(stranger.store.stats().items()).isZero();
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void servingNeedsNoCoordinator(int members) {
    simulation.start(members, 2);
    simulation.driver.goDown(600 * SECOND);
    time.run(60 * SECOND);

    assertThat(simulation.ask(simulation.anyHost(), command(Op.SET, KEY, padded(1, 0))).status)
        .isEqualTo(Status.OK);
    assertThat(simulation.get(simulation.anyHost(), KEY)).isEqualTo(1);
  }

  @Test
  void aKeyThatTurnsHotIsServedByEveryNodeAndLeavesWhenItCools() {
    simulation.start(4, 1);
    simulation.ask(simulation.anyHost(), command(Op.SET, KEY, padded(1, 10)));

    heat(KEY, 2000, 3 * SECOND);
    assertThat(simulation.driver.running()).allMatch(host -> host.node.stats().hotCopyHits() > 0);

    time.run(5 * SECOND);
    assertThat(simulation.driver.running()).allMatch(host -> host.node.stats().hotCopies() == 0);
  }

  @Test
  void aDeadHolderDelaysAWriteByOneCopyLeaseAtMost() {
    simulation.start(3, 1);
    Host owner = simulation.ownerOf(KEY);
    simulation.ask(owner, command(Op.SET, KEY, padded(1, 10)));
    heat(KEY, 2000, 2 * SECOND);
    simulation.notOwning(KEY).loops().forEach(loop -> loop.pause(60 * SECOND));

    long start = time.now();
    assertThat(simulation.ask(owner, command(Op.SET, KEY, padded(2, 10))).status)
        .isEqualTo(Status.OK);

    assertThat(time.now() - start).isBetween(400 * MILLI, 800 * MILLI);
  }

  @Test
  void aKeyThatIsWrittenOftenGetsNoCopies() {
    simulation.start(3, 1);
    Connection connection = new Connection(simulation.ownerOf(KEY), 0);
    for (int i = 0; i < 12_000; i++) {
      connection.send(
          i % 3 == 0 ? command(Op.SET, KEY, padded(i, 0)) : command(Op.GET, KEY), _ -> {});
      time.run(MILLI / 4);
    }
    assertThat(simulation.driver.running()).allMatch(host -> host.node.stats().hotCopyHits() == 0);
  }

  private void heat(String key, int perSecond, long nanos) {
    List<Connection> connections =
        simulation.driver.running().stream().map(host -> new Connection(host, 0)).toList();
    for (long end = time.now() + nanos; time.now() < end; time.run(SECOND / perSecond)) {
      time.pick(connections).send(command(Op.GET, key), _ -> {});
    }
  }
}

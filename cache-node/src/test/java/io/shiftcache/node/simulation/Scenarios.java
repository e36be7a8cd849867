package io.shiftcache.node.simulation;

import static io.shiftcache.node.simulation.Timeline.MILLI;
import static io.shiftcache.node.simulation.Timeline.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.shiftcache.node.command.Op;
import io.shiftcache.placement.View;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** What a seed does to a cluster, and what must hold afterwards. */
final class Scenarios {
  private Scenarios() {}

  /** Runs the scenario that belongs to a seed, and returns a digest of all that happened. */
  static String run(long seed, Consumer<Simulation> sabotage) {
    return run(seed, new Simulation(seed), sabotage);
  }

  static String run(long seed, Simulation simulation, Consumer<Simulation> sabotage) {
    try (simulation) {
      sabotage.accept(simulation);
      try {
        switch ((int) (seed % 16)) {
          case 0, 8 -> plannedChanges(simulation);
          case 1 -> oneFailure(simulation);
          case 9 -> Outages.failuresAtOnce(simulation);
          case 10 -> Outages.stall(simulation);
          case 11 -> Outages.lostMajority(simulation);
          case 12 -> Outages.halfReachable(simulation);
          case 13 -> Outages.freeze(simulation);
          case 14 -> backupsOutOfStep(simulation);
          default -> chaos(simulation);
        }
      } catch (AssertionError | RuntimeException e) {
        String views =
            simulation.driver.views.stream().map(View::describe).collect(Collectors.joining("\n"));
        throw new AssertionError(
            "seed "
                + seed
                + " (make simulate FIRST="
                + seed
                + " SEEDS=1): "
                + e.getMessage()
                + "\n"
                + views,
            e);
      }
      Ledger ledger = simulation.ledger;
      return List.of(
              simulation.time.now(),
              simulation.driver.view.epoch(),
              ledger.hits,
              ledger.misses,
              ledger.errors)
          .toString();
    }
  }

  /**
   * Any faults, several at once. Nothing is stale, and once they end the cluster is whole again.
   */
  private static void chaos(Simulation simulation) {
    Timeline time = simulation.time;
    simulation.driver.oldChance = time.chance(0.2) ? 0.4 : 0;
    simulation.start(time.random.nextInt(1, 8), time.random.nextInt(1, 4));
    simulation.network.lateChance = time.chance(0.5) ? 0.0001 : 0.03;
    Traffic traffic =
        traffic(
            simulation, new Traffic.Habits(time.chance(0.4), time.chance(0.2), time.chance(0.15)));
    for (int left = time.random.nextInt(3, 10); left > 0; left--) {
      time.run(time.random.nextLong(time.chance(0.5) ? 300 * MILLI : 4 * SECOND));
      simulation.faults.anything();
    }
    time.run(time.random.nextLong(8 * SECOND));
    expectRecovery(simulation, traffic);
  }

  /**
   * Only with many readers does one see a write at a backup, and the next ask one that lacks it.
   */
  private static void backupsOutOfStep(Simulation simulation) {
    Timeline time = simulation.time;
    simulation.start(time.random.nextInt(3, 5), 3);
    simulation.network.lateChance = 0.1;
    var habits = new Traffic.Habits(false, false, false);
    Traffic traffic = new Traffic(time, simulation.driver, simulation.ledger, habits, 24);
    time.run(2 * SECOND);
    simulation.faults.anything();
    time.run(time.random.nextLong(4 * SECOND));
    expectRecovery(simulation, traffic);
  }

  /** Overlapping resizes and drains lose nothing and show no error. */
  private static void plannedChanges(Simulation simulation) {
    Timeline time = simulation.time;
    simulation.driver.oldChance = time.chance(0.2) ? 0.4 : 0;
    simulation.start(time.random.nextInt(1, 8), time.random.nextInt(1, 4));
    simulation.ledger.lossless = true;
    Stock stock = new Stock(simulation);
    Traffic traffic = traffic(simulation, new Traffic.Habits(false, time.chance(0.3), false));
    traffic.readyOnly = true;
    for (int left = 6; left > 0; left--) {
      time.run(time.random.nextLong(time.chance(0.5) ? 200 * MILLI : 2 * SECOND));
      simulation.faults.plannedChange();
    }
    time.run(SECOND);
    simulation.finish(traffic);
    assertThat(simulation.ledger.errors).as("errors during planned changes").isZero();
    simulation.converge();
    stock.expectAll();
    expectHealth(simulation);
  }

  /** With backups, one member that crashes, freezes or is cut off costs no item, at any moment. */
  private static void oneFailure(Simulation simulation) {
    Timeline time = simulation.time;
    simulation.start(time.random.nextInt(2, 8), time.random.nextInt(2, 4));
    simulation.ledger.lossless = true;
    Stock stock = new Stock(simulation);
    Traffic traffic = traffic(simulation, new Traffic.Habits(false, time.chance(0.3), false));
    time.run(2 * SECOND);
    simulation.driver.resize(time.random.nextInt(2, 8));
    time.run(time.random.nextLong(SECOND));
    simulation.faults.fail(simulation.anyHost());
    time.run(10 * SECOND);
    assertThat(simulation.driver.view.isServing()).as("every slot has an owner in 10 s").isTrue();
    simulation.faults.heal();
    simulation.finish(traffic);
    simulation.converge();
    stock.expectAll();
    expectHealth(simulation);
  }

  static Traffic traffic(Simulation simulation, Traffic.Habits habits) {
    return new Traffic(simulation.time, simulation.driver, simulation.ledger, habits, 4);
  }

  private static void expectRecovery(Simulation simulation, Traffic traffic) {
    simulation.faults.heal();
    simulation.finish(traffic);
    simulation.converge();
    expectHealth(simulation);
  }

  static void expectHealth(Simulation simulation) {
    Ledger ledger = simulation.ledger;
    int errors = ledger.errors;
    for (Host host : simulation.driver.running()) {
      simulation.through(
          host,
          connection -> {
            for (int i = 0; i < 10; i++) {
              ledger.get(connection, "key-" + i);
              ledger.store(connection, Op.SET, "key-" + i, 0, 0);
            }
          });
    }
    ledger.verify();
    assertThat(ledger.errors - errors).as("errors once all is healed").isZero();
    simulation.driver.running().forEach(Host::dropItems);
    // Hot copies hold their values until they have cooled.
    boolean released =
        simulation.time.runUntil(
            () -> simulation.driver.running().stream().allMatch(Host::holdsNoBuffers), 60 * SECOND);
    assertThat(released).as("every buffered byte is given back").isTrue();
  }
}

package io.shiftcache.node.simulation;

import static io.shiftcache.node.simulation.Timeline.MILLI;
import static io.shiftcache.node.simulation.Timeline.SECOND;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Everything that goes wrong, or is asked of the cluster, at a bad time. */
final class Faults {
  private final Timeline time;
  private final Network network;
  private final Driver driver;

  Faults(Timeline time, Network network, Driver driver) {
    this.time = time;
    this.network = network;
    this.driver = driver;
  }

  /** A change that must cost no item and show no error. */
  void plannedChange() {
    List<Host> hosts = driver.running();
    switch (time.random.nextInt(6)) {
      case 0, 1, 2 -> driver.resizeAtRandom();
      case 3 -> driver.copies = time.random.nextInt(1, 4);
      case 4 -> evict(time.pick(hosts));
      default -> rebalance(time.pick(hosts));
    }
  }

  void anything() {
    if (driver.running().isEmpty()) {
      return;
    }
    Host host = time.pick(driver.running());
    switch (time.random.nextInt(21)) {
      case 0, 1, 2, 3 -> plannedChange();
      case 4 -> driver.crash(host, time.chance(0.5) ? 0 : time.random.nextLong(10 * SECOND));
      case 5 -> pause(host.loops());
      case 6 -> pause(List.of(time.pick(host.loops())));
      case 7 -> isolate(host, time.chance(0.5));
      case 8 -> network.block(host.address, time.pick(driver.running()).address);
      case 9 -> split();
      case 10 -> network.resetSome();
      case 11 -> driver.goDown(time.random.nextLong(6 * SECOND));
      case 12 -> network.blockDialling(host.address);
      case 13 -> stallEveryone(time.chance(0.5));
      case 14 -> cut(host.address, driver.leader.address);
      case 15 -> depose();
      case 16 -> some(time.random.nextInt(2, 4)).forEach(this::fail);
      case 17 -> keepDriverWith(some(Math.max(1, driver.running().size() / 3)));
      default -> network.heal();
    }
  }

  /** Returns when TCP has retransmitted what was stuck. */
  void heal() {
    network.heal();
    network.lateChance = 0;
    driver.stopDeposed();
    driver.goDown(0);
    driver.running().forEach(host -> host.loops().forEach(SimulatedLoop::resume));
    time.run(3 * SECOND);
  }

  void isolate(Host host, boolean fromTheDriverToo) {
    List<String> others =
        new ArrayList<>(driver.running().stream().map(other -> other.address).toList());
    if (fromTheDriverToo) {
      others.add(driver.leader.address);
    }
    others.forEach(other -> cut(host.address, other));
  }

  /** Cuts the other hosts off from these and from the driver, though not from each other. */
  void keepDriverWith(List<Host> few) {
    for (Host host : driver.running()) {
      if (!few.contains(host)) {
        cut(host.address, driver.leader.address);
        few.forEach(other -> cut(host.address, other.address));
      }
    }
  }

  /** Stops all traffic between the nodes. */
  void stallEveryone(boolean andTheDriver) {
    driver.running().forEach(host -> isolate(host, andTheDriver));
  }

  /** Crashes, freezes or cuts off a host, for longer than a failover takes. */
  void fail(Host host) {
    switch (time.random.nextInt(3)) {
      case 0 -> driver.crash(host, time.random.nextLong(SECOND));
      case 1 -> freeze(host);
      default -> isolate(host, true);
    }
  }

  void freeze(Host host) {
    host.loops().forEach(loop -> loop.pause(20 * SECOND));
  }

  /** So many of the hosts that are running, or all of them. */
  List<Host> some(int count) {
    List<Host> hosts = new ArrayList<>(driver.running());
    Collections.shuffle(hosts, time.random);
    return hosts.subList(0, Math.min(count, hosts.size()));
  }

  /** The old leader goes on, slowly, and the two each reach only some of the nodes. */
  private void depose() {
    Leader old = driver.depose();
    old.vouchingDelay = time.chance(0.5) ? 0 : 4 * SECOND;
    for (Host host : driver.running()) {
      if (time.chance(0.5)) {
        cut(host.address, time.chance(0.7) ? old.address : driver.leader.address);
      }
    }
  }

  private void evict(Host host) {
    if (host.name.startsWith("node-")) {
      driver.evict(host);
    }
  }

  private void rebalance(Host host) {
    int partitions = host.store.partitionCount();
    host.node.homes().assign(time.random.ints(partitions, 0, host.workers.size()).toArray());
    host.copyForWorkers();
  }

  private void pause(List<SimulatedLoop> loops) {
    long nanos = time.random.nextLong(time.chance(0.5) ? 500 * MILLI : 12 * SECOND);
    loops.forEach(loop -> loop.pause(nanos));
  }

  private void split() {
    Map<Boolean, List<Host>> sides =
        driver.running().stream().collect(Collectors.partitioningBy(_ -> time.chance(0.5)));
    for (Host left : sides.get(true)) {
      sides.get(false).forEach(right -> cut(left.address, right.address));
    }
  }

  void cut(String one, String other) {
    network.block(one, other);
    network.block(other, one);
  }
}

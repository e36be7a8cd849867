package io.shiftcache.node.simulation;

import static io.shiftcache.node.simulation.Timeline.MILLI;
import static io.shiftcache.node.simulation.Timeline.SECOND;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.shiftcache.node.cluster.ClusterStats;
import io.shiftcache.node.cluster.hot.HotCacheMode;
import io.shiftcache.node.command.Command;
import io.shiftcache.node.command.Op;
import io.shiftcache.node.command.Reply;
import io.shiftcache.node.command.Status;
import io.shiftcache.placement.Slots;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.function.ToLongFunction;

/**
 * A cluster of production nodes and the production coordinator, in one thread, on a seeded clock
 * and network. The same seed gives the same run.
 */
final class Simulation implements AutoCloseable {
  static final long MISS = -1;

  final Timeline time;
  final Network network;
  final Driver driver;
  final Ledger ledger;
  final Faults faults;

  Simulation(long seed, Function<SplittableRandom, Host.Shape> shape) {
    time = new Timeline(seed);
    network = new Network(time);
    driver = new Driver(time, network, shape.apply(time.random));
    ledger = new Ledger(time);
    faults = new Faults(time, network, driver);
  }

  Simulation(long seed) {
    this(seed, Simulation::anyShape);
  }

  void start(int members, int copies) {
    driver.resize(members);
    driver.copies = copies;
    converge();
  }

  void converge() {
    // The driver's last reports may be from before whatever has just happened.
    time.run(SECOND / 2);
    // At the simulator's handover rate, several full stores in a row can take longer than this.
    boolean reached = time.runUntil(driver::hasReachedGoal, 120 * SECOND);
    if (!reached && isCopying()) {
      reached = time.runUntil(driver::hasReachedGoal, 120 * SECOND);
    }
    if (!reached) {
      throw new AssertionError("no convergence: " + driver.view);
    }
  }

  /** Runs commands on a new connection, until all are answered. */
  Connection through(Host host, Consumer<Connection> commands) {
    Connection connection = new Connection(host, 0);
    commands.accept(connection);
    if (!time.runUntil(connection::isIdle, 10 * SECOND)) {
      throw new AssertionError("a command through " + host.name + " was never answered");
    }
    return connection;
  }

  Reply ask(Host host, Consumer<Command> command) {
    Reply result = new Reply();
    through(host, connection -> connection.send(command, reply -> keep(reply, result)));
    return result;
  }

  /** A copy that pins nothing. */
  private static void keep(Reply reply, Reply copy) {
    copy.copyFrom(reply);
    if (copy.blob() != null) {
      copy.adoptValue(copy.blob().toArray());
    }
  }

  void finish(Traffic traffic) {
    traffic.stop();
    if (!time.runUntil(traffic::isIdle, 10 * SECOND)) {
      throw new AssertionError("a command was never answered");
    }
  }

  Host anyHost() {
    return time.pick(driver.running());
  }

  Host ownerOf(String key) {
    return driver.host(driver.view.owner(Slots.of(key.getBytes(ISO_8859_1))).name());
  }

  List<Host> backupsOf(String key) {
    return driver.view.assignment(Slots.of(key.getBytes(ISO_8859_1))).holders().backups().stream()
        .map(id -> driver.host(driver.view.member(id).name()))
        .toList();
  }

  /** The key's number through a host, or {@link #MISS}. */
  long get(Host host, String key) {
    Reply reply = ask(host, Connection.command(Op.GET, key));
    return reply.status == Status.OK ? Connection.numberIn(reply) : MISS;
  }

  Status set(Host host, String key, long number) {
    return ask(host, Connection.command(Op.SET, key, Connection.padded(number, 0))).status;
  }

  /** Reads the key through these hosts, often enough and for long enough to make it hot. */
  void heat(String key, List<Host> through) {
    List<Connection> readers = through.stream().map(host -> new Connection(host, 0)).toList();
    for (long end = time.now() + 2 * SECOND; time.now() < end; time.run(MILLI / 4)) {
      time.pick(readers).send(Connection.command(Op.GET, key), _ -> {});
    }
    time.run(10 * MILLI);
  }

  long sum(ToLongFunction<ClusterStats> figure) {
    return driver.running().stream().map(host -> host.node.stats()).mapToLong(figure).sum();
  }

  Host notOwning(String key) {
    Host owner = ownerOf(key);
    return driver.running().stream().filter(host -> !host.equals(owner)).findFirst().orElseThrow();
  }

  @Override
  public void close() {
    driver.close();
  }

  private boolean isCopying() {
    List<Host> hosts = driver.running();
    LongSupplier copied =
        () ->
            hosts.stream()
                .filter(Host::isAlive)
                .mapToLong(host -> host.node.stats().handoverBytesSent())
                .sum();
    long before = copied.getAsLong();
    time.run(5 * SECOND);
    return copied.getAsLong() != before;
  }

  private static Host.Shape anyShape(SplittableRandom random) {
    long handoverRate = random.nextBoolean() ? 0 : 200_000;
    int workers = random.nextInt(1, 3);
    return new Host.Shape(workers, 2 * workers, 3 << 20, HotCacheMode.STRONG, handoverRate);
  }
}

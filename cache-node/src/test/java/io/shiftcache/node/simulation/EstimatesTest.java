package io.shiftcache.node.simulation;

import static io.shiftcache.node.simulation.Connection.command;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.shiftcache.node.cluster.ClusterStats;
import io.shiftcache.node.cluster.hot.HotCacheMode;
import io.shiftcache.node.command.Op;
import io.shiftcache.node.command.Status;
import io.shiftcache.node.sizing.Estimates;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The nodes' estimates, summed, against a cluster that really has half the memory. */
class EstimatesTest {
  private static final long MEMORY = 8 << 20;
  private static final int HALF = Estimates.SCALES.indexOf(0.5);
  private static final byte[] VALUE = new byte[12_000];
  private static final int READS = 10_000;
  private static final int AT_ONCE = 20;

  @Test
  void theyHoldWhenOneNodeAnswersFromItsBackups() {
    try (Cluster cluster = new Cluster(MEMORY, 3, 3, 550);
        Cluster halved = new Cluster(MEMORY / 2, 3, 3, 550)) {
      expectForecast(cluster, halved);

      assertThat(cluster.simulation.sum(ClusterStats::backupHits)).isGreaterThan(READS);
    }
  }

  @Test
  void theyHoldAfterAHandoverAndWithHotCopies() {
    try (Cluster cluster = new Cluster(MEMORY, 2, 1, 2400);
        Cluster halved = new Cluster(MEMORY / 2, 2, 1, 2400)) {
      for (Cluster each : List.of(cluster, halved)) {
        each.read();
        each.simulation.driver.resize(3);
        each.simulation.converge();
      }
      Host newcomer = cluster.simulation.driver.running().getLast();
      for (int pass = 0; newcomer.node.estimates().reads() == 0; pass++) {
        assertThat(pass).as("passes until the new node knows its keys").isLessThan(6);
        cluster.read();
      }

      expectForecast(cluster, halved);

      assertThat(cluster.simulation.sum(ClusterStats::hotCopyHits)).isGreaterThan(READS / 20);
    }
  }

  private static void expectForecast(Cluster cluster, Cluster halved) {
    cluster.read();
    halved.read();
    long reads = cluster.estimatedReads();
    long hits = cluster.estimatedHits();

    double own = cluster.read();
    double real = halved.read();

    double estimated =
        (double) (cluster.estimatedHits() - hits) / (cluster.estimatedReads() - reads);
    assertThat(estimated).isCloseTo(real, within(0.02));
    assertThat(own - real).isGreaterThan(0.1);
  }

  /** Its client uses one node, asks for one key half of the time, and refills what it misses. */
  private static final class Cluster implements AutoCloseable {
    final Simulation simulation;
    private final SplittableRandom random = new SplittableRandom(1);
    private final int keys;

    Cluster(long bytes, int members, int copies, int keys) {
      this.keys = keys;
      simulation = new Simulation(1, _ -> new Host.Shape(1, 2, bytes, HotCacheMode.STRONG, 0));
      simulation.start(members, copies);
    }

    /** Returns the hit ratio. */
    double read() {
      Host through = simulation.notOwning("hot");
      List<Connection> connections =
          Stream.generate(() -> new Connection(through, 0)).limit(AT_ONCE / 2).toList();
      double misses = 0;
      for (int done = 0; done < READS; done += AT_ONCE) {
        simulation.driver.running().forEach(host -> host.node.maintain(0));
        List<String> missed = new ArrayList<>();
        getSome(connections, missed);
        simulation.time.runUntil(
            () -> connections.stream().allMatch(Connection::isIdle), Timeline.SECOND);
        simulation.through(
            through,
            connection ->
                missed.forEach(key -> connection.send(command(Op.SET, key, VALUE), _ -> {})));
        misses += missed.size();
      }
      return 1 - misses / READS;
    }

    long estimatedReads() {
      return simulation.driver.running().stream()
          .mapToLong(host -> host.node.estimates().reads())
          .sum();
    }

    long estimatedHits() {
      return simulation.driver.running().stream()
          .mapToLong(host -> host.node.estimates().hits().get(HALF))
          .sum();
    }

    private void getSome(List<Connection> connections, List<String> missed) {
      for (int i = 0; i < AT_ONCE; i++) {
        String key = random.nextBoolean() ? "hot" : "key-" + random.nextInt(keys);
        connections
            .get(i / 2)
            .send(
                command(Op.GET, key),
                reply -> {
                  if (reply.status != Status.OK) {
                    missed.add(key);
                  }
                });
      }
    }

    @Override
    public void close() {
      simulation.close();
    }
  }
}

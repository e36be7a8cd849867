package io.shiftcache.node.simulation;

import static io.shiftcache.node.simulation.Connection.command;
import static io.shiftcache.node.simulation.Timeline.MILLI;
import static io.shiftcache.node.simulation.Timeline.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.shiftcache.node.cluster.hot.HotCacheMode;
import io.shiftcache.node.cluster.hot.HotKey;
import io.shiftcache.node.command.Command;
import io.shiftcache.node.command.Op;
import io.shiftcache.node.command.Reply;
import io.shiftcache.node.command.Status;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class LargeValueTest {
  private final Simulation simulation =
      new Simulation(1, _ -> new Host.Shape(1, 2, 256 << 20, HotCacheMode.STRONG, 0));
  private final Timeline time = simulation.time;

  @AfterEach
  void stop() {
    simulation.close();
  }

  @Test
  void smallRequestsOvertakeALargeValueOnTheSameLinkBothWays() {
    simulation.start(2, 1);
    // Slow enough that the value takes longer than any deadline, which are on silence alone.
    simulation.network.usualDelay = 15 * MILLI;
    Host owner = simulation.ownerOf("large");
    Host other =
        simulation.driver.running().stream()
            .filter(host -> !host.equals(owner))
            .findAny()
            .orElseThrow();
    String small =
        IntStream.range(0, 100)
            .mapToObj(i -> "small-" + i)
            .filter(key -> simulation.ownerOf(key).equals(owner))
            .findFirst()
            .orElseThrow();

    for (Consumer<Command> large :
        List.of(command(Op.SET, "large", new byte[25 << 20]), command(Op.GET, "large"))) {
      Connection slow = new Connection(other, 0);
      Reply reply = new Reply();
      slow.send(large, reply::copyFrom);
      List<Status> overtaken = new ArrayList<>();
      while (!slow.isIdle()) {
        simulation.through(
            other, quick -> quick.send(command(Op.SET, small), r -> overtaken.add(r.status)));
      }

      assertThat(reply.status).isEqualTo(Status.OK);
      assertThat(reply.size).isEqualTo(25 << 20);
      assertThat(overtaken).hasSizeGreaterThan(10).containsOnly(Status.OK);
    }
  }

  @Test
  void aForwardedValueThatWaitsItsTurnIsChargedForTheWholeArrayThatHoldsIt() {
    simulation.start(3, 1);
    Host owner = simulation.ownerOf("value");
    Host reader = simulation.notOwning("value");
    String stuck =
        IntStream.range(0, 100)
            .mapToObj(i -> "stuck-" + i)
            .filter(key -> !List.of(owner, reader).contains(simulation.ownerOf(key)))
            .findFirst()
            .orElseThrow();
    simulation.ask(owner, command(Op.SET, "value", new byte[Command.REUSED_BYTES + 1]));
    simulation.faults.freeze(simulation.ownerOf(stuck));

    Connection connection = new Connection(reader, 0);
    connection.send(command(Op.GET, stuck), _ -> {});
    connection.send(command(Op.GET, "value"), _ -> {});
    time.run(50 * MILLI);

    assertThat(reader.buffers.heap().used()).isEqualTo(2L * Command.REUSED_BYTES);
  }

  @Test
  void keysThatAreHotByBytesAndByRequestsBothShow() {
    simulation.start(1, 1);
    Host host = simulation.anyHost();
    Connection connection = new Connection(host, 0);
    connection.send(command(Op.SET, "large", new byte[500_000]), _ -> {});
    connection.send(command(Op.SET, "small", new byte[10]), _ -> {});
    for (int tick = 0; tick < 6000; tick++) {
      connection.send(command(Op.GET, "small"), _ -> {});
      connection.send(command(Op.GET, tick % 10 == 0 ? "large" : "other-" + tick), _ -> {});
      time.run(SECOND / 2000);
    }

    CompletableFuture<List<HotKey>> top = host.node.hotItems().top();
    time.run(MILLI);

    assertThat(
            Collections.max(top.join(), Comparator.comparingDouble(HotKey::bytesPerSecond)).key())
        .asString()
        .isEqualTo("large");
    assertThat(
            Collections.max(top.join(), Comparator.comparingDouble(HotKey::requestsPerSecond))
                .key())
        .asString()
        .isEqualTo("small");
  }
}

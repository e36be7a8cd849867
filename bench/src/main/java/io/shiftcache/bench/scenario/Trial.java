package io.shiftcache.bench.scenario;

import io.shiftcache.bench.load.Access;
import io.shiftcache.bench.report.Sheet;
import io.shiftcache.bench.rig.Deployment;
import io.shiftcache.bench.rig.Rig;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** One run of one scenario: its contenders, and the sheet that their figures go to. */
final class Trial implements AutoCloseable {
  static final String SHIFTCACHE = "Shiftcache";
  static final String MEMCACHED = "memcached";

  /** One contender's turn. */
  @FunctionalInterface
  interface Turn {
    void take(Contender contender) throws IOException;
  }

  private final Rig rig;
  private final Settings settings;
  private final Sheet sheet;
  private final List<Contender> contenders = new ArrayList<>();

  Trial(Rig rig, Settings settings, Sheet sheet) {
    this.rig = rig;
    this.settings = settings;
    this.sheet = sheet;
  }

  Rig rig() {
    return rig;
  }

  Settings settings() {
    return settings;
  }

  /** For a scenario that brings its own load, and so has no {@link Contender}. */
  Sheet sheet() {
    return sheet;
  }

  /** Connects to a deployment, which is stopped when this trial is cleared. */
  Contender enter(String name, Deployment deployment, Access access, int connections)
      throws IOException {
    try {
      var contender = new Contender(name, deployment, access, connections, settings, sheet);
      contenders.add(contender);
      return contender;
    } catch (IOException e) {
      deployment.close();
      throw e;
    }
  }

  /** Enters a node and a memcached, each with this much memory and one worker. */
  void enterPair(int mebibytes, int connections) throws IOException {
    enter(SHIFTCACHE, rig.node(mebibytes, 1), Access.TEXT, connections);
    enter(MEMCACHED, rig.memcached(mebibytes, 1), Access.TEXT, connections);
  }

  Contender contender(String name) {
    return contenders.stream().filter(each -> each.name().equals(name)).findFirst().orElseThrow();
  }

  void each(Turn turn) throws IOException {
    for (Contender contender : contenders) {
      turn.take(contender);
    }
  }

  /** Takes turns, there and back, so that a drift in the machine's speed touches all alike. */
  void rounds(Turn turn) throws IOException {
    for (int round = 0; round < settings.rounds(); round++) {
      for (Contender contender : round % 2 == 0 ? contenders : contenders.reversed()) {
        turn.take(contender);
      }
    }
  }

  /** Stops the contenders so far. Those that follow may take the same names. */
  void clear() throws IOException {
    while (!contenders.isEmpty()) {
      contenders.removeLast().close();
    }
  }

  @Override
  public void close() throws IOException {
    clear();
  }
}

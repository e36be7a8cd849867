package io.shiftcache.node.cluster.routing;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.shiftcache.node.cluster.runtime.BatchClock;
import io.shiftcache.node.cluster.runtime.Loop;
import io.shiftcache.node.cluster.runtime.Timing;
import java.util.ArrayList;
import java.util.List;

/** Checks one worker's deadlines every few milliseconds. An idle worker has no timer running. */
final class DeadlineTimer {
  private static final long PERIOD = MILLISECONDS.toNanos(8);

  /**
   * While only links wait, and no call. Many workers that all woke often for a peer which is slow
   * to answer would take the CPU that the stewards need to finish those handshakes.
   */
  private static final long DIALLING_PERIOD = Timing.HEARTBEAT;

  /** Something with deadlines. */
  interface Watched {
    boolean isWaiting();

    default boolean isDialling() {
      return false;
    }

    /** Gives up on what is overdue. */
    void expire(long nanos);

    /** Does not count this much time against anyone, as the worker itself was held up. */
    default void excuse(long nanos) {}
  }

  private final Loop loop;
  private final BatchClock clock;
  private final long tolerance;
  private final List<Watched> watched = new ArrayList<>();
  private boolean running;
  private long dueAt;
  private boolean excused;

  DeadlineTimer(Loop loop, BatchClock clock, Timing timing) {
    this.loop = loop;
    this.clock = clock;
    tolerance = timing.read() / 4;
  }

  void watch(Watched more) {
    watched.add(more);
  }

  void start() {
    checkWithin(PERIOD);
  }

  private void checkWithin(long period) {
    long at = clock.nanos() + period;
    if (!running || at - dueAt < 0) {
      running = true;
      dueAt = at;
      loop.schedule(period, () -> check(at));
    }
  }

  private void check(long at) {
    if (!running || at != dueAt) {
      return; // An earlier check took its place.
    }
    clock.beginBatch();
    running = false;
    long late = clock.nanos() - dueAt;
    // If this thread was held up itself, the answers may be waiting in its sockets: look once more.
    excused = !excused && late >= tolerance;
    for (Watched each : watched) {
      if (excused) {
        each.excuse(late);
      } else {
        each.expire(clock.nanos());
      }
    }
    for (Watched each : watched) {
      if (each.isWaiting()) {
        checkWithin(PERIOD);
      } else if (each.isDialling()) {
        checkWithin(DIALLING_PERIOD);
      }
    }
  }
}

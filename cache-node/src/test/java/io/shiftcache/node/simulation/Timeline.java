package io.shiftcache.node.simulation;

import java.util.List;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;

/** Simulated time: events in order, on one thread, and the one source of randomness. */
public final class Timeline {
  static final long MILLI = 1_000_000;
  static final long SECOND = 1000 * MILLI;

  private record Event(long at, long number, Runnable task) implements Comparable<Event> {
    @Override
    public int compareTo(Event other) {
      return at != other.at ? Long.compare(at, other.at) : Long.compare(number, other.number);
    }
  }

  private static final long START_UNIX_MILLIS = 1_800_000_000_000L;

  final SplittableRandom random;

  /** If set, hosts that start from now on have clocks that are neither off nor drift. */
  boolean clocksAreRight;

  private final PriorityQueue<Event> events = new PriorityQueue<>();
  private long now;
  private long numbered;

  Timeline(long seed) {
    random = new SplittableRandom(seed);
  }

  long now() {
    return now;
  }

  long unixMillis() {
    return START_UNIX_MILLIS + now / MILLI;
  }

  void after(long nanos, Runnable task) {
    events.add(new Event(now + Math.max(0, nanos), numbered++, task));
  }

  boolean chance(double probability) {
    return random.nextDouble() < probability;
  }

  <T> T pick(List<T> options) {
    return options.get(random.nextInt(options.size()));
  }

  void run(long nanos) {
    long end = now + nanos;
    while (!events.isEmpty() && events.element().at <= end) {
      Event event = events.remove();
      now = event.at;
      event.task.run();
    }
    now = end;
  }

  /** Runs until the condition holds, and tells whether it did in time. */
  boolean runUntil(BooleanSupplier condition, long limit) {
    for (long end = now + limit; !condition.getAsBoolean(); run(20 * MILLI)) {
      if (now >= end) {
        return false;
      }
    }
    return true;
  }
}

package io.shiftcache.operator.autoscale.decision;

import static io.shiftcache.operator.autoscale.decision.Day.TICKS;
import static io.shiftcache.operator.autoscale.decision.Day.TICK_SECONDS;
import static io.shiftcache.operator.autoscale.decision.Estimate.NOT_ASKED;

import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A model cluster's day. Forwarding a request adds half its cost, so the work grows with the size.
 * A resize takes a minute, during which the larger size is paid for, the smaller one serves, and
 * the workers look 20 points busier than they are.
 */
record SimulatedDay(Day day, List<Tick> ticks) {
  private static final int RESIZE_TICKS = 60 / TICK_SECONDS;
  private static final double HANDOVER_UTILIZATION = 0.2;
  private static final Unusable BLIND = new Unusable(Reason.QUERY_FAILED, "down");

  /** {@code work} is in pods. */
  record Tick(double work, int wanted, int serving, int paid) {}

  static SimulatedDay autoscaled(Day day, long seed, Policy policy) {
    double[] demand = day.demand(seed);
    double[] utilization = new double[TICKS];
    int window = (int) policy.window().toSeconds() / TICK_SECONDS;
    Tick[] ticks = new Tick[TICKS];
    History history = History.NONE;
    int size = policy.bound(sizeFor(demand[0], policy.targets().utilization()));
    int previous = size;
    int steadyFrom = 0;

    for (int tick = 0; tick < TICKS; tick++) {
      boolean steady = tick >= steadyFrom;
      int serving = steady ? size : Math.min(size, previous);
      double work = work(demand[tick], serving);
      ticks[tick] = new Tick(work, size, serving, steady ? size : Math.max(size, previous));
      utilization[tick] = Math.min(1, work / serving + (steady ? 0 : HANDOVER_UTILIZATION));

      double mean =
          Arrays.stream(utilization, Math.max(0, tick + 1 - window), tick + 1)
              .average()
              .orElseThrow();
      Instant now = Instant.ofEpochSecond((long) tick * TICK_SECONDS);
      Observation seen = day.isBlind(tick) ? BLIND : new Load(mean, 0, 0, 0, 0, NOT_ASKED);
      Decision decision =
          new Autoscaler(policy).decide(size, seen, history.seeing(steady, now), now);
      history = decision.history();
      if (decision.replicas() != size) {
        previous = size;
        size = decision.replicas();
        steadyFrom = tick + 1 + RESIZE_TICKS;
      }
    }
    return new SimulatedDay(day, List.of(ticks));
  }

  static SimulatedDay fixed(Day day, long seed, int size) {
    return new SimulatedDay(
        day,
        Arrays.stream(day.demand(seed))
            .mapToObj(d -> new Tick(work(d, size), size, size, size))
            .toList());
  }

  /** The fewest pods that serve this demand at no more than this utilization. */
  static int sizeFor(double demand, double utilization) {
    return IntStream.iterate(1, n -> n + 1)
        .filter(n -> work(demand, n) <= n * utilization)
        .findFirst()
        .orElseThrow();
  }

  private static double work(double demand, int pods) {
    return demand * (1 + 0.5 * (pods - 1) / pods);
  }

  double podHours() {
    return ticks.stream().mapToInt(Tick::paid).sum() * TICK_SECONDS / 3600.0;
  }

  double minutesOverloaded() {
    return ticks.stream().filter(tick -> tick.work() > tick.serving()).count()
        * TICK_SECONDS
        / 60.0;
  }

  /** The ticks from which a new size was wanted. */
  int[] resizes() {
    return IntStream.range(1, TICKS).filter(tick -> step(tick) != 0).toArray();
  }

  /** Resizes that reverse the previous one within half an hour. */
  long flaps() {
    int[] at = resizes();
    return IntStream.range(1, at.length)
        .filter(i -> step(at[i]) * step(at[i - 1]) < 0 && (at[i] - at[i - 1]) * TICK_SECONDS < 1800)
        .count();
  }

  private int step(int tick) {
    return ticks.get(tick).wanted() - ticks.get(tick - 1).wanted();
  }
}

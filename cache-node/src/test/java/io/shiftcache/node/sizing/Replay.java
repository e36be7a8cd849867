package io.shiftcache.node.sizing;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.shiftcache.node.command.Command;
import io.shiftcache.node.command.Op;
import io.shiftcache.node.command.Reply;
import io.shiftcache.node.command.Semantics;
import io.shiftcache.node.command.Status;
import io.shiftcache.node.store.Partition;
import io.shiftcache.node.store.Store;
import io.shiftcache.node.store.StoreConfig;
import java.util.List;
import java.util.stream.IntStream;

/** A real store and its estimator, driven as a node drives them, on a clock of its own. */
final class Replay implements AutoCloseable {
  /** A workload lasts this long, however many requests it has. */
  static final int SECONDS = 200;

  private static final int MAINTENANCE_PER_SECOND = 5;
  private static final byte[] VALUE = new byte[1 << 16];

  /** Hit ratios at each scale, from 0 to 1. */
  record Curves(List<Double> predicted, List<Double> real) {
    /** In percentage points. */
    double worstError() {
      return IntStream.range(0, real.size())
          .mapToDouble(i -> 100 * Math.abs(predicted.get(i) - real.get(i)))
          .max()
          .orElseThrow();
    }
  }

  final HitEstimator estimator;
  private final Store store;
  private final List<Semantics> semantics;
  private final Command command = new Command();
  private final Reply reply = new Reply();
  private int now = 1000;

  Replay(long bytes) {
    int partitions = (int) Math.min(16, Long.highestOneBit(bytes >> 18));
    store = new Store(new StoreConfig(bytes, partitions, 1 << 20, true, 1));
    estimator = new HitEstimator(store);
    semantics =
        IntStream.range(0, partitions)
            .mapToObj(i -> new Semantics(store.partition(i), 1 << 20))
            .toList();
    maintain();
  }

  /** What a store of this size predicts, beside runs of stores of each size. */
  static Curves compare(Workload workload, long bytes) {
    List<Outcome> runs =
        Estimates.SCALES.stream().map(scale -> run(workload, (long) (bytes * scale))).toList();
    return new Curves(
        runs.get(Estimates.SCALES.indexOf(1.0)).predicted,
        runs.stream().map(Outcome::real).toList());
  }

  private record Outcome(double real, List<Double> predicted) {}

  private static Outcome run(Workload workload, long bytes) {
    try (Replay replay = new Replay(bytes)) {
      int[] keys = workload.keys();
      int step = Math.ceilDiv(keys.length, SECONDS * MAINTENANCE_PER_SECOND);
      double reads = 0;
      double hits = 0;
      for (int i = 0; i < keys.length; i++) {
        if (i % step == 0) {
          replay.now += (i / step) % MAINTENANCE_PER_SECOND == 0 ? 1 : 0;
          replay.maintain();
        }
        int key = Math.abs(keys[i]);
        boolean isRead = keys[i] >= 0;
        reads += isRead ? 1 : 0;
        if (isRead && replay.run(Op.GET, key, 0, 0)) {
          hits++;
        } else {
          int length = workload.length().applyAsInt(key);
          replay.run(Op.SET, key, length, workload.lifetime().applyAsInt(key));
        }
      }
      Estimates estimates = replay.estimator.estimates();
      return new Outcome(
          hits / reads,
          estimates.hits().stream().map(count -> (double) count / estimates.reads()).toList());
    }
  }

  boolean run(Op op, int key, int length, int lifetime) {
    byte[] name = ("key:" + key).getBytes(US_ASCII);
    command.reset(op);
    command.setKey(name, 0, name.length);
    command.setValue(VALUE, 0, length);
    command.expiry = lifetime;
    Partition partition = store.partitionOf(command.slot());
    partition.lock();
    semantics.get(partition.index()).execute(command, reply, now);
    estimator.demandOn(partition).served(command, reply, now);
    boolean isOk = reply.status == Status.OK;
    reply.clear();
    partition.unlock();
    return isOk;
  }

  void flush() {
    IntStream.range(0, store.partitionCount()).forEach(i -> store.partition(i).clear());
    estimator.clear();
  }

  void maintain() {
    estimator.maintain(now);
    for (int i = 0; i < store.partitionCount(); i++) {
      Partition partition = store.partition(i);
      partition.lock();
      while (partition.maintain(now)) {
        // Until nothing more is due.
      }
      partition.unlock();
    }
  }

  @Override
  public void close() {
    store.close();
  }
}

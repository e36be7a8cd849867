package io.shiftcache.bench.scenario;

import io.shiftcache.bench.lookaside.Application;
import io.shiftcache.bench.lookaside.Application.Gets;
import io.shiftcache.bench.report.Measure;
import io.shiftcache.bench.report.Report;
import io.shiftcache.bench.report.Sheet;
import io.shiftcache.bench.rig.Deployment;
import io.shiftcache.bench.rig.MemcachedPods;
import io.shiftcache.bench.rig.Rig;
import io.shiftcache.bench.workload.Items;
import io.shiftcache.bench.workload.Popularity;
import io.shiftcache.bench.workload.Workload;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/**
 * Both caches at once, under the same gets, while every node is replaced, one is added and one is
 * taken away. All the data fits and nothing expires, so each miss is the cost of a change.
 */
final class Rollout {
  static final String DESCRIPTION =
      "Three nodes, 500 gets a second, a set after each miss; 10,000 keys of 1 KB, Zipf 0.9.";

  private static final int NODES = 3;
  private static final int MEBIBYTES = 64;
  private static final int RATE = 500;
  private static final Duration POLL = Duration.ofMillis(50);
  private static final Workload WORKLOAD =
      Workload.of(Items.of(1000), 10_000).with(new Popularity.Zipf(0.9));

  @FunctionalInterface
  private interface Change {
    void make() throws IOException;
  }

  private final Settings settings;
  private final long origin;
  private final List<Report.Phase> phases = new ArrayList<>();

  private Rollout(Settings settings) {
    this.settings = settings;
    origin = System.nanoTime() + settings.warmup().toNanos();
  }

  static void run(Trial trial) throws IOException {
    Rig rig = trial.rig();
    try (Deployment cluster = rig.cluster(NODES, MEBIBYTES);
        MemcachedPods pods = rig.memcachedPods(NODES, MEBIBYTES);
        var ours = new Application(WORKLOAD, (thread, _) -> inTurn(cluster.ports(), thread));
        var theirs = new Application(WORKLOAD, (_, key) -> List.of(pods.portOf(key)))) {
      var run = new Rollout(trial.settings());
      ours.start(RATE, run.origin);
      theirs.start(RATE, run.origin);
      pause(trial.settings().warmup().plus(trial.settings().duration()));
      run.phase("every node is replaced", () -> replaceAll(rig, cluster, pods));
      run.phase("3 → 4", () -> resize(rig, cluster, pods, NODES + 1));
      run.phase("4 → 3", () -> resize(rig, cluster, pods, NODES));

      int seconds = (int) run.elapsed();
      Map<String, List<Double>> ratios = new LinkedHashMap<>();
      ratios.put(Trial.SHIFTCACHE, record(Trial.SHIFTCACHE, ours.seconds(seconds), trial.sheet()));
      ratios.put(Trial.MEMCACHED, record(Trial.MEMCACHED, theirs.seconds(seconds), trial.sheet()));
      trial.sheet().plot(new Report.Course(ratios, run.phases));
    }
  }

  /** As behind a Service: any node will do, and threads start at different ones. */
  private static List<Integer> inTurn(List<Integer> ports, int thread) {
    List<Integer> rotated = new ArrayList<>(ports);
    Collections.rotate(rotated, thread);
    return rotated;
  }

  /** Each memcached goes when its counterpart does, so that both rollouts have the same pace. */
  private static void replaceAll(Rig rig, Deployment cluster, MemcachedPods pods)
      throws IOException {
    CompletableFuture<Void> rollout = begin(() -> rig.restart(cluster));
    for (int ordinal = 0; ordinal < NODES; ordinal++) {
      while (!rollout.isDone() && ProcessHandle.of(cluster.pids().get(ordinal)).isPresent()) {
        pause(POLL);
      }
      pods.restart(ordinal);
    }
    await(rollout);
  }

  private static void resize(Rig rig, Deployment cluster, MemcachedPods pods, int nodes)
      throws IOException {
    CompletableFuture<Void> scaling = begin(() -> rig.scale(cluster, nodes));
    pods.scale(nodes);
    await(scaling);
  }

  /** Makes a change to both, and gives them time to recover. */
  private void phase(String name, Change change) throws IOException {
    double from = elapsed();
    change.make();
    phases.add(new Report.Phase(name, from, elapsed()));
    pause(settings.settle());
  }

  private double elapsed() {
    return (System.nanoTime() - origin) / 1e9;
  }

  private static CompletableFuture<Void> begin(Change change) {
    return CompletableFuture.runAsync(
        () -> {
          try {
            change.make();
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        },
        Thread.ofPlatform().daemon().name("change")::start);
  }

  private static void await(CompletableFuture<Void> change) throws IOException {
    try {
      change.join();
    } catch (CompletionException e) {
      if (e.getCause() instanceof UncheckedIOException failure) {
        throw failure.getCause();
      }
      throw e;
    }
  }

  /** Enters the totals, and returns the hit ratio of each second. */
  private static List<Double> record(String name, List<Gets> seconds, Sheet sheet) {
    Gets all = seconds.stream().reduce(Gets.NONE, Gets::plus);
    List<Double> ratios = seconds.stream().map(Gets::hitRatio).toList();
    sheet.add(Measure.of("gets"), name, (double) all.count());
    sheet.add(Measure.headline("misses"), name, (double) all.misses());
    sheet.add(Measure.of("gets that failed"), name, (double) all.failures());
    sheet.add(Measure.of("hit ratio in the worst second, %"), name, 100 * Collections.min(ratios));
    if (all.wrongValues() > 0) {
      sheet.fault("%s: %d wrong values".formatted(name, all.wrongValues()));
    }
    if (all.count() < 0.95 * RATE * seconds.size()) {
      sheet.fault(name + ": the load fell behind its rate");
    }
    return ratios;
  }

  private static void pause(Duration time) throws InterruptedIOException {
    try {
      Thread.sleep(time);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted");
    }
  }
}

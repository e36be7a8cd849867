package io.shiftcache.bench.lookaside;

import io.shiftcache.bench.workload.Request;
import io.shiftcache.bench.workload.Traffic;
import io.shiftcache.bench.workload.Workload;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;

/** Gets keys at a fixed rate, sets each one that it did not get, and counts by the second. */
public final class Application implements AutoCloseable {
  /** Where one of the application's threads may ask for a key, in the order that it tries. */
  public interface Directory {
    List<Integer> ports(int thread, int key);
  }

  /** What became of some gets. One that failed is not sent again. */
  public record Gets(long hits, long misses, long failures, long wrongValues) {
    public static final Gets NONE = new Gets(0, 0, 0, 0);

    public Gets plus(Gets other) {
      return new Gets(
          hits + other.hits,
          misses + other.misses,
          failures + other.failures,
          wrongValues + other.wrongValues);
    }

    public long count() {
      return hits + misses + failures + wrongValues;
    }

    /** 0 if nothing was answered. */
    public double hitRatio() {
      return (double) hits / Math.max(1, count());
    }
  }

  private static final int THREADS = 9;
  private static final long SECOND = TimeUnit.SECONDS.toNanos(1);

  private final Workload workload;
  private final Directory directory;
  private final Map<Long, Gets> bySecond = new ConcurrentHashMap<>();
  private final List<CompletableFuture<Void>> threads = new ArrayList<>();
  private volatile boolean stopped;

  /** Sets every key. */
  public Application(Workload workload, Directory directory) throws IOException {
    this.workload = workload;
    this.directory = directory;
    try (Caller caller = caller(0)) {
      if (!IntStream.range(0, workload.keys()).allMatch(caller::set)) {
        throw new IOException("a key could not be set before the run");
      }
    }
  }

  /** Starts at once. Second 0 begins at {@code originNanos}, and what comes before is a warm-up. */
  public void start(int perSecond, long originNanos) {
    for (int i = 0; i < THREADS; i++) {
      int thread = i;
      threads.add(
          CompletableFuture.runAsync(
              () -> run(thread, THREADS * SECOND / perSecond, originNanos),
              Thread.ofPlatform().daemon().name("caller-" + thread)::start));
    }
  }

  /** The gets that ended in each of the first so many seconds. */
  public List<Gets> seconds(int count) {
    return IntStream.range(0, count)
        .mapToObj(second -> bySecond.getOrDefault((long) second, Gets.NONE))
        .toList();
  }

  @Override
  public void close() {
    stopped = true;
    threads.forEach(CompletableFuture::join);
  }

  private void run(int thread, long gapNanos, long originNanos) {
    Traffic.Source source = workload.open(thread, THREADS, /* seed= */ thread);
    var request = new Request();
    try (Caller caller = caller(thread)) {
      for (long due = System.nanoTime(); !stopped && source.next(request); due += gapNanos) {
        LockSupport.parkNanos(due - System.nanoTime());
        Gets one = lookUp(caller, request.key(0));
        bySecond.merge(Math.floorDiv(System.nanoTime() - originNanos, SECOND), one, Gets::plus);
      }
    }
  }

  private static Gets lookUp(Caller caller, int key) {
    Caller.Result result = caller.get(key);
    if (result != Caller.Result.HIT) {
      // If this fails too, the next get shows it.
      caller.set(key);
    }
    return switch (result) {
      case HIT -> new Gets(1, 0, 0, 0);
      case MISS -> new Gets(0, 1, 0, 0);
      case FAILURE -> new Gets(0, 0, 1, 0);
      case WRONG_VALUE -> new Gets(0, 0, 0, 1);
    };
  }

  private Caller caller(int thread) {
    return new Caller(workload.items(), key -> directory.ports(thread, key));
  }
}

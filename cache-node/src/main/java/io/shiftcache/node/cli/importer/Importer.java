package io.shiftcache.node.cli.importer;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.shiftcache.node.cli.keys.ClusterKeys;
import io.shiftcache.node.cli.keys.ListedKey;
import io.shiftcache.node.cli.keys.Reach;
import io.shiftcache.node.cli.remote.Server;
import java.io.IOException;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/** One run of an import. Each source is listed and then copied, and all share one pace. */
public final class Importer {
  private static final int SOURCES_AT_ONCE = 8;
  private static final int LARGEST_BATCH = 256;
  private static final int BATCHES_PER_SECOND = 10;
  private static final int PROGRESS_SECONDS = 2;

  private final Destination destination;
  private final Throttle keyRate;
  private final Throttle byteRate;
  private final int batchKeys;
  private final PrintStream log;
  private final Progress progress = new Progress();
  private final CountDownLatch stopped = new CountDownLatch(1);

  /** A rate of 0 is no limit. The log gets the progress, and each source's failure. */
  public Importer(
      Destination destination, long keysPerSecond, long bytesPerSecond, PrintStream log) {
    this.destination = destination;
    this.log = log;
    keyRate = new Throttle(keysPerSecond);
    byteRate = new Throttle(bytesPerSecond);
    batchKeys =
        keysPerSecond == 0
            ? LARGEST_BATCH
            : Math.clamp(keysPerSecond / BATCHES_PER_SECOND, 1, LARGEST_BATCH);
  }

  /** Prints the counts at the end, and returns whether nothing failed. */
  public boolean run(List<Server> sources, PrintStream out)
      throws InterruptedException, ExecutionException {
    List<Future<?>> tasks = new ArrayList<>();
    try (ExecutorService threads = Executors.newFixedThreadPool(SOURCES_AT_ONCE)) {
      sources.forEach(source -> tasks.add(threads.submit(() -> importFrom(source))));
      threads.shutdown();
      while (!threads.awaitTermination(PROGRESS_SECONDS, SECONDS)) {
        log.println(progress.line());
      }
    }
    for (Future<?> task : tasks) {
      task.get();
    }
    progress.summary().forEach(out::println);
    return progress.isFlawless();
  }

  /** Has {@link #run} return once the batches under way have been checked. */
  public void stop() {
    stopped.countDown();
  }

  private void importFrom(Server source) {
    try (KeySpool ordinary = new KeySpool();
        KeySpool binary = new KeySpool()) {
      try {
        pause(0);
        ClusterKeys.list(
            Reach.direct(source),
            "",
            listed -> {
              progress.addListed();
              (MetaConnection.canSpell(listed.key()) ? ordinary : binary).add(listed);
            });
        copy(ordinary, MetaConnection::new, source);
        copy(binary, BinaryConnection::new, source);
      } finally {
        progress.addUnreached(ordinary.remaining() + binary.remaining());
      }
    } catch (IOException | UncheckedIOException | InterruptedException e) {
      progress.addUnfinishedSource();
      String address = source.address() + ": ";
      String reason = String.valueOf(e.getMessage());
      log.println("shiftcache: gave up on " + (reason.startsWith(address) ? "" : address) + reason);
    }
  }

  private void copy(KeySpool keys, ItemConnection.Opener protocol, Server source)
      throws IOException, InterruptedException {
    try (Copier copier = new Copier(protocol, source, destination, progress)) {
      long owed = 0;
      while (keys.remaining() > 0) {
        pause(owed);
        List<ListedKey> batch = keys.takeBatch(batchKeys);
        long bytes = copier.copy(batch);
        owed = Math.max(keyRate.charge(batch.size()), byteRate.charge(bytes));
      }
    }
  }

  private void pause(long nanos) throws InterruptedException {
    if (stopped.await(nanos, NANOSECONDS)) {
      throw new InterruptedException("stopped by a signal");
    }
  }
}

package io.shiftcache.node.protocol.watch;

import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The clients that are watching a node. Any thread may use it, also under a latch. */
public final class Watchers {
  public static final int LIMIT = 20;

  /** Lines that were worded, and then for each watcher either taken or skipped. */
  public record LineCounts(long written, long sent, long skipped) {}

  private final LongSupplier unixMicros;
  private final List<Watcher> all = new CopyOnWriteArrayList<>();
  private final AtomicLong lastId = new AtomicLong();
  private final LongAdder written = new LongAdder();
  private final LongAdder sent = new LongAdder();
  private final LongAdder skipped = new LongAdder();
  private volatile int count;

  public Watchers(LongSupplier unixMicros) {
    this.unixMicros = unixMicros;
  }

  public int count() {
    return count;
  }

  /** Returns null if there are too many. */
  public synchronized @Nullable Watcher add(Set<Topic> topics) {
    if (count == LIMIT) {
      return null;
    }
    Watcher watcher = new Watcher(this, topics);
    all.add(watcher);
    count = all.size();
    return watcher;
  }

  /** The fields are worded only if some watcher wants them and has room. */
  public void publish(Topic topic, Supplier<String> fields) {
    String line = null;
    for (Watcher watcher : all) {
      if (!watcher.wants(topic)) {
        continue;
      }
      if (watcher.hasRoom()) {
        line = line == null ? stamp(fields.get()) : line;
        watcher.add(line);
        sent.increment();
      } else {
        watcher.skip();
        skipped.increment();
      }
    }
  }

  public LineCounts lineCounts() {
    return new LineCounts(written.sum(), sent.sum(), skipped.sum());
  }

  public void resetLineCounts() {
    written.reset();
    sent.reset();
    skipped.reset();
  }

  synchronized void remove(Watcher watcher) {
    all.remove(watcher);
    count = all.size();
  }

  private String stamp(String fields) {
    written.increment();
    long micros = unixMicros.getAsLong();
    String fraction = Long.toString(1_000_000 + micros % 1_000_000).substring(1);
    return "ts="
        + micros / 1_000_000
        + "."
        + fraction
        + " gid="
        + lastId.incrementAndGet()
        + " "
        + fields
        + "\n";
  }
}

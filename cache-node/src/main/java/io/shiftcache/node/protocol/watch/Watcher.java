package io.shiftcache.node.protocol.watch;

import io.shiftcache.node.bytes.Output;
import java.util.EnumSet;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The lines on their way to one watching client. Any thread adds to them, and never waits: a line
 * that finds no room is only counted. The client's own thread comes for them from time to time, so
 * a writer does not pay for waking it either.
 */
public final class Watcher {
  /** Each writer may pass this by one line. */
  public static final int BUFFER_BYTES = 256 << 10;

  private static final int BYTES_PER_WRITE = BUFFER_BYTES / 2;

  private final Watchers group;
  private final Set<Topic> topics;
  private final Queue<String> lines = new ConcurrentLinkedQueue<>();
  private final AtomicInteger bytes = new AtomicInteger();
  private final AtomicLong skipped = new AtomicLong();

  Watcher(Watchers group, Set<Topic> topics) {
    this.group = group;
    this.topics = EnumSet.copyOf(topics);
  }

  /** Writes a bounded part of what waits. */
  public void write(Output out) {
    int written = 0;
    for (String line; written < BYTES_PER_WRITE && (line = lines.poll()) != null; ) {
      out.putAscii(line);
      written += line.length();
    }
    bytes.addAndGet(-written);
    if (lines.isEmpty()) {
      markGap();
    }
  }

  public void close() {
    group.remove(this);
  }

  boolean wants(Topic topic) {
    return topics.contains(topic);
  }

  boolean hasRoom() {
    return bytes.get() < BUFFER_BYTES;
  }

  void add(String line) {
    markGap();
    enqueue(line);
  }

  void skip() {
    skipped.incrementAndGet();
  }

  private void markGap() {
    long count = skipped.get() == 0 ? 0 : skipped.getAndSet(0);
    if (count > 0) {
      enqueue("skipped=" + count + "\n");
    }
  }

  private void enqueue(String line) {
    bytes.addAndGet(line.length());
    lines.add(line);
  }
}

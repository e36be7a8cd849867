package io.shiftcache.node.server.worker;

import io.shiftcache.node.bytes.Blob;
import io.shiftcache.node.bytes.Budget;
import io.shiftcache.node.bytes.Output;
import java.time.Duration;

/**
 * A connection's replies that wait, briefly, for those to the other commands that arrived with
 * them. A batch is then answered in one write, as by memcached, however many nodes had a part in
 * it. A write costs as much as a dozen commands, and the client as much again to read.
 */
final class EarlyReplies {
  /** They are looked at this often, so they wait less than twice as long. */
  static final long PATIENCE_NANOS = Duration.ofMillis(4).toNanos();

  private static final byte[] NONE = {};

  private final Budget budget;
  private byte[] bytes = NONE;
  private long batch;
  private long since;

  EarlyReplies(Budget budget) {
    this.budget = budget;
  }

  int length() {
    return bytes.length;
  }

  /** Begins a turn's output with them. If there are none, it begins with a reply of this batch. */
  void restore(Output output, long nextBatch, long nanos) {
    if (bytes.length == 0) {
      batch = nextBatch;
      since = nanos;
    } else {
      output.put(bytes);
      clear();
    }
  }

  /** Takes the turn's output, if the reply that is still to come is of the same batch. */
  boolean keep(Output output, long awaitedBatch, long nanos) {
    if (awaitedBatch != batch
        || output.size() == 0
        || output.size() > Blob.THRESHOLD
        || nanos - since >= PATIENCE_NANOS
        || budget.isTight()) {
      return false;
    }
    bytes = output.withdraw();
    budget.charge(bytes.length);
    return true;
  }

  void clear() {
    if (bytes.length > 0) {
      budget.release(bytes.length);
      bytes = NONE;
    }
  }
}

package io.shiftcache.node.cluster.runtime;

/** A worker's time. It is read once for each batch of commands, and stands still in between. */
public final class BatchClock implements StoreClock {
  private final Loop loop;
  private final NodeClock clock;
  private long nanos;
  private int now;
  private long batch;

  public BatchClock(Loop loop, NodeClock clock) {
    this.loop = loop;
    this.clock = clock;
    nanos = clock.startNanos();
    now = clock.seconds(nanos);
  }

  public void beginBatch() {
    nanos = loop.nanoTime();
    now = clock.seconds(nanos);
    batch++;
  }

  public long nanos() {
    return nanos;
  }

  @Override
  public int now() {
    return now;
  }

  @Override
  public int translate(int time, int theirNow) {
    return clock.translate(time, theirNow, now);
  }

  /** Counts the batches. */
  public long batch() {
    return batch;
  }
}

package io.shiftcache.node.server.worker;

/**
 * What one connection has been doing: its work for the load monitor, and the timing of a sampled
 * request.
 *
 * <p>Work is counted in commands. A turn costs two system calls, which take about as long as
 * sixteen commands, and moving a kibibyte costs about one.
 */
public final class Activity {
  public static final int TURN_COST = 16;

  private static final int BYTES_PER_UNIT = 1024;

  private long work;
  private long requests;
  private long sampleStart;
  private int unanswered;
  private int turnWork;
  private boolean sampling;
  private boolean answered;
  private boolean forwarded;

  void received(int bytes, Latencies latencies) {
    turnWork += bytes / BYTES_PER_UNIT;
    if (unanswered == 0 && latencies.isSampleDue()) {
      sampling = true;
      answered = false;
      sampleStart = System.nanoTime();
    }
  }

  void submitted() {
    unanswered++;
    requests++;
    turnWork++;
  }

  void replied(boolean byAnotherNode) {
    unanswered--;
    if (!answered) {
      answered = true;
      forwarded = byAnotherNode;
    }
  }

  /** A sample runs from a read to the flush of the first reply. */
  void flushed(Latencies latencies) {
    if (sampling && answered) {
      latencies.add(System.nanoTime() - sampleStart, forwarded);
    }
    sampling &= !answered && unanswered > 0;
  }

  /** Ends a turn, and returns its work. */
  long endTurn(long bytesSent) {
    long done = TURN_COST + turnWork + bytesSent / BYTES_PER_UNIT;
    turnWork = 0;
    work += done;
    return done;
  }

  public long work() {
    return work;
  }

  public long requests() {
    return requests;
  }

  /** Starts {@link #work} and {@link #requests} again from nothing. */
  public void startPeriod() {
    work = 0;
    requests = 0;
  }
}

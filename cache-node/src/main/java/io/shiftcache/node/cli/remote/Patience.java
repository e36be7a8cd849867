package io.shiftcache.node.cli.remote;

import java.io.InterruptedIOException;
import java.time.Duration;

/** Spaces out attempts, until they have been failing for longer than a failover takes. */
public final class Patience {
  private static final Duration LIMIT = Duration.ofSeconds(15);
  private static final Duration PAUSE = Duration.ofMillis(200);

  private boolean waiting;
  private long since;

  /** Pauses after a failure. False if it is time to give up. */
  public boolean awaitNextAttempt() throws InterruptedIOException {
    if (!waiting) {
      waiting = true;
      since = System.nanoTime();
    }
    if (System.nanoTime() - since > LIMIT.toNanos()) {
      return false;
    }
    try {
      Thread.sleep(PAUSE);
      return true;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted");
    }
  }

  /** Starts afresh, after progress. */
  public void renew() {
    waiting = false;
  }
}

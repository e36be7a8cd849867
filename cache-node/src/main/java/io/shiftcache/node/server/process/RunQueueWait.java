package io.shiftcache.node.server.process;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * For how long a thread has had work but no core, as Linux's scheduler counts it. CPU time alone
 * makes a thread look idle when other processes crowd it out. Where nobody counts, it is zero.
 */
public final class RunQueueWait {
  private volatile @Nullable Path statistics;
  private long nanos;

  /** Follows the one thread that runs the executor's tasks. */
  public RunQueueWait(Executor thread) {
    thread.execute(this::findThisThread);
  }

  /** For one thread at a time. */
  public long nanos() {
    Path file = statistics;
    if (file != null) {
      try {
        // Time on a core, time waiting for one, and turns: see the kernel's sched-stats.rst.
        nanos = Long.parseLong(Files.readString(file).split(" ", -1)[1]);
      } catch (IOException threadEndedOrOutOfFiles) {
        // The last figure stands: a counter that fell would look like a restart.
      }
    }
    return nanos;
  }

  private void findThisThread() {
    try {
      statistics = Path.of("/proc/thread-self/schedstat").toRealPath();
    } catch (IOException notCounted) {
      statistics = null;
    }
  }
}

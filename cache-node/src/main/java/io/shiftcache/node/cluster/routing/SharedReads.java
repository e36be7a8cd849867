package io.shiftcache.node.cluster.routing;

import io.shiftcache.node.cluster.runtime.Tally;
import io.shiftcache.node.command.Status;

/**
 * Counts a worker's reads that took the reply of the one before them, so that no owner saw them.
 */
final class SharedReads {
  final Tally hits = new Tally();
  final Tally misses = new Tally();

  void count(Status status) {
    (status == Status.OK ? hits : misses).increment();
  }
}

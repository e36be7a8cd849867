package io.shiftcache.node.store;

import java.util.List;

/** Node-wide sums, read without latches: good for decisions, and exact when nothing is changing. */
final class Census {
  private final List<Partition> partitions;
  private final SegmentPool pool;

  Census(List<Partition> partitions, SegmentPool pool) {
    this.partitions = partitions;
    this.pool = pool;
  }

  long liveBytes() {
    long sum = 0;
    for (int i = 0; i < partitions.size(); i++) {
      sum += contents(i).ledger().bytes();
    }
    return sum;
  }

  long protectedBytes() {
    long sum = 0;
    for (int i = 0; i < partitions.size(); i++) {
      sum += contents(i).ledger().protectedBytes();
    }
    return sum;
  }

  long unprotectedBytes() {
    return liveBytes() - protectedBytes();
  }

  long bytesIn(Queue queue) {
    long sum = 0;
    for (int i = 0; i < partitions.size(); i++) {
      sum += contents(i).log(queue).itemBytes();
    }
    return sum;
  }

  long deadBytes() {
    long sum = 0;
    for (int i = 0; i < partitions.size(); i++) {
      for (int queue = 0; queue < Queue.COUNT; queue++) {
        sum += contents(i).log(Queue.of(queue)).deadBytes();
      }
    }
    return sum;
  }

  long indexBytes() {
    long pages = 0;
    for (int i = 0; i < partitions.size(); i++) {
      pages += contents(i).index().pages();
    }
    return pages * pool.segments().size();
  }

  /** The memory that items can fill: the pool, less indexes, ghosts and the ends of the logs. */
  long itemMemory() {
    long taken = (long) partitions.size() * Queue.COUNT / 2;
    for (int i = 0; i < partitions.size(); i++) {
      taken += partitions.get(i).policy().ghosts().pages();
    }
    return (pool.capacity() - taken) * pool.segments().size() - indexBytes();
  }

  /** The age of the oldest segment in such a queue, or -1. */
  int age(Queue queue) {
    int age = -1;
    for (int i = 0; i < partitions.size(); i++) {
      age = Math.max(age, contents(i).log(queue).age());
    }
    return age;
  }

  boolean mayHoldExpired(int now) {
    for (int i = 0; i < partitions.size(); i++) {
      if (Seconds.isExpired(contents(i).earliestExpiry(), now)) {
        return true;
      }
    }
    return false;
  }

  double probationShare() {
    double sum = 0;
    for (int i = 0; i < partitions.size(); i++) {
      sum += partitions.get(i).policy().probationShare();
    }
    return sum / partitions.size();
  }

  /** Whether another partition has extents, which it may be filling for an item not yet counted. */
  boolean hasExtentsOutside(Partition partition) {
    for (int i = 0; i < partitions.size(); i++) {
      if (i != partition.index() && contents(i).extents().size() > 0) {
        return true;
      }
    }
    return false;
  }

  private Contents contents(int partition) {
    return partitions.get(partition).contents();
  }
}

package io.shiftcache.node.store;

import static io.shiftcache.node.store.Segments.NONE;

import io.shiftcache.node.store.Sweeper.Mode;
import java.util.List;
import java.util.SplittableRandom;

/**
 * Picks the segment that a writer sweeps next, from all partitions and without their latches.
 *
 * <p>For eviction the partitions' queues act as one: the node-wide size of probation picks the
 * queue, and the partition whose end of it is oldest gives way. That is how memory follows skewed
 * keys. The writer's own partition is preferred when it is nearly as old, which under even load it
 * mostly is, so that memory stays with the core that has it cached.
 */
final class Victims {
  /** After this many steps in vain the old end of the queue is all popular: try other segments. */
  private static final int LOOK_ELSEWHERE = 12;

  /** After this many, everything is popular, and a write must not wait for it all to be copied. */
  static final int LAST_RESORT = 36;

  private static final int SAMPLES = 32;
  private static final int THOROUGH_SAMPLES = 512;

  private final Partition self;
  private final List<Partition> partitions;
  private final SegmentPool pool;
  private final Segments segments;
  private final Census census;
  private final BackupShare backups;
  private final SplittableRandom random;

  private Mode mode = Mode.EVICT;

  Victims(Partition self, Shared shared) {
    this.self = self;
    this.partitions = shared.partitions();
    this.pool = shared.pool();
    this.segments = pool.segments();
    this.census = shared.census();
    this.backups = shared.backups();
    this.random = new SplittableRandom(shared.config().seed() + self.index());
  }

  /** Some segment that may hold expired items, or none. */
  int expired(int now, boolean thorough) {
    if (!census.mayHoldExpired(now)) {
      return NONE;
    }
    for (int i = 0; i < (thorough ? THOROUGH_SAMPLES : 2 * SAMPLES); i++) {
      int segment = sample();
      if (Seconds.isExpired(segments.earliestExpiry(segment), now)) {
        return segment;
      }
    }
    return NONE;
  }

  /** The deadest full segment of a sample, if it has at least so many dead bytes, or none. */
  int deadest(int leastDeadBytes, boolean thorough) {
    int deadest = NONE;
    int most = leastDeadBytes - 1;
    for (int i = 0; i < (thorough && deadest == NONE ? THOROUGH_SAMPLES : SAMPLES); i++) {
      int segment = sample();
      int dead = segments.deadBytes(segment);
      if (dead > most && segments.previous(segment) == NONE) {
        // What eviction has left behind it is about to be freed at no cost.
        dead -= segments.first(segment);
      }
      if (dead > most && segments.next(segment) != NONE) {
        deadest = segment;
        most = dead;
      }
    }
    return deadest;
  }

  /** How to sweep the segment that {@link #toEvict} or {@link #unprotected} last returned. */
  Mode mode() {
    return mode;
  }

  /**
   * The segment to evict from, or none.
   *
   * @param inVain the steps so far that have not freed a segment
   * @param impatient whether to pass over partitions whose latch is held
   */
  int toEvict(boolean backupsFirst, int inVain, boolean impatient) {
    int segment = backupsFirst ? oldest(Queue.BACKUP, false, impatient) : NONE;
    if (segment == NONE) {
      segment = unprotected(inVain, impatient);
      if (segment != NONE) {
        return segment;
      }
      segment = oldest(Queue.BACKUP, false, impatient);
    }
    mode = Mode.EVICT_ALL;
    return segment;
  }

  /** As {@link #toEvict}, for a sweep that spares protected items. */
  int unprotected(int inVain, boolean impatient) {
    mode = inVain < LAST_RESORT ? Mode.EVICT : Mode.EVICT_UNPROTECTED;
    long owned = backups.isReserved() ? census.unprotectedBytes() : census.liveBytes();
    boolean probation = census.bytesIn(Queue.PROBATION) > owned * census.probationShare();
    int segment = NONE;
    if (inVain >= LOOK_ELSEWHERE && (probation || inVain < LAST_RESORT) && !impatient) {
      segment = awayFromOldEnd(probation);
    }
    if (segment == NONE && probation && !(inVain == 0 && isMainStagnant())) {
      segment = oldest(Queue.PROBATION, false, impatient);
    }
    // Former backups count as the old end of the main queue. They may be few among many that are
    // still protected, so they get only every other step.
    if (segment == NONE && inVain % 2 == 0) {
      segment = oldest(Queue.BACKUP, true, impatient);
    }
    if (segment == NONE) {
      segment = oldest(Queue.MAIN, false, impatient);
    }
    if (segment == NONE) {
      segment = oldest(Queue.BACKUP, true, impatient);
    }
    return segment == NONE ? oldest(Queue.PROBATION, false, impatient) : segment;
  }

  /** Items that are never read would otherwise leave the main queue to yesterday's favourites. */
  private boolean isMainStagnant() {
    return census.age(Queue.MAIN) > (long) EvictionPolicy.STAGNANT * pool.capacity();
  }

  /** In probation, the younger of two: popular items came in a run, and may reach far into it. */
  private int awayFromOldEnd(boolean probation) {
    if (!probation) {
      return anyIn(Queue.MAIN);
    }
    int one = anyIn(Queue.PROBATION);
    int other = anyIn(Queue.PROBATION);
    return one == NONE || (other != NONE && segments.born(other) - segments.born(one) > 0)
        ? other
        : one;
  }

  private int anyIn(Queue queue) {
    for (int i = 0; i < SAMPLES; i++) {
      int segment = sample();
      if (segments.owner(segment) != Segments.NO_OWNER
          && segments.queue(segment) == queue
          && segments.next(segment) != NONE) {
        return segment;
      }
    }
    return NONE;
  }

  private int oldest(Queue queue, boolean unreviewedOnly, boolean impatient) {
    int oldest = NONE;
    long greatest = -1;
    for (int i = 0; i < partitions.size(); i++) {
      Partition partition = partitions.get(i);
      Log log = partition.contents().log(queue);
      int first = log.list().oldest();
      long age = log.ageOf(first);
      if (age < 0
          || (unreviewedOnly && backups.isReserved() && !partition.hasUnreviewedBackups())) {
        continue;
      }
      if (i == self.index()) {
        age += age / 16 + Math.min(age / 2, partitions.size());
      } else if (age > greatest && !partition.latch().isFree()) {
        // Worth waiting for only if it is far older than what can be had at once.
        age = impatient || partition.latch().isHeldByCurrentThread() ? -1 : age / 2;
      }
      if (age > greatest) {
        greatest = age;
        oldest = first;
      }
    }
    return oldest;
  }

  private int sample() {
    return random.nextInt(pool.touched());
  }
}

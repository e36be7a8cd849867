package io.shiftcache.node.sizing;

import static io.shiftcache.node.store.EvictionPolicy.MAX_FREQUENCY;

import io.shiftcache.node.store.EvictionPolicy;
import io.shiftcache.node.store.Queue;
import io.shiftcache.node.store.Seconds;

/** The sampled keys in a store of one size: its two queues, under the real store's policy. */
final class Miniature {
  // An entry's state: its queue, and below that its points.
  private static final int IN_PROBATION = 0x08;
  private static final int IN_MAIN = 0x10;
  private static final int POINTS = 0x07;

  private final SampledKeys keys;
  private final int index;
  private final EvictionPolicy policy;
  private final Fifo probation;
  private final Fifo main;
  private long capacity;

  /** The bytes of the main queue that must move on, or it would stand still for too long. */
  private double mainDue;

  Miniature(SampledKeys keys, int index, int mostItems) {
    this.keys = keys;
    this.index = index;
    policy = EvictionPolicy.detached(mostItems, index);
    probation = new Fifo(keys, index);
    main = new Fifo(keys, index);
  }

  void resize(long bytes, double partitions) {
    capacity = bytes;
    policy.limitHistory(bytes, partitions);
  }

  boolean holds(int entry) {
    return keys.state(entry, index) != 0;
  }

  /** Whether it is a hit. */
  boolean read(int entry, int now) {
    expire(entry, now);
    int state = keys.state(entry, index);
    if (state != 0 && (state & POINTS) < MAX_FREQUENCY) {
      keys.setState(entry, index, state + 1);
    }
    return state != 0;
  }

  /** Comes before the entry's size is changed. */
  void resizing(int entry, int size) {
    if (holds(entry)) {
      queueOf(entry).addBytes(size - keys.size(entry));
    }
  }

  /** {@code inPlace} is whether a value that is held would keep its record. */
  void write(int entry, int expiresAt, boolean inPlace) {
    int state = keys.state(entry, index);
    keys.setExpiresAt(entry, index, expiresAt);
    if (state != 0 && inPlace) {
      keys.setState(entry, index, (state & POINTS) == 0 ? state + 1 : state);
      return;
    }
    if (state == 0) {
      state = policy.admit(keys.hash(entry)) == Queue.MAIN ? IN_MAIN + 1 : IN_PROBATION;
    }
    drop(entry);
    enter(entry, state);
    mainDue += (double) keys.size(entry) * main.bytes() / capacity / EvictionPolicy.STAGNANT;
  }

  void touch(int entry, int expiresAt) {
    keys.setExpiresAt(entry, index, expiresAt);
  }

  void expire(int entry, int now) {
    if (Seconds.isExpired(keys.expiresAt(entry, index), now)) {
      drop(entry);
    }
  }

  void drop(int entry) {
    if (holds(entry)) {
      queueOf(entry).remove(entry);
      keys.setState(entry, index, 0);
    }
  }

  /** Evicts down to its capacity, and removes the entries that no miniature then holds. */
  void makeRoom() {
    for (long bytes = bytes(); bytes > capacity; bytes = bytes()) {
      policy.beginSweep(probation.count() + main.count(), bytes);
      boolean isLong = probation.bytes() > bytes * policy.probationShare();
      if (main.count() == 0 || (isLong && mainDue <= 0)) {
        sweep(probation.oldest(), Queue.PROBATION);
      } else {
        mainDue = Math.max((double) -main.bytes(), mainDue - keys.size(main.oldest()));
        sweep(main.oldest(), Queue.MAIN);
      }
    }
  }

  private void sweep(int entry, Queue queue) {
    int points = policy.afterPass(keys.state(entry, index) & POINTS, keys.size(entry), queue);
    drop(entry);
    if (points != EvictionPolicy.EVICTED) {
      enter(entry, IN_MAIN + points);
      return;
    }
    policy.evicted(keys.hash(entry), queue);
    if (index == SampledKeys.MINIATURES - 1) {
      // What the largest has no room for, the real store has surely evicted.
      keys.setKeptUntil(entry, 0);
    }
    if (!keys.isHeld(entry)) {
      keys.remove(entry);
    }
  }

  private void enter(int entry, int state) {
    keys.setState(entry, index, state);
    queueOf(entry).add(entry);
  }

  private Fifo queueOf(int entry) {
    return (keys.state(entry, index) & IN_MAIN) != 0 ? main : probation;
  }

  private long bytes() {
    return probation.bytes() + main.bytes();
  }
}

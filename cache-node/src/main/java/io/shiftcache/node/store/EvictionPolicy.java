package io.shiftcache.node.store;

import java.util.SplittableRandom;

/**
 * Which items of a partition deserve their memory.
 *
 * <p>This is S3-FIFO (Yang et al., "FIFO queues are all you need for cache eviction", SOSP 2023). A
 * new item enters a short probation queue, and goes on to the main queue only if it is read, so a
 * scan displaces nothing. Each read earns an item a point, and each pass through the main queue
 * costs it one. A key that returns soon after eviction skips probation. Two things are added:
 *
 * <ul>
 *   <li>The price of a pass is in proportion to the item's size, since what counts is hits per byte
 *       of memory. A fractional price is paid with that probability.
 *   <li>Probation has no fixed size. A key that returns just after leaving a queue would have been
 *       a hit had that queue been slightly longer, so the queue grows at the other's expense.
 * </ul>
 */
public final class EvictionPolicy {
  public static final int MAX_FREQUENCY = 5;

  /** In place of the points that an item has left. */
  public static final int EVICTED = -1;

  /** The main queue moves at least once while so many times the memory is written. */
  public static final int STAGNANT = 8;

  private static final double LEAST_PRICE = 0.25;
  private static final double GREATEST_PRICE = 3;

  private static final double FIRST_PROBATION_SHARE = 0.1;
  private static final double LEAST_PROBATION_SHARE = 0.02;
  private static final double GREATEST_PROBATION_SHARE = 0.9;
  private static final double ITEMS_PER_ADJUSTMENT = 2;

  private final Ghosts ghosts;
  private final SplittableRandom random;

  private double probationShare = FIRST_PROBATION_SHARE;
  private double adjustment;
  private double pricePerByte;

  EvictionPolicy(Ghosts ghosts, SplittableRandom random) {
    this.ghosts = ghosts;
    this.random = random;
  }

  /** For a simulation of up to so many items, which keeps the queues itself. */
  public static EvictionPolicy detached(int mostItems, long seed) {
    return new EvictionPolicy(Ghosts.forItems(mostItems), new SplittableRandom(seed));
  }

  /** Remembers as many evicted keys as such a store would. */
  public void limitHistory(long storeBytes, double partitions) {
    ghosts.limit(storeBytes / MemoryPlan.GHOST_SHARE, partitions);
  }

  Ghosts ghosts() {
    return ghosts;
  }

  static void bump(long item) {
    int frequency = Item.frequency(item);
    if (frequency < MAX_FREQUENCY) {
      Item.setFrequency(item, frequency + 1);
    }
  }

  /** The share of the unprotected bytes that probation should hold. Any thread may ask. */
  public double probationShare() {
    return probationShare;
  }

  /** The queue for a key that is not in the store. */
  public Queue admit(long hash) {
    Ghosts.Memory memory = ghosts.take(hash);
    if (memory == Ghosts.Memory.JUST_LEFT_PROBATION) {
      probationShare = Math.min(GREATEST_PROBATION_SHARE, probationShare + adjustment);
    } else if (memory == Ghosts.Memory.JUST_LEFT_MAIN) {
      probationShare = Math.max(LEAST_PROBATION_SHARE, probationShare - adjustment);
    }
    return memory == Ghosts.Memory.NOTHING ? Queue.PROBATION : Queue.MAIN;
  }

  /** Takes note of the partition's size, before {@link #afterPass} and {@link #evicted}. */
  public void beginSweep(long items, long bytes) {
    ghosts.fit(items);
    adjustment = ITEMS_PER_ADJUSTMENT / Math.max(1, items);
    pricePerByte = (double) items / Math.max(1, bytes);
  }

  /** The points that an item at the old end of its queue has left once it has paid for a pass. */
  public int afterPass(int points, long footprint, Queue queue) {
    if (points == 0) {
      return EVICTED;
    }
    double price = Math.clamp(footprint * pricePerByte, LEAST_PRICE, GREATEST_PRICE);
    int left = points - (int) (price + random.nextDouble());
    // A burst of reads right after a write says little about the long run.
    return Math.clamp(left, EVICTED, queue == Queue.PROBATION ? 1 : MAX_FREQUENCY);
  }

  public void evicted(long hash, Queue queue) {
    ghosts.add(hash, queue);
  }
}

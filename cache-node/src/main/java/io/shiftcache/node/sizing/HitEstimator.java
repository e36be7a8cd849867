package io.shiftcache.node.sizing;

import io.shiftcache.node.sizing.Backlog.Kind;
import io.shiftcache.node.store.Partition;
import io.shiftcache.node.store.Store;
import io.shiftcache.node.store.StoreStats;
import io.shiftcache.placement.Slots;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Chooses which of a node's keys to follow, and keeps its {@link Estimates}. Thread-safe.
 *
 * <p>The share that is followed is the one that would just fill the sample with the store full of
 * items like today's. It does not depend on how full the store is, so a few busy keys cost no more
 * than many.
 */
public final class HitEstimator {
  /** A key takes 65 bytes, so this keeps the sample under 1% of the memory. */
  private static final int STORE_BYTES_PER_KEY = 7168;

  private static final int LEAST_KEYS = 64;
  private static final int MOST_KEYS = 1 << 14;
  private static final double FILL = 0.8;

  /** The longest backlog then holds up a worker for about a tenth of a millisecond. */
  private static final int KEYS_PER_EVENT = 16;

  /** Fewer keys mean more noise, so the share is kept until the sample would be 94% full. */
  private static final double STEP_DOWN = 0.85;

  private static final double STEP_UP = 2;

  /** The sample is chosen by 32 bits of the hash that have no part in the slot. */
  private static final double EVERY_KEY = 0x1p32;

  private final Store store;
  private final int mostKeys;
  private final Miniatures miniatures;
  private final List<Demand> demands;
  private final Backlog backlog;
  private final Totals totals = new Totals();
  private final WarmUp warmUp = new WarmUp();

  private volatile long threshold;
  private double rate;
  private long capacity;

  /** About how many followed keys the store holds that were written before they were followed. */
  private double unmet;

  /** It follows no key until it is first {@linkplain #maintain maintained}. */
  public HitEstimator(Store store) {
    this.store = store;
    mostKeys = Math.clamp(store.config().bytes() / STORE_BYTES_PER_KEY, LEAST_KEYS, MOST_KEYS);
    miniatures = new Miniatures(mostKeys);
    backlog = new Backlog(mostKeys / KEYS_PER_EVENT);
    demands =
        IntStream.range(0, store.partitionCount())
            .mapToObj(i -> new Demand(store.partition(i), this))
            .toList();
  }

  public Demand demandOn(Partition partition) {
    return demands.get(partition.index());
  }

  /** Follows the store's size and its items'. Call it a few times a second. */
  public void maintain(int now) {
    StoreStats stats = store.stats();
    long bytes = store.ownersCapacity();
    synchronized (this) {
      catchUp();
      double before = rate;
      fit(bytes, stats.items() == 0 ? 0 : stats.liveBytes() / stats.items());
      expectUnmet(stats.items() * Math.max(0, rate - before));
      miniatures.expireSome(now);
      advance();
    }
  }

  public synchronized Estimates estimates() {
    catchUp();
    advance();
    return totals.estimates();
  }

  /** The share of the keys that it follows, which tells how noisy the estimates are. */
  public synchronized double samplingRatio() {
    return rate;
  }

  /** Says that slots have arrived with items. Reads go uncounted until their keys are known. */
  public synchronized void gained(BitSet slots, long items) {
    catchUp();
    expectUnmet(items * rate);
    advance();
    warmUp.add(slots, reads());
  }

  public synchronized void lost(BitSet slots) {
    catchUp();
    miniatures.retain(hash -> !slots.get(Slots.ofHash(hash)));
  }

  public synchronized void clear() {
    catchUp();
    miniatures.retain(_ -> false);
  }

  boolean follows(long hash) {
    return rank(hash) < threshold;
  }

  /** Whether a node like this one might follow the key. */
  boolean peerMayFollow(long hash) {
    return rank(hash) < STEP_UP / STEP_DOWN * threshold;
  }

  /** Takes note of what has happened to a followed key. Figures that it lacks are 0. */
  synchronized void note(Kind kind, long hash, int size, int expiresAt, int now) {
    if (backlog.add(kind, hash, size, expiresAt, now)) {
      catchUp();
    }
  }

  private void catchUp() {
    backlog.forEachHash(miniatures::prefetch);
    backlog.drain(this::play);
  }

  private void play(Kind kind, long hash, int size, int expiresAt, int now) {
    if (!makeRoomFor(hash)) {
      return;
    }
    switch (kind) {
      case HIT -> playHit(hash, size, expiresAt, now);
      case MISS -> totals.sampled(miniatures.miss(hash, now), /* reallyHit= */ false, 1 / rate);
      case WRITE -> miniatures.write(hash, size, expiresAt, now);
      case TOUCH -> miniatures.touch(hash, expiresAt);
      case DELETE -> miniatures.delete(hash);
    }
  }

  private void playHit(long hash, int size, int expiresAt, int now) {
    if (unmet > 0 && !miniatures.knows(hash)) {
      unmet--;
      miniatures.write(hash, size, expiresAt, now);
    } else {
      totals.sampled(miniatures.hit(hash, size, expiresAt, now), /* reallyHit= */ true, 1 / rate);
    }
  }

  /** False if the key is no longer followed. */
  private boolean makeRoomFor(long hash) {
    while (miniatures.fill() == 1) {
      setRate(rate * STEP_DOWN);
    }
    return follows(hash);
  }

  private void fit(long bytes, long itemBytes) {
    capacity = bytes;
    double items = Estimates.SCALES.getLast() * bytes / (itemBytes + Store.INDEX_BYTES_PER_ITEM);
    double wanted = itemBytes == 0 ? (rate == 0 ? 1 : rate) : Math.min(1, FILL * mostKeys / items);
    // The larger miniatures may be holding smaller items than the store.
    double affordable = miniatures.fill() == 0 ? 1 : rate * FILL / miniatures.fill();
    double next = Math.min(wanted, Math.max(rate, affordable));
    setRate(next < rate * STEP_DOWN || next > rate * STEP_UP ? next : rate);
  }

  private void expectUnmet(double keys) {
    unmet = Math.min(mostKeys, unmet + keys);
  }

  private void setRate(double next) {
    boolean isLower = next < rate;
    rate = next;
    threshold = (long) (next * EVERY_KEY);
    if (isLower) {
      miniatures.retain(this::follows);
    }
    miniatures.resize(capacity * next, store.partitionCount() * next);
  }

  private void advance() {
    long hits = 0;
    for (Demand demand : demands) {
      hits += demand.hits();
    }
    long reads = hits + misses();
    if (warmUp.isLookDue(reads, rate)) {
      warmUp.look(reads, rate, miniatures.count(hash -> warmUp.covers(Slots.ofHash(hash))));
    }
    if (warmUp.isOver()) {
      totals.advance(reads, hits, rate == 0 ? 0 : 1 / rate);
    } else {
      totals.skip(reads, hits);
    }
  }

  private long reads() {
    return demands.stream().mapToLong(Demand::hits).sum() + misses();
  }

  private long misses() {
    long misses = 0;
    for (Demand demand : demands) {
      misses += demand.misses();
    }
    return misses;
  }

  private static long rank(long hash) {
    return Integer.toUnsignedLong((int) (hash >>> Character.SIZE));
  }
}

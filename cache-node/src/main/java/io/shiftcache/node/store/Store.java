package io.shiftcache.node.store;

import io.shiftcache.node.bytes.BlobAllocator;
import io.shiftcache.node.store.Ledger.Event;
import io.shiftcache.placement.Slots;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;

/** A node's items: partitions that share one pool of off-heap memory. Thread-safe. */
public final class Store implements AutoCloseable {
  /** On average, in an index that has grown to its size. */
  public static final int INDEX_BYTES_PER_ITEM = 10;

  private final StoreConfig config;
  private final Mapping mapping;
  private final Partition[] partitions;
  private final Shared shared;
  private final Loans loans;

  /** The counts at the last reset. Subtracting them spares a reset from taking any latch. */
  private final Map<Event, Long> baseline = new EnumMap<>(Event.class);

  private boolean closed;

  /** Memory becomes resident as it is used. */
  public Store(StoreConfig config) {
    this(config, _ -> {});
  }

  /** {@code background} makes memory resident just before it is used. */
  public Store(StoreConfig config, Executor background) {
    this(config, background, Slots::of);
  }

  Store(StoreConfig config, Executor background, KeySlots slots) {
    this.config = config;
    MemoryPlan plan = MemoryPlan.of(config);
    this.mapping = new Mapping(plan.bytes(config.partitions()), config.bytes());
    long base = mapping.address();
    long forItems = (long) (plan.segmentCount() - plan.forLoans()) * plan.segmentBytes();
    var prefaulter = new Prefaulter(mapping, forItems, plan.segmentBytes(), background);
    SegmentPool pool =
        new SegmentPool(
            plan.segments(base), config.partitions(), plan.forLoans(), prefaulter::advance);
    List<Partition> all = new ArrayList<>();
    var limit = new MemoryLimit(config, pool, mapping);
    this.shared =
        new Shared(config, slots, all, pool, limit, new Census(all, pool), new BackupShare());
    for (int i = 0; i < config.partitions(); i++) {
      all.add(new Partition(i, shared, plan.ghosts(base, i, pool), plan.notice(base, i)));
    }
    this.partitions = all.toArray(Partition[]::new);
    this.loans = new Loans(shared);
  }

  /** Blobs from here become items without being copied. */
  public BlobAllocator blobs() {
    return loans;
  }

  public StoreConfig config() {
    return config;
  }

  public int partitionCount() {
    return partitions.length;
  }

  public Partition partition(int index) {
    return partitions[index];
  }

  public Partition partitionOf(int slot) {
    return partitions[slot & (partitions.length - 1)];
  }

  /**
   * Sets a share of memory aside for {@linkplain Partition#protect protected} slots. Eviction keeps
   * the other items a little under the rest, and takes protected items only if memory runs out even
   * so, or while the others are out of reach. With a share of 0, protected items are ordinary ones.
   * Needs no latch.
   */
  public void reserveForBackups(double share) {
    shared.backups().set(share);
  }

  /**
   * Keeps to another limit, which {@link Partition#maintain} approaches. Needs no latch.
   *
   * @throws IllegalArgumentException if it is above the configured one, or too small to work with
   */
  public void limitMemory(long bytes) {
    shared.limit().set(bytes);
  }

  public long memoryLimit() {
    return shared.limit().bytes();
  }

  /** The memory that unprotected items and their index entries can fill. Needs no latch. */
  public long ownersCapacity() {
    long all = shared.census().itemMemory() + shared.census().indexBytes();
    return shared.backups().isReserved()
        ? shared.backups().ownersPart(all)
        : all - Compaction.tolerated(all);
  }

  /** Takes no latch, so it may be called under one. */
  public synchronized StoreStats stats() {
    int now = 0;
    for (Partition partition : partitions) {
      now = Math.max(now, partition.contents().ledger().latestTime());
    }
    long items = 0;
    long workingSet = 0;
    for (Partition partition : partitions) {
      items += partition.contents().index().count();
      workingSet += partition.contents().ledger().workingSet().bytes(now);
    }
    Census census = shared.census();
    return new StoreStats(
        items,
        sinceReset(Event.WRITE),
        census.liveBytes(),
        memoryLimit(),
        census.indexBytes(),
        census.protectedBytes(),
        workingSet,
        sinceReset(Event.EVICTION),
        sinceReset(Event.RECENT_EVICTION),
        sinceReset(Event.UNFETCHED_EVICTION),
        sinceReset(Event.EXPIRATION),
        sinceReset(Event.UNFETCHED_EXPIRATION),
        sinceReset(Event.EXPIRED_LOOKUP),
        sinceReset(Event.REFUSAL),
        sinceReset(Event.BYTE_MOVED));
  }

  public synchronized void resetStats() {
    for (Event event : Event.values()) {
      baseline.put(event, total(event));
    }
  }

  /** Waits for the latches, then frees the memory. Locking a partition fails from then on. */
  @Override
  public void close() {
    if (beginClosing()) {
      for (Partition partition : partitions) {
        partition.latch().retire();
      }
      shared.pool().close();
      mapping.close();
    }
  }

  Shared shared() {
    return shared;
  }

  private synchronized boolean beginClosing() {
    boolean first = !closed;
    closed = true;
    return first;
  }

  private long sinceReset(Event event) {
    return total(event) - baseline.getOrDefault(event, 0L);
  }

  private long total(Event event) {
    long sum = 0;
    for (Partition partition : partitions) {
      sum += partition.contents().ledger().total(event);
    }
    return sum;
  }
}

package io.shiftcache.node.cluster.hot;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.shiftcache.node.bytes.Blob;
import io.shiftcache.node.cluster.shard.Change;
import io.shiftcache.node.cluster.shard.Confirmation;
import io.shiftcache.node.cluster.shard.ItemSnapshot;
import io.shiftcache.node.cluster.shard.Requester;
import io.shiftcache.node.command.Command;
import io.shiftcache.node.command.Reply;
import io.shiftcache.placement.Slots;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * A hot item outside the store, which any worker reads without a latch. During a write it is
 * suspended, and then takes the next version, from any thread. It never goes back to a lower one.
 */
public final class Copy {
  /** How long reads wait for a suspended copy, before they ask the owner. */
  private static final long UPDATE_WAIT = MILLISECONDS.toNanos(20);

  private static final long UPDATE_OVERDUE = MILLISECONDS.toNanos(100);

  /** Where a copy came from. */
  interface Source {
    /** Whether the lease that its copies live on holds. */
    boolean isValid(long nanos);
  }

  /** The source of copies of this node's own items. */
  interface Owner extends Source {
    /** Under the latch: starts the next version, or ends the loan. */
    void written(
        Copy copy, Confirmation confirmation, @Nullable Change change, @Nullable Requester writer);
  }

  final long hash;
  final Source source;
  final Loan loan;

  private final byte[] key;
  private final Copies room;
  private final AtomicInteger samples = new AtomicInteger();
  private final Set<Runnable> waiters = new LinkedHashSet<>();
  private volatile @Nullable ItemSnapshot item;
  private volatile boolean current = true;
  private volatile boolean isAwaited;
  private volatile long awaitedSince;
  private long number;
  private long numberCounted;

  /** At the owner: whether holders may have been given an item since they were last suspended. */
  private boolean isOut = true;

  Copy(byte[] key, Source source, Loan loan, Copies room) {
    this.key = key;
    this.source = source;
    this.loan = loan;
    this.room = room;
    hash = Slots.hash(key, 0, key.length);
  }

  /** Fills the reply, if the copy can answer with a value no longer than {@code credit}. */
  public boolean answer(Command read, Reply reply, int credit, long nanos, int now) {
    // The lease is read first: a renewal may follow this copy's invalidation, never precede it.
    ItemSnapshot shown = isOf(read) && source.isValid(nanos) ? item : null;
    if (shown == null
        || (shown.expiresAt() != 0 && shown.expiresAt() <= now)
        || shown.valueLength() > credit
        || !shown.tryRetain()) {
      return false;
    }
    reply.hit(shown.flags(), shown.cas(), shown.expiresAt(), now);
    Blob large = shown.blob();
    if (large == null) {
      reply.adoptValue(shown.value());
    } else {
      reply.setValue(large);
    }
    shown.release();
    reply.hot = true;
    reply.spread = loan.spread();
    return true;
  }

  /** Whether an update is about to come. If so, {@code wake} runs on the thread that brings it. */
  public boolean await(long nanos, Runnable wake) {
    if (!isAwaited || nanos - awaitedSince >= UPDATE_WAIT) {
      return false;
    }
    synchronized (this) {
      waiters.add(wake);
    }
    return true;
  }

  /** Only a sample of the reads is counted, so that readers rarely write to a shared cache line. */
  public void countRead(long readNumber) {
    if (HotSketch.isSampled(readNumber)) {
      samples.incrementAndGet();
    }
  }

  int takeSamples() {
    return samples.getAndSet(0);
  }

  /** The writes since the last call. */
  synchronized int takeWrites() {
    long writes = number - numberCounted;
    numberCounted = number;
    return (int) writes;
  }

  boolean isCurrent() {
    return current;
  }

  boolean isShared() {
    return !loan.holders().isEmpty();
  }

  boolean isOverdue(long nanos) {
    return isAwaited && nanos - awaitedSince >= UPDATE_OVERDUE;
  }

  synchronized CopyVersion version() {
    return new CopyVersion(hash, loan.id(), number);
  }

  /** At a holder: stops showing anything older. */
  synchronized void suspend(long next, long nanos) {
    if (current && next > number) {
      number = next;
      if (!isAwaited) {
        awaitedSince = nanos;
        isAwaited = true;
      }
      show(null);
    }
  }

  /** At a holder. Without an item, reads of the key are the owner's until the next version. */
  synchronized void update(long next, @Nullable ItemSnapshot nextItem) {
    if (next > number || (next == number && isAwaited)) {
      number = next;
      show(nextItem);
      endWait();
    }
  }

  /** At the owner: starts the next version, and tells whether holders may be showing the last. */
  synchronized boolean advance() {
    number++;
    show(null);
    boolean wasOut = isOut;
    isOut = false;
    return wasOut;
  }

  /** At the owner: tells whether the version is still the latest, and so may be given out. */
  synchronized boolean publish(long version, @Nullable ItemSnapshot nextItem) {
    if (!current || version != number) {
      return false;
    }
    isOut = nextItem != null;
    show(nextItem);
    return true;
  }

  /** Tells whether there was room. The caller keeps its own hold. */
  synchronized boolean show(@Nullable ItemSnapshot next) {
    ItemSnapshot before = item;
    int held = before == null ? 0 : before.bytes();
    if (current && next != null && room.resize(held, next.bytes())) {
      next.retain();
      item = next;
    } else {
      room.resize(held, 0);
      item = null;
    }
    if (before != null) {
      before.release();
    }
    return item != null;
  }

  synchronized void drop() {
    current = false;
    show(null);
    endWait();
  }

  private void endWait() {
    isAwaited = false;
    waiters.forEach(Runnable::run);
    waiters.clear();
  }

  boolean isOf(ItemSnapshot other) {
    return Arrays.equals(key, other.key());
  }

  private boolean isOf(Command read) {
    int from = read.keyOffset;
    return Arrays.equals(key, 0, key.length, read.key, from, from + read.keyLength);
  }
}

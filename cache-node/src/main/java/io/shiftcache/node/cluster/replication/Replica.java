package io.shiftcache.node.cluster.replication;

import io.shiftcache.node.cluster.peer.Frame;
import io.shiftcache.node.cluster.peer.FrameType;
import io.shiftcache.node.cluster.peer.FramedLink;
import io.shiftcache.node.cluster.runtime.Scheduler;
import io.shiftcache.node.cluster.shard.Change;
import io.shiftcache.node.cluster.shard.FlushGeneration;
import io.shiftcache.node.cluster.shard.ItemSnapshot;
import io.shiftcache.node.cluster.shard.Routing;
import io.shiftcache.node.cluster.shard.Shard;
import io.shiftcache.node.cluster.shard.Shards;
import io.shiftcache.node.store.ItemState;
import io.shiftcache.node.store.ItemVisitor;
import io.shiftcache.node.store.Partition;
import io.shiftcache.placement.Member;
import io.shiftcache.placement.Slots;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The slots that this node keeps for their owners, as a backup or as a learner. Any worker may use
 * it.
 */
final class Replica {
  private static final int KEYS_PER_SCAN = 64;
  private static final int SCANS_PER_ANSWER = 16;

  private final Scheduler scheduler;
  private final Shards shards;
  private final FlushGeneration generation;
  private final int maxItemBytes;
  private final LongAdder bytesLearned;
  private volatile boolean ended;

  Replica(
      Scheduler scheduler,
      Shards shards,
      FlushGeneration generation,
      int maxItemBytes,
      LongAdder bytesLearned) {
    this.scheduler = scheduler;
    this.shards = shards;
    this.generation = generation;
    this.maxItemBytes = maxItemBytes;
    this.bytesLearned = bytesLearned;
  }

  /** The store now belongs to another incarnation. */
  void end() {
    ended = true;
  }

  boolean hasEnded() {
    return ended;
  }

  Routing routing() {
    return shards.routing();
  }

  boolean hasReached(long flushes) {
    return flushes <= generation.completed();
  }

  /** Has the steward raise the generation, while the link waits. */
  void flushThen(FramedLink link, long flushes, Runnable after) {
    link.await(
        scheduler::evenIfCancelled,
        scheduler.unlessCancelled(() -> generation.raise(flushes)),
        after);
  }

  /** The change in a frame whose header has been read up to the item. The caller releases it. */
  Change read(Frame frame, long asOf) {
    return switch (frame.type) {
      case PUT -> new Change.Put(asOf, ItemSnapshot.read(frame, scheduler));
      case REMOVE -> new Change.Removal(asOf, ItemSnapshot.readKey(frame.header));
      default -> new Change.Mark(asOf);
    };
  }

  /** Applies a change, unless the routing that holds at that instant does not allow it. */
  boolean apply(Change change, int how, Predicate<Routing> allowed) {
    return switch (change) {
      case Change.Mark _ -> allowed.test(routing());
      case Change.Removal(long asOf, byte[] key) -> apply(asOf, key, null, how, allowed);
      case Change.Put(long asOf, ItemSnapshot item) -> apply(asOf, item.key(), item, how, allowed);
    };
  }

  private boolean apply(
      long asOf, byte[] key, @Nullable ItemSnapshot item, int how, Predicate<Routing> allowed) {
    int slot = Slots.of(key);
    Shard shard = shards.of(slot);
    shard.partition.lock();
    try {
      if (!allowed.test(shard.routing())) {
        return false;
      }
      if (asOf == shard.generation() && shard.routing().followed().get(slot)) {
        int now = scheduler.now();
        store(shard.partition, slot, key, item, (how & Feed.AWAITS_COMMIT) == 0, now);
        if (item == null) {
          shard.backups.sawRemoval(now);
        } else if ((how & Feed.COPYING) != 0) {
          bytesLearned.add(key.length + item.valueLength());
        }
      }
      return true;
    } finally {
      shard.partition.unlock();
    }
  }

  /** Lets a write be read, unless the key has since gone to another owner and been replaced. */
  void commit(Uncommitted.Write write, long ownerIncarnation) {
    byte[] key = write.key();
    int slot = Slots.of(key);
    Shard shard = shards.of(slot);
    Partition partition = shard.partition;
    shard.locked(
        () -> {
          Member owner = shard.routing().view().owner(slot);
          if (owner != null && owner.incarnation() == ownerIncarnation) {
            long item = partition.find(key, 0, key.length, scheduler.now());
            if (item != 0 && partition.cas(item) == write.cas()) {
              partition.setState(item, partition.state(item) & ~ItemState.UNCOMMITTED);
            }
          }
        });
  }

  /** Answers a {@link BackupAudit} with the next keys that are here in some slots. */
  void listKeys(Frame question, FramedLink link) {
    int now = scheduler.now();
    long audit = question.header.getLong();
    int index = question.header.getInt();
    long cursor = question.header.getLong();
    boolean digests = question.header.hasRemaining() && question.header.get() != 0;
    if (index < 0 || index >= shards.count()) {
      throw question.type.unexpected();
    }
    BitSet slots = BitSet.valueOf(question.payloadBuffer());
    ByteArrayOutputStream keys = new ByteArrayOutputStream();
    ItemVisitor list =
        (from, item) -> {
          keys.write(from.keyLength(item));
          keys.writeBytes(ItemSnapshot.keyOf(from, item));
          if (digests) {
            keys.writeBytes(
                ByteBuffer.allocate(Long.BYTES).putLong(digestToList(from, item)).array());
          }
        };
    int scans = 0;
    do {
      long from = cursor;
      cursor = shards.get(index).measure(p -> p.scan(from, slots::get, KEYS_PER_SCAN, now, list));
    } while (cursor != 0 && ++scans < SCANS_PER_ANSWER);
    int next = cursor != 0 ? index : index + 1 < shards.count() ? index + 1 : -1;
    link.begin(FrameType.KEYS)
        .putLong(audit)
        .putInt(next)
        .putLong(cursor)
        .put((byte) (digests ? 1 : 0));
    link.end(keys.toByteArray());
  }

  /** An item whose commit may never come is listed as different, so that it is sent again. */
  private static long digestToList(Partition partition, long item) {
    long digest = ItemSnapshot.digestOf(partition, item);
    return (partition.state(item) & ItemState.UNCOMMITTED) == 0 ? digest : ~digest;
  }

  private void store(
      Partition partition,
      int slot,
      byte[] key,
      @Nullable ItemSnapshot item,
      boolean isCommitted,
      int now) {
    if (item != null && item.valueLength() <= maxItemBytes) {
      item.storeIn(partition, slot, isCommitted, now);
      return;
    }
    long old = partition.find(key, 0, key.length, now);
    if (old != 0) {
      partition.remove(old);
    }
  }
}

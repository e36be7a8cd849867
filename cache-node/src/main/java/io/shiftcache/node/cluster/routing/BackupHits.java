package io.shiftcache.node.cluster.routing;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.shiftcache.node.cluster.peer.Frame;
import io.shiftcache.node.cluster.peer.FrameType;
import io.shiftcache.node.cluster.runtime.Loop;
import io.shiftcache.node.cluster.shard.Backups;
import io.shiftcache.node.cluster.shard.Shards;
import io.shiftcache.node.command.Command;
import io.shiftcache.node.store.Prefetcher;
import io.shiftcache.placement.Slots;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Tells owners of the reads that one worker has answered from backups, in batches, and counts those
 * that it is told of. A batch that cannot be sent is lost, which costs only some accuracy.
 */
final class BackupHits implements Backups.HitListener {
  private static final long DELAY = MILLISECONDS.toNanos(2);
  private static final int REMEMBERED = 64;

  private final Loop loop;
  private final Links links;
  private final Shards shards;
  private final Prefetcher prefetcher;
  private final Map<Integer, ByteBuffer> byOwner = new LinkedHashMap<>();
  private final Runnable sendAll = this::sendAll;

  /** Keeps a hot key from filling the batch. */
  private final long[] inBatch = new long[REMEMBERED];

  /** The reads since an owner was last told, by the low bits of its id. */
  private final int[] answered = new int[REMEMBERED];

  // A part of a batch that has arrived.
  private final int[] offsets = new int[Prefetcher.CAPACITY];
  private final long[] hashes = new long[Prefetcher.CAPACITY];

  BackupHits(Loop loop, Links links, Shards shards, Prefetcher prefetcher) {
    this.loop = loop;
    this.links = links;
    this.shards = shards;
    this.prefetcher = prefetcher;
  }

  @Override
  public void hit(int owner, Command read, boolean isNews) {
    answered[owner & (REMEMBERED - 1)]++;
    int place = (int) read.hash & (REMEMBERED - 1);
    if (!isNews || inBatch[place] == read.hash) {
      return;
    }
    inBatch[place] = read.hash;
    if (byOwner.isEmpty()) {
      loop.schedule(DELAY, sendAll);
    }
    ByteBuffer keys = byOwner.get(owner);
    if (keys == null || keys.remaining() <= read.keyLength) {
      keys = withRoom(owner, keys);
      byOwner.put(owner, keys);
    }
    keys.put((byte) read.keyLength).put(read.key, read.keyOffset, read.keyLength);
  }

  void received(Frame hits, int now) {
    int uncounted = Math.max(0, hits.header.getInt());
    byte[] keys = hits.payload;
    int end = hits.length > Frame.INLINE_BYTES ? hits.offset : hits.offset + hits.length;
    for (int at = hits.offset; at < end; ) {
      int count = 0;
      for (; at < end && count < offsets.length; count++) {
        int length = Byte.toUnsignedInt(keys[at++]);
        if (length == 0 || at + length > end) {
          throw hits.type.unexpected();
        }
        offsets[count] = at;
        hashes[count] = Slots.hash(keys, at, length);
        at += length;
      }
      for (int i = 0; i < count; i++) {
        prefetcher.add(Slots.ofHash(hashes[i]), keys, offsets[i], lengthAt(keys, i));
      }
      prefetcher.run();
      for (int i = 0; i < count; i++) {
        shards
            .of(Slots.ofHash(hashes[i]))
            .countHit(hashes[i], keys, offsets[i], lengthAt(keys, i), uncounted, now);
        uncounted = 0;
      }
    }
  }

  private int lengthAt(byte[] keys, int index) {
    return Byte.toUnsignedInt(keys[offsets[index] - 1]);
  }

  private ByteBuffer withRoom(int owner, @Nullable ByteBuffer full) {
    if (full == null) {
      return ByteBuffer.allocate(Frame.INLINE_BYTES / 16);
    }
    if (full.capacity() < Frame.INLINE_BYTES) {
      return ByteBuffer.allocate(4 * full.capacity()).put(full.flip());
    }
    // Not now, under a latch.
    loop.defer(() -> send(owner, full));
    return ByteBuffer.allocate(Frame.INLINE_BYTES);
  }

  private void sendAll() {
    byOwner.forEach(this::send);
    byOwner.clear();
    Arrays.fill(inBatch, 0);
  }

  @SuppressWarnings("ByteBufferBackingArray") // Its buffers wrap whole arrays.
  private void send(int owner, ByteBuffer keys) {
    int count = answered[owner & (REMEMBERED - 1)];
    answered[owner & (REMEMBERED - 1)] = 0;
    links.tell(
        owner,
        link -> {
          link.begin(FrameType.HITS).putInt(count);
          link.end(keys.array(), 0, keys.position());
        },
        () -> {});
  }
}

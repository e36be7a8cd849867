package io.shiftcache.node.cluster.shard;

import io.shiftcache.node.bytes.Blob;
import io.shiftcache.node.cluster.peer.Frame;
import io.shiftcache.node.cluster.peer.FramedLink;
import io.shiftcache.node.cluster.runtime.StoreClock;
import io.shiftcache.node.store.ItemState;
import io.shiftcache.node.store.Partition;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * An item out of the store, on its way to another node or kept as a copy. Immutable. A long value
 * is a blob, so whoever makes or {@link #retain}s one must {@link #release} it.
 *
 * <pre>
 * keyLength:1 key flags:4 cas:8 now:4 expiresAt:4 lastAccess:4 state:1 frequency:1 | value
 * </pre>
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and the arrays never change.
public record ItemSnapshot(
    byte[] key,
    byte[] value,
    @Nullable Blob blob,
    int flags,
    long cas,
    int expiresAt,
    int lastAccess,
    int state,
    int frequency) {

  /** About what the objects around the bytes take, here or in a queue. */
  public static final int OVERHEAD_BYTES = 160;

  private static final int MAX_KEY_BYTES = 250;

  public static ItemSnapshot of(Partition partition, long item) {
    boolean isLong = partition.valueLength(item) > Blob.THRESHOLD;
    byte[] value = new byte[isLong ? 0 : partition.valueLength(item)];
    partition.copyValue(item, 0, value.length, value, 0);
    return new ItemSnapshot(
        keyOf(partition, item),
        value,
        isLong ? partition.pin(item) : null,
        partition.flags(item),
        partition.cas(item),
        partition.expiresAt(item),
        partition.lastAccess(item),
        partition.state(item) & ~ItemState.UNCOMMITTED,
        partition.frequency(item));
  }

  public static byte[] keyOf(Partition partition, long item) {
    byte[] key = new byte[partition.keyLength(item)];
    partition.copyKey(item, key, 0);
    return key;
  }

  /**
   * Tells two writes of one key apart. It leaves out the lifetime, which differs between clocks.
   */
  public static long digestOf(Partition partition, long item) {
    return (partition.cas(item) * 31 + partition.flags(item)) * 31 + partition.valueLength(item);
  }

  public static ItemSnapshot read(Frame frame, StoreClock clock) {
    ByteBuffer header = frame.header;
    byte[] key = readKey(header);
    int flags = header.getInt();
    long cas = header.getLong();
    int theirNow = header.getInt();
    int expiresAt = clock.translate(header.getInt(), theirNow);
    int lastAccess = Math.clamp(clock.translate(header.getInt(), theirNow), 0, clock.now());
    int state =
        header.get()
            & (ItemState.STALE | ItemState.WIN_SENT | ItemState.FETCHED | ItemState.BINARY_KEY);
    int frequency = Math.max(0, header.get());
    Blob blob = frame.blob == null ? null : frame.blob.retain();
    byte[] value = blob == null ? frame.keepPayload() : Frame.NOTHING;
    return new ItemSnapshot(key, value, blob, flags, cas, expiresAt, lastAccess, state, frequency);
  }

  public static byte[] readKey(ByteBuffer from) {
    int length = Byte.toUnsignedInt(from.get());
    if (length == 0 || length > MAX_KEY_BYTES) {
      throw new IllegalArgumentException("a key of " + length + " bytes");
    }
    byte[] key = new byte[length];
    from.get(key);
    return key;
  }

  public static ByteBuffer writeKey(ByteBuffer to, byte[] key) {
    return to.put((byte) key.length).put(key);
  }

  /** Ends the frame whose header is being written. */
  public void write(FramedLink link, ByteBuffer header, int now) {
    writeFields(header, now);
    writeValue(link);
  }

  /** For a header that has more to follow. */
  public ByteBuffer writeFields(ByteBuffer header, int now) {
    writeKey(header, key).putInt(flags).putLong(cas).putInt(now);
    return header.putInt(expiresAt).putInt(lastAccess).put((byte) state).put((byte) frequency);
  }

  /** Ends the frame. */
  public void writeValue(FramedLink link) {
    if (blob == null) {
      link.end(value);
    } else {
      link.end(blob);
    }
  }

  /** If there is no room, any older value goes all the same. */
  public void storeIn(Partition partition, int slot, boolean isCommitted, int now) {
    int bits = isCommitted ? state : state | ItemState.UNCOMMITTED;
    long item =
        blob != null
            ? partition.put(slot, key, 0, key.length, blob, flags, expiresAt, cas, bits, now)
            : partition.put(
                slot, key, 0, key.length, value, 0, value.length, flags, expiresAt, cas, bits, now);
    if (item != 0) {
      partition.setLastAccess(item, lastAccess);
      partition.setFrequency(item, frequency);
    }
  }

  public int valueLength() {
    return blob == null ? value.length : blob.length();
  }

  public int bytes() {
    return key.length + valueLength() + OVERHEAD_BYTES;
  }

  public void retain() {
    if (blob != null) {
      blob.retain();
    }
  }

  /** For one that may come after the last release. */
  public boolean tryRetain() {
    return blob == null || blob.tryRetain();
  }

  public void release() {
    if (blob != null) {
      blob.release();
    }
  }
}

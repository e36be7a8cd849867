package io.shiftcache.node.command;

import io.shiftcache.node.bytes.Blob;
import io.shiftcache.node.bytes.Output;
import io.shiftcache.node.store.ItemState;
import io.shiftcache.node.store.Partition;
import org.jspecify.annotations.Nullable;

/**
 * The outcome of a {@link Command}, before any protocol words it. It is mutable and reused, by one
 * thread at a time. Its value is in an array, in a blob that it holds until it is cleared, or still
 * in the store and then valid only until the partition is changed or unlocked.
 */
public final class Reply {
  public Status status = Status.OK;
  public int flags;
  public long cas;

  /** Seconds left to live, or -1 for no limit. */
  public int ttl;

  /** The {@link ItemState} bits as the command found them. */
  public int state;

  /** Seconds since the previous access, for {@link Options#INSPECT}. */
  public int idleSeconds;

  /** The length of the item's value, whether or not this reply carries it. */
  public int size;

  /** A counter's new value. */
  public long number;

  /** The command created the item, or won the right to refill it. */
  public boolean won;

  /**
   * The command stored or removed the item, or altered its lifetime, CAS value or stale and win
   * bits. A store that fails for want of memory counts, as it removes any old value.
   */
  public boolean changed;

  /** The key has copies. */
  public boolean hot;

  /** How many of the voters that follow its owner have those, unless it is all or none of them. */
  public int spread;

  /** If not 0, names a version that the node which asked is to give to the key's holders. */
  public long publish;

  /** Another node answered. */
  public boolean forwarded;

  private @Nullable Partition partition;
  private long item;
  private @Nullable Blob blob;
  private byte[] value = Command.NO_BYTES;
  private int valueOffset;
  private int valueLength;
  private boolean valueIsFrozen;
  private byte[] ownValue = Command.NO_BYTES;

  /** Starts a reply that says nothing but its status. */
  public void reset(Status status) {
    this.status = status;
    flags = 0;
    cas = 0;
    ttl = -1;
    state = 0;
    idleSeconds = 0;
    size = 0;
    number = 0;
    won = false;
    changed = false;
    hot = false;
    spread = 0;
    publish = 0;
    forwarded = false;
    partition = null;
    valueLength = 0;
    dropBlob();
  }

  /** Starts the answer to a plain read from a copy of an item. The value is still to be set. */
  public void hit(int flags, long cas, int expiresAt, int now) {
    reset(Status.OK);
    this.flags = flags;
    this.cas = cas;
    ttl = Expiry.remaining(expiresAt, now);
  }

  /** Becomes the answer to a plain read of a stored item. */
  public void hit(Partition partition, long item, int now) {
    hit(partition.flags(item), partition.cas(item), partition.expiresAt(item), now);
    size = partition.valueLength(item);
    setValue(partition, item);
  }

  /** Whether this can answer other plain reads too. Only one reader may win a stale item. */
  public boolean isShareable() {
    return !won && (state & ItemState.STALE) == 0;
  }

  /** The length of the value that this reply carries. */
  public int valueLength() {
    return valueLength;
  }

  /** Borrows the value. */
  public void setValue(byte[] bytes, int offset, int length) {
    dropBlob();
    partition = null;
    value = bytes;
    valueOffset = offset;
    valueLength = length;
    valueIsFrozen = false;
    size = Math.max(size, length);
  }

  /** Takes an array that nobody will write to again, so that copies of this reply can share it. */
  public void adoptValue(byte[] bytes) {
    setValue(bytes, 0, bytes.length);
    valueIsFrozen = true;
  }

  /** Takes a hold of its own on the value. */
  public void setValue(Blob shared) {
    shared.retain();
    clear();
    blob = shared;
    valueLength = shared.length();
    size = Math.max(size, valueLength);
  }

  /** The value if it is a blob, as a long one in the store becomes by this call. */
  public @Nullable Blob blob() {
    if (partition != null && valueLength > Blob.THRESHOLD) {
      blob = partition.pin(item);
      partition = null;
    }
    return blob;
  }

  /** Points at the value of a stored item, whose {@link #size} is already set. */
  void setValue(Partition partition, long item) {
    this.partition = partition;
    this.item = item;
    valueLength = size;
  }

  public void copyValue(int from, int length, byte[] to, int offset) {
    if (partition != null) {
      partition.copyValue(item, from, length, to, offset);
    } else if (blob != null) {
      blob.get(from, to, offset, length);
    } else if (length > 0) {
      System.arraycopy(value, valueOffset + from, to, offset, length);
    }
  }

  /** Only for a reply that is detached. */
  void copyValue(Blob to, int position) {
    if (blob != null) {
      to.put(position, blob);
    } else {
      to.put(position, value, valueOffset, valueLength);
    }
  }

  public void writeValue(Output out) {
    Blob large = blob();
    if (large != null) {
      out.put(large);
      return;
    }
    Partition source = partition;
    if (source == null) {
      out.put(value, valueOffset, valueLength);
      return;
    }
    for (int done = 0; done < valueLength; ) {
      int step = out.room(valueLength - done);
      source.copyValue(item, done, step, out.address());
      out.advance(step);
      done += step;
    }
  }

  /** Takes a copy of a value that is borrowed or in the store, so that it outlives the latch. */
  public void detach() {
    ownValueOf(this);
  }

  /** Becomes a detached copy of another reply. */
  public void copyFrom(Reply other) {
    status = other.status;
    flags = other.flags;
    cas = other.cas;
    ttl = other.ttl;
    state = other.state;
    idleSeconds = other.idleSeconds;
    size = other.size;
    number = other.number;
    won = other.won;
    changed = other.changed;
    hot = other.hot;
    spread = other.spread;
    publish = other.publish;
    forwarded = other.forwarded;
    ownValueOf(other);
  }

  /** Lets go of the value, unless it is small enough to reuse. */
  public void clear() {
    setValue(Command.NO_BYTES, 0, 0);
  }

  /** Lets go of the value if it is a blob. */
  public void dropBlob() {
    if (blob != null) {
      blob.release();
      blob = null;
      valueLength = 0;
    }
  }

  private void ownValueOf(Reply other) {
    int length = other.valueLength;
    Blob large = other.blob();
    if (large != null) {
      setValue(large);
    } else if (length == 0) {
      clear();
    } else if (other.partition == null && other.valueIsFrozen) {
      adoptValue(other.value);
    } else if (length > Command.REUSED_BYTES) {
      byte[] copy = new byte[length];
      other.copyValue(0, length, copy, 0);
      adoptValue(copy);
    } else {
      ownValue = Command.atLeast(length, ownValue);
      other.copyValue(0, length, ownValue, 0);
      setValue(ownValue, 0, length);
    }
  }
}

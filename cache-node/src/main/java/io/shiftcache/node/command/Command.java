package io.shiftcache.node.command;

import io.shiftcache.node.bytes.Blob;
import io.shiftcache.placement.Slots;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One request in any protocol. It is mutable and reused, by one thread at a time. The key, value
 * and token borrow from the buffer they arrived in, so whoever keeps a command takes a {@linkplain
 * #copyFrom copy}.
 *
 * <p>To keep {@link #reset} cheap, an argument that depends on an {@linkplain Options option} or on
 * the op is meaningless without it.
 */
public final class Command {
  /** The largest array that a command or reply keeps for its next use. */
  public static final int REUSED_BYTES = 2048;

  static final byte[] NO_BYTES = {};

  public Op op = Op.LOCAL;
  public int options;

  public byte[] key = NO_BYTES;
  public int keyOffset;
  public int keyLength;

  /** The key's placement hash. */
  public long hash;

  public byte[] value = NO_BYTES;
  public int valueOffset;
  public int valueLength;

  /** Holds the value in place of the array, until the next {@link #clear}. */
  public @Nullable Blob blob;

  public int flags;

  /** This and the next two are as the client sent them: see {@link Expiry}. */
  public int expiry;

  public int vivifyExpiry;
  public int recacheExpiry;
  public long cas;
  public long newCas;
  public long delta;

  /** The number that a vivified counter starts at. */
  public long initial;

  // The rest is the codec's note to itself on how to word the reply. It never leaves the node.
  public @Nullable Wording wording;
  public boolean quiet;

  /** The binary protocol's opaque. */
  public int opaque;

  /** The letters of the meta flags to return, in order, as a word. */
  public long returnFlags;

  /** The meta protocol's opaque. */
  public byte[] token = NO_BYTES;

  public int tokenOffset;
  public int tokenLength;

  private boolean valueIsFrozen;
  private byte[] ownKeyAndToken = NO_BYTES;
  private byte[] ownValue = NO_BYTES;

  /** Starts a command without key, value or options. */
  public void reset(Op op) {
    this.op = op;
    options = 0;
    keyLength = 0;
    valueLength = 0;
    tokenLength = 0;
    flags = 0;
    expiry = 0;
    quiet = false;
  }

  public void setKey(byte[] bytes, int offset, int length) {
    key = bytes;
    keyOffset = offset;
    keyLength = length;
    hash = Slots.hash(bytes, offset, length);
  }

  /** Borrows the value. */
  public void setValue(byte[] bytes, int offset, int length) {
    if (blob != null) {
      blob.release();
      blob = null;
    }
    value = bytes;
    valueOffset = offset;
    valueLength = length;
    valueIsFrozen = false;
  }

  /**
   * Takes an array that nobody will write to again, so that copies of this command can share it.
   */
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
  }

  public int slot() {
    return Slots.ofHash(hash);
  }

  /** Whether any of the given {@link Options} is set. */
  public boolean has(int option) {
    return (options & option) != 0;
  }

  /**
   * Whether this only reads. An {@code mg} may still win a stale item: see {@link Reply#changed}.
   */
  public boolean isReadOnly() {
    return op == Op.GET && !has(Options.TOUCH | Options.VIVIFY | Options.RECACHE);
  }

  /** Whether a copy of the item, or another plain read's reply, can answer this. */
  public boolean isPlainRead() {
    return op == Op.GET && !has(~(Options.CLAIM | Options.BINARY_KEY));
  }

  public boolean returnsValue() {
    return op == Op.GET && !has(Options.NO_VALUE);
  }

  /** Whether a hit on an item with this CAS value carries the value: the client may have it. */
  public boolean returnsValueOf(long itemCas) {
    return returnsValue() && !(has(Options.COMPARE) && cas == itemCas);
  }

  /** The seconds until a {@link Op#FLUSH} is to take effect; 0 is at once. */
  public int flushDelay(int now) {
    return Math.max(0, Expiry.remaining(Expiry.deadline(expiry, now), now));
  }

  /** Becomes a copy of another command that stays valid when that one and its buffer are reused. */
  public void copyFrom(Command other) {
    op = other.op;
    options = other.options;
    hash = other.hash;
    flags = other.flags;
    expiry = other.expiry;
    vivifyExpiry = other.vivifyExpiry;
    recacheExpiry = other.recacheExpiry;
    cas = other.cas;
    newCas = other.newCas;
    delta = other.delta;
    initial = other.initial;
    wording = other.wording;
    quiet = other.quiet;
    opaque = other.opaque;
    returnFlags = other.returnFlags;
    copyKeyAndToken(other);
    ownValueOf(other);
  }

  /** Lets go of the value, unless it is small enough to reuse. */
  public void clear() {
    setValue(NO_BYTES, 0, 0);
  }

  void copyValue(Blob to, int position) {
    if (blob != null) {
      to.put(position, blob);
    } else {
      to.put(position, value, valueOffset, valueLength);
    }
  }

  /** An array of this command's own for a key, and a token, of the given length together. */
  byte[] keySpace(int length) {
    ownKeyAndToken = atLeast(length, ownKeyAndToken);
    return ownKeyAndToken;
  }

  /** {@code bytes} if it is long enough, or else an array with room to grow. */
  static byte[] atLeast(int length, byte[] bytes) {
    return length <= bytes.length ? bytes : new byte[Integer.highestOneBit((length - 1) | 16) << 1];
  }

  private void copyKeyAndToken(Command other) {
    keyLength = other.keyLength;
    tokenLength = other.tokenLength;
    byte[] space = keySpace(keyLength + tokenLength);
    if (keyLength > 0) {
      System.arraycopy(other.key, other.keyOffset, space, 0, keyLength);
    }
    key = space;
    keyOffset = 0;
    if (tokenLength > 0) {
      System.arraycopy(other.token, other.tokenOffset, space, keyLength, tokenLength);
      token = space;
      tokenOffset = keyLength;
    }
  }

  private void ownValueOf(Command other) {
    int length = other.valueLength;
    if (length == 0) {
      clear();
    } else if (other.blob != null) {
      setValue(other.blob);
    } else if (other.valueIsFrozen) {
      adoptValue(other.value);
    } else if (length > REUSED_BYTES) {
      adoptValue(Arrays.copyOfRange(other.value, other.valueOffset, other.valueOffset + length));
    } else {
      ownValue = atLeast(length, ownValue);
      System.arraycopy(other.value, other.valueOffset, ownValue, 0, length);
      setValue(ownValue, 0, length);
    }
  }
}

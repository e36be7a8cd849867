package io.shiftcache.node.store;

import io.shiftcache.node.bytes.Native;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * The record of an item in a log. An item's handle is the address of its record.
 *
 * <pre>
 *  0     4         8        11    12              14     15          16
 *  +-----+---------+--------+-----+--------+------+------+-----+-------+-----+
 *  | CAS | expires | last   | key | inline | dead | bits | fre-| small | key |
 *  |     | at      | access | len | length |      |      | qncy| flags |     |
 *  +-----+---------+--------+-----+--------+------+------+-----+-------+-----+
 *    32      32        24      8      15       1      8     3      5     bits
 *  then, if WIDE_FLAGS:  flags (4)
 *  then, if WIDE_CAS:    the upper half of the CAS value (4)
 *  then, if LARGE:       value length (4), first extent (4)
 *  then the inline part of the value, and padding to a multiple of four.
 * </pre>
 *
 * All before the inline value is the <em>prefix</em>, which lies within one segment. The slot is
 * not stored: hashing the key again costs less than the miss that fetched it.
 */
final class Item {
  static final int ALIGNMENT_SHIFT = 2;
  static final int MAX_KEY_BYTES = 255;
  static final int HEADER_BYTES = 16;
  static final int LARGE_BYTES = 8;

  private static final int CACHE_LINE = 64;

  // Offsets of words, some of which hold two fields.
  private static final int CAS = 0;
  private static final int EXPIRES_AT = 4;
  private static final int ACCESS_AND_KEY = 8;
  private static final int INLINE_AND_DEAD = 12;
  private static final int BITS = 14;
  private static final int FREQUENCY_AND_FLAGS = 15;

  private static final int KEY_SHIFT = 24;
  private static final int ACCESS_MASK = (1 << KEY_SHIFT) - 1;
  private static final int DEAD = 0x8000;
  private static final int FLAGS_SHIFT = 3;
  private static final int FREQUENCY_MASK = (1 << FLAGS_SHIFT) - 1;

  // Shifted down, by 2 and by 4, these bits are the sizes of the fields that they announce.
  private static final int WIDE_FLAGS = 0x10;
  private static final int LARGE = 0x20;
  private static final int WIDE_CAS = 0x40;

  private static final VarHandle WORD =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.nativeOrder());

  private Item() {}

  /** The prefix of an item that is not large. */
  static int prefixBytes(int keyLength, int flags, long cas) {
    return HEADER_BYTES + keyLength + extraBytes(shape(flags, cas));
  }

  static int align(int bytes) {
    return (bytes + (1 << ALIGNMENT_SHIFT) - 1) & -(1 << ALIGNMENT_SHIFT);
  }

  static int prefixBytes(long item) {
    return HEADER_BYTES + keyLength(item) + extraBytes(bits(item));
  }

  static int recordBytes(long item) {
    return align(prefixBytes(item) + inlineLength(item));
  }

  /** Begins a record, which has no last access until it is given one. */
  static void setKey(long item, byte[] key, int offset, int length) {
    Native.put32(item + ACCESS_AND_KEY, length << KEY_SHIFT);
    Native.write(item + HEADER_BYTES, key, offset, length);
  }

  /** Lays out what follows the key, which must be set already, as a live item that is not large. */
  static void setShape(long item, int flags, long cas, int state, int frequency, int inline) {
    Native.put16(item + INLINE_AND_DEAD, inline);
    Native.put8(item + BITS, (state & ItemState.ALL) | shape(flags, cas));
    Native.put8(item + FREQUENCY_AND_FLAGS, flags << FLAGS_SHIFT | frequency);
    if (areWide(flags)) {
      Native.put32(item + HEADER_BYTES + keyLength(item), flags);
    }
    setCas(item, cas);
  }

  static void setLarge(long item, int valueLength, int firstExtent) {
    long fields = item + prefixBytes(item);
    Native.put32(fields, valueLength);
    Native.put32(fields + Integer.BYTES, firstExtent);
    Native.put8(item + BITS, bits(item) | LARGE);
  }

  static boolean hasKey(long item, byte[] key, int offset, int length) {
    if (keyLength(item) != length) {
      return false;
    }
    long stored = item + HEADER_BYTES;
    long difference = 0;
    if (length < Long.BYTES) {
      for (int i = 0; i < length; i++) {
        difference |= Native.u8(stored + i) ^ (key[offset + i] & 0xff);
      }
      return difference == 0;
    }
    int last = length - Long.BYTES;
    for (int i = 0; i < last; i += Long.BYTES) {
      difference |= Native.i64(stored + i) ^ (long) WORD.get(key, offset + i);
    }
    return (difference | (Native.i64(stored + last) ^ (long) WORD.get(key, offset + last))) == 0;
  }

  /**
   * Loads the cache lines after the header, where a small value is. The addresses depend on nothing
   * in the header, so these misses overlap with its own. The caller must not discard the result.
   */
  static int touch(long item) {
    return Native.u8(item + CACHE_LINE) + Native.u8(item + 2 * CACHE_LINE);
  }

  static void copyKey(long item, byte[] to, int offset) {
    Native.read(item + HEADER_BYTES, to, offset, keyLength(item));
  }

  static int keyLength(long item) {
    return Native.i32(item + ACCESS_AND_KEY) >>> KEY_SHIFT;
  }

  static int inlineLength(long item) {
    return Native.u16(item + INLINE_AND_DEAD) & ~DEAD;
  }

  static int valueLength(long item) {
    return isLarge(item) ? Native.i32(item + prefixBytes(item) - LARGE_BYTES) : inlineLength(item);
  }

  static int firstExtent(long item) {
    return Native.i32(item + prefixBytes(item) - Integer.BYTES);
  }

  static int flags(long item) {
    return (bits(item) & WIDE_FLAGS) == 0
        ? Native.u8(item + FREQUENCY_AND_FLAGS) >>> FLAGS_SHIFT
        : Native.i32(item + HEADER_BYTES + keyLength(item));
  }

  static boolean isWide(long cas) {
    return cas >>> Integer.SIZE != 0;
  }

  static boolean hasWideCas(long item) {
    return (bits(item) & WIDE_CAS) != 0;
  }

  static long cas(long item) {
    long lower = Integer.toUnsignedLong(Native.i32(item + CAS));
    return hasWideCas(item) ? (long) Native.i32(upperCas(item)) << Integer.SIZE | lower : lower;
  }

  /** A wide value needs a record that has room for one. */
  static void setCas(long item, long cas) {
    Native.put32(item + CAS, (int) cas);
    if (hasWideCas(item)) {
      Native.put32(upperCas(item), (int) (cas >>> Integer.SIZE));
    }
  }

  static int expiresAt(long item) {
    return Native.i32(item + EXPIRES_AT);
  }

  static void setExpiresAt(long item, int expiresAt) {
    Native.put32(item + EXPIRES_AT, expiresAt);
  }

  static boolean isExpired(long item, int now) {
    return Seconds.isExpired(expiresAt(item), now);
  }

  /** Only the low bits are stored, so this is right if it was within 194 days of the given time. */
  static int lastAccess(long item, int notAfter) {
    return notAfter - ((notAfter - Native.i32(item + ACCESS_AND_KEY)) & ACCESS_MASK);
  }

  static boolean wasAccessedAt(long item, int time) {
    return ((time - Native.i32(item + ACCESS_AND_KEY)) & ACCESS_MASK) == 0;
  }

  static void setLastAccess(long item, int time) {
    Native.put32(item + ACCESS_AND_KEY, keyLength(item) << KEY_SHIFT | (time & ACCESS_MASK));
  }

  static int frequency(long item) {
    return Native.u8(item + FREQUENCY_AND_FLAGS) & FREQUENCY_MASK;
  }

  static void setFrequency(long item, int frequency) {
    long at = item + FREQUENCY_AND_FLAGS;
    Native.put8(at, (Native.u8(at) & ~FREQUENCY_MASK) | frequency);
  }

  static int state(long item) {
    return bits(item) & ItemState.ALL;
  }

  static void setState(long item, int state) {
    Native.put8(item + BITS, (bits(item) & ~ItemState.ALL) | (state & ItemState.ALL));
  }

  static boolean isFetched(long item) {
    return (bits(item) & ItemState.FETCHED) != 0;
  }

  static boolean isLarge(long item) {
    return (bits(item) & LARGE) != 0;
  }

  static boolean isDead(long item) {
    return (Native.u16(item + INLINE_AND_DEAD) & DEAD) != 0;
  }

  static void markDead(long item) {
    Native.put16(item + INLINE_AND_DEAD, inlineLength(item) | DEAD);
  }

  private static int bits(long item) {
    return Native.u8(item + BITS);
  }

  private static boolean areWide(int flags) {
    return flags >>> (Byte.SIZE - FLAGS_SHIFT) != 0;
  }

  private static int shape(int flags, long cas) {
    return (areWide(flags) ? WIDE_FLAGS : 0) | (isWide(cas) ? WIDE_CAS : 0);
  }

  private static int extraBytes(int bits) {
    return ((bits & (WIDE_FLAGS | LARGE)) >> 2) + ((bits & WIDE_CAS) >> 4);
  }

  private static long upperCas(long item) {
    return item + HEADER_BYTES + keyLength(item) + extraBytes(bits(item) & WIDE_FLAGS);
  }
}

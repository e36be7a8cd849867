package io.shiftcache.node.bytes;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_CHAR_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_LONG_UNALIGNED;

import java.lang.foreign.MemorySegment;
import java.lang.invoke.VarHandle;

/**
 * Loads and stores at absolute addresses, which the caller must own. Going through one constant
 * segment that covers the whole address space lets the compiler fold the type, lifetime and size
 * checks of every access.
 */
public final class Native {
  @SuppressWarnings("restricted")
  private static final MemorySegment ALL = MemorySegment.NULL.reinterpret(Long.MAX_VALUE);

  // The segment's own accessors look these up at each call, until they are fully compiled.
  private static final VarHandle BYTES = JAVA_BYTE.varHandle();
  private static final VarHandle CHARS = JAVA_CHAR_UNALIGNED.varHandle();
  private static final VarHandle INTS = JAVA_INT_UNALIGNED.varHandle();
  private static final VarHandle LONGS = JAVA_LONG_UNALIGNED.varHandle();

  /** Up to here, a loop is faster than a call of the JVM's routine. */
  private static final int SHORT_COPY = 128;

  private Native() {}

  public static MemorySegment slice(long address, long length) {
    return ALL.asSlice(address, length);
  }

  public static int u8(long address) {
    return (byte) BYTES.get(ALL, address) & 0xff;
  }

  public static int u16(long address) {
    return (char) CHARS.get(ALL, address);
  }

  public static int i32(long address) {
    return (int) INTS.get(ALL, address);
  }

  public static long i64(long address) {
    return (long) LONGS.get(ALL, address);
  }

  public static void put8(long address, int value) {
    BYTES.set(ALL, address, (byte) value);
  }

  public static void put16(long address, int value) {
    CHARS.set(ALL, address, (char) value);
  }

  public static void put32(long address, int value) {
    INTS.set(ALL, address, value);
  }

  public static void put64(long address, long value) {
    LONGS.set(ALL, address, value);
  }

  public static void write(long address, byte[] from, int offset, int length) {
    MemorySegment.copy(from, offset, ALL, JAVA_BYTE, address, length);
  }

  public static void read(long address, byte[] to, int offset, int length) {
    MemorySegment.copy(ALL, JAVA_BYTE, address, to, offset, length);
  }

  /** The two must not overlap. */
  public static void copy(long from, long to, int length) {
    if (length < Long.BYTES || length > SHORT_COPY) {
      MemorySegment.copy(ALL, from, ALL, to, length);
      return;
    }
    int last = length - Long.BYTES;
    for (int i = 0; i < last; i += Long.BYTES) {
      put64(to + i, i64(from + i));
    }
    put64(to + last, i64(from + last));
  }

  /** Clears whole words. A loop, since {@code fill} would need a slice to be allocated. */
  public static void zero(long address, int length) {
    for (int i = 0; i < length; i += Long.BYTES) {
      put64(address + i, 0);
    }
  }
}

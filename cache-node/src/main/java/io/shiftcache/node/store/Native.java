package io.shiftcache.node.store;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_CHAR_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_LONG_UNALIGNED;

import java.lang.foreign.MemorySegment;

/**
 * Loads and stores at absolute addresses. Going through one constant segment that covers the whole
 * address space lets the compiler fold the type, lifetime and size checks of every access.
 */
final class Native {
  @SuppressWarnings("restricted") // Every address comes from a Mapping that the store owns.
  private static final MemorySegment ALL = MemorySegment.NULL.reinterpret(Long.MAX_VALUE);

  private Native() {}

  static MemorySegment slice(long address, long length) {
    return ALL.asSlice(address, length);
  }

  static int u8(long address) {
    return ALL.get(JAVA_BYTE, address) & 0xff;
  }

  static int u16(long address) {
    return ALL.get(JAVA_CHAR_UNALIGNED, address);
  }

  static int i32(long address) {
    return ALL.get(JAVA_INT_UNALIGNED, address);
  }

  static long i64(long address) {
    return ALL.get(JAVA_LONG_UNALIGNED, address);
  }

  static void put8(long address, int value) {
    ALL.set(JAVA_BYTE, address, (byte) value);
  }

  static void put16(long address, int value) {
    ALL.set(JAVA_CHAR_UNALIGNED, address, (char) value);
  }

  static void put32(long address, int value) {
    ALL.set(JAVA_INT_UNALIGNED, address, value);
  }

  static void put64(long address, long value) {
    ALL.set(JAVA_LONG_UNALIGNED, address, value);
  }

  static void write(long address, byte[] from, int offset, int length) {
    MemorySegment.copy(from, offset, ALL, JAVA_BYTE, address, length);
  }

  static void read(long address, byte[] to, int offset, int length) {
    MemorySegment.copy(ALL, JAVA_BYTE, address, to, offset, length);
  }

  static void read(long address, MemorySegment to, long offset, int length) {
    MemorySegment.copy(ALL, address, to, offset, length);
  }

  static void copy(long from, long to, int length) {
    MemorySegment.copy(ALL, from, ALL, to, length);
  }

  /** Clears whole words. A loop, since {@code fill} would need a slice to be allocated. */
  static void zero(long address, int length) {
    for (int i = 0; i < length; i += Long.BYTES) {
      put64(address + i, 0);
    }
  }
}

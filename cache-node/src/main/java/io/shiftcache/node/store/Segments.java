package io.shiftcache.node.store;

import io.shiftcache.node.bytes.Native;

/**
 * The store's memory as numbered segments of one size, and a descriptor for each. Segment 0 is
 * never handed out: it stays zero, and its number means "none".
 *
 * <pre>
 *  0          4      8          12     16     18      20    22      24      26      28
 *  +----------+------+----------+------+------+-------+-----+-------+-------+-------+------+
 *  | previous | next | earliest | born | live | first | end | spill | owner | queue | pins |
 *  +----------+------+----------+------+------+-------+-----+-------+-------+-------+------+
 * </pre>
 *
 * A descriptor is written under its owner's latch, but its pins under the pool's. Other threads
 * read it only to pick a segment, and look again once they hold the latch.
 */
final class Segments {
  static final int NONE = 0;
  static final int NO_OWNER = -1;
  static final int DESCRIPTOR_BYTES = 32;

  private static final int PREVIOUS = 0;
  private static final int NEXT = 4;
  private static final int EARLIEST_EXPIRY = 8;
  private static final int BORN = 12;
  private static final int LIVE = 16;
  private static final int FIRST = 18;
  private static final int END = 20;
  private static final int SPILL = 22;
  private static final int OWNER = 24;
  private static final int QUEUE = 26;
  private static final int PINS = 28;

  private final long base;
  private final long descriptors;
  private final int shift;
  private final int count;

  Segments(long base, long descriptors, int size, int count) {
    this.base = base;
    this.descriptors = descriptors;
    this.shift = Integer.numberOfTrailingZeros(size);
    this.count = count;
  }

  int size() {
    return 1 << shift;
  }

  int count() {
    return count;
  }

  long address(int segment) {
    return base + ((long) segment << shift);
  }

  int containing(long address) {
    return (int) ((address - base) >>> shift);
  }

  int offset(long address) {
    return (int) address & (size() - 1);
  }

  /** How many segments it takes to hold so many bytes. */
  int toHold(int bytes) {
    return (int) ((bytes + size() - 1L) >>> shift);
  }

  void reset(int segment) {
    Native.zero(at(segment), OWNER);
    Native.put32(at(segment) + OWNER, 0);
  }

  /** See {@link SegmentPool}. */
  int pins(int segment) {
    return Native.i32(at(segment) + PINS);
  }

  void setPins(int segment, int pins) {
    Native.put32(at(segment) + PINS, pins);
  }

  int previous(int segment) {
    return Native.i32(at(segment) + PREVIOUS);
  }

  void setPrevious(int segment, int previous) {
    Native.put32(at(segment) + PREVIOUS, previous);
  }

  int next(int segment) {
    return Native.i32(at(segment) + NEXT);
  }

  void setNext(int segment, int next) {
    Native.put32(at(segment) + NEXT, next);
  }

  /** No item that starts in the segment expires before this. */
  int earliestExpiry(int segment) {
    return Native.i32(at(segment) + EARLIEST_EXPIRY);
  }

  void setEarliestExpiry(int segment, int time) {
    Native.put32(at(segment) + EARLIEST_EXPIRY, time);
  }

  /** When its oldest item joined the queue, by {@link SegmentPool#clock}. */
  int born(int segment) {
    return Native.i32(at(segment) + BORN);
  }

  void setBorn(int segment, int clock) {
    Native.put32(at(segment) + BORN, clock);
  }

  int liveBytes(int segment) {
    return Native.u16(at(segment) + LIVE);
  }

  /** Returns the new count. */
  int addLiveBytes(int segment, int bytes) {
    int live = liveBytes(segment) + bytes;
    Native.put16(at(segment) + LIVE, live);
    return live;
  }

  int deadBytes(int segment) {
    return end(segment) - liveBytes(segment);
  }

  /** The offset of the first record that starts here and that eviction has not yet passed. */
  int first(int segment) {
    return Native.u16(at(segment) + FIRST);
  }

  void setFirst(int segment, int offset) {
    Native.put16(at(segment) + FIRST, offset);
  }

  /** The bytes written so far. */
  int end(int segment) {
    return Native.u16(at(segment) + END);
  }

  void setEnd(int segment, int offset) {
    Native.put16(at(segment) + END, offset);
  }

  /** The offset in the previous segment of a live record that runs on into this one, or 0. */
  int spill(int segment) {
    return Native.u16(at(segment) + SPILL);
  }

  void setSpill(int segment, int offset) {
    Native.put16(at(segment) + SPILL, offset);
  }

  /** The partition in one of whose logs the segment is, or {@link #NO_OWNER}. */
  int owner(int segment) {
    return Native.u16(at(segment) + OWNER) - 1;
  }

  Queue queue(int segment) {
    return Queue.of(Native.u8(at(segment) + QUEUE));
  }

  void assign(int segment, int owner, Queue queue) {
    Native.put16(at(segment) + OWNER, owner + 1);
    Native.put8(at(segment) + QUEUE, queue.code());
  }

  private long at(int segment) {
    return descriptors + (long) segment * DESCRIPTOR_BYTES;
  }
}

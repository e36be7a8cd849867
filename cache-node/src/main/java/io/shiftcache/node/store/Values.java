package io.shiftcache.node.store;

import io.shiftcache.node.bytes.Blob;
import io.shiftcache.node.bytes.Native;
import java.util.Objects;

/**
 * Reads and writes values, which need not be contiguous.
 *
 * <p>A large value fills whole segments, its <em>extents</em>, and keeps only the remainder inline
 * in its record. Extents never move, so moving an item of any size copies a segment at most. The
 * inline part can itself run over the end of a segment.
 */
final class Values {
  /** Is shown a part of a value that lies within one segment. */
  interface Run {
    void visit(long address, int position, int length);
  }

  private final Segments segments;

  Values(Segments segments) {
    this.segments = segments;
  }

  /** How much of a value that is too long for a record of its own stays inline. */
  int remainder(int largePrefixBytes, int valueLength) {
    int remainder = valueLength & (segments.size() - 1);
    return largePrefixBytes + remainder <= segments.size() ? remainder : 0;
  }

  int extentCount(long item) {
    return segments.toHold(Item.valueLength(item) - Item.inlineLength(item));
  }

  /** The memory that the item takes. */
  long footprint(long item) {
    int record = Item.recordBytes(item);
    return Item.isLarge(item) ? record + (long) extentCount(item) * segments.size() : record;
  }

  void write(long item, byte[] from, int offset, int length) {
    long inline = item + Item.prefixBytes(item);
    if (isContiguous(item, inline, length)) {
      Native.write(inline, from, offset, length);
      return;
    }
    for (int done = 0, run; done < length; done += run) {
      inline = locate(item, done, done == 0 ? 0 : inline);
      run = Math.min(length - done, room(inline));
      Native.write(inline, from, offset + done, run);
    }
  }

  /** Writes the value from this position on. */
  void write(long item, Blob from, int start) {
    forEachRun(
        item,
        start,
        (address, position, length) -> {
          for (int done = 0, step; done < length; done += step) {
            step = Math.min(length - done, from.contiguous(position + done));
            Native.copy(from.address(position + done), address + done, step);
          }
        });
  }

  void forEachRun(long item, int start, Run visitor) {
    int length = Item.valueLength(item);
    long at = 0;
    for (int position = start, run; position < length; position += run) {
      at = locate(item, position, at);
      run = Math.min(length - position, room(at));
      visitor.visit(at, position, run);
    }
  }

  void read(long item, int from, int length, byte[] to, int offset) {
    long at = item + Item.prefixBytes(item) + checked(item, from, length);
    if (isContiguous(item, at, length)) {
      Native.read(at, to, offset, length);
      return;
    }
    for (int done = 0, run; done < length; done += run) {
      at = locate(item, from + done, done == 0 ? 0 : at);
      run = Math.min(length - done, room(at));
      Native.read(at, to, offset + done, run);
    }
  }

  void read(long item, int from, int length, long address) {
    long at = item + Item.prefixBytes(item) + checked(item, from, length);
    if (isContiguous(item, at, length)) {
      Native.copy(at, address, length);
      return;
    }
    for (int done = 0, run; done < length; done += run) {
      at = locate(item, from + done, done == 0 ? 0 : at);
      run = Math.min(length - done, room(at));
      Native.copy(at, address + done, run);
    }
  }

  /** Copies a whole record. Either side may run over the end of its segment. */
  void copyRecord(long from, long to, int bytes) {
    for (int done = 0, run; done < bytes; done += run) {
      long source = inRecord(from, done);
      long target = inRecord(to, done);
      run = Math.min(bytes - done, Math.min(room(source), room(target)));
      Native.copy(source, target, run);
    }
  }

  private static int checked(long item, int from, int length) {
    return Objects.checkFromIndexSize(from, length, Item.valueLength(item));
  }

  private boolean isContiguous(long item, long start, int length) {
    return !Item.isLarge(item) && start + length - item <= room(item);
  }

  /** The address of a byte of the value, given that of the run before it, or 0 for none. */
  private long locate(long item, int position, long previousRun) {
    int inExtents = Item.valueLength(item) - Item.inlineLength(item);
    if (position >= inExtents) {
      return inRecord(item, Item.prefixBytes(item) + position - inExtents);
    }
    if (previousRun != 0) {
      return segments.address(segments.next(segments.containing(previousRun)));
    }
    int extent = Item.firstExtent(item);
    for (int skip = position / segments.size(); skip > 0; skip--) {
      extent = segments.next(extent);
    }
    return segments.address(extent) + position % segments.size();
  }

  private long inRecord(long item, int position) {
    int room = room(item);
    return position < room
        ? item + position
        : segments.address(segments.next(segments.containing(item))) + position - room;
  }

  private int room(long address) {
    return segments.size() - segments.offset(address);
  }
}

package io.shiftcache.node.bytes;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * One worker's native buffer for replies. When it is full it drains and goes on, so a reply may be
 * of any size. Writing allocates nothing.
 *
 * <p>Short pieces go in as one whole {@linkplain Ascii word}, of which only the wanted bytes are
 * counted; the next write covers the rest.
 */
public final class Output {
  /** Takes all of {@code bytes}, a view that is reused once the call returns. */
  public interface Drain {
    void drain(ByteBuffer bytes);

    /** Takes the bytes and then the blob, under a latch: it may leave them for the next drain. */
    default void queue(ByteBuffer bytes, Blob blob) {
      drain(bytes);
      for (int at = 0; at < blob.length(); at += blob.contiguous(at)) {
        drain(blob.view(at));
      }
    }
  }

  private static final boolean IS_LITTLE_ENDIAN = ByteOrder.nativeOrder() == LITTLE_ENDIAN;
  private static final int SHORT_COPY = 4 * Long.BYTES;
  private static final long EIGHT_DIGITS = 100_000_000;

  private final ByteBuffer view;
  private final long base;
  private final int capacity;
  private final Drain drain;
  private int size;
  private long queued;

  public Output(int capacity, Drain drain) {
    if (capacity < SHORT_COPY) {
      throw new IllegalArgumentException("an output needs at least " + SHORT_COPY + " bytes");
    }
    this.view = ByteBuffer.allocateDirect(capacity);
    this.base = MemorySegment.ofBuffer(view).address();
    this.capacity = capacity;
    this.drain = drain;
  }

  /** The bytes written and not yet drained. */
  public int size() {
    return size;
  }

  /** The same with the blobs among them. */
  public long pending() {
    return size + queued;
  }

  /** Takes back what has been written since the last flush, which must include no blob. */
  public byte[] withdraw() {
    byte[] bytes = new byte[size];
    take().get(bytes);
    return bytes;
  }

  public void flush() {
    if (pending() > 0) {
      queued = 0;
      drain.drain(take());
    }
  }

  /** Writes a blob without copying it. The caller keeps its own hold. */
  public void put(Blob blob) {
    queued += (long) size + blob.length();
    drain.queue(take(), blob);
  }

  public void putByte(int value) {
    putWord(value, 1);
  }

  /** Writes the first {@code length} bytes of a word. */
  public void putWord(long word, int length) {
    if (capacity - size < Long.BYTES) {
      flush();
    }
    setWord(size, word);
    size += length;
  }

  public void putBigEndianInt(int value) {
    putWord(Integer.reverseBytes(value), Integer.BYTES);
  }

  public void putBigEndianLong(long value) {
    putWord(Long.reverseBytes(value), Long.BYTES);
  }

  /** Writes an unsigned number in decimal. */
  public void putDecimal(long value) {
    if (value >= 0 && value < EIGHT_DIGITS) {
      long digits = Decimal.eightDigits((int) value);
      int zeros = Decimal.leadingZeros(digits);
      putWord(digits >>> (zeros * Byte.SIZE), Long.BYTES - zeros);
    } else {
      long high = Long.divideUnsigned(value, EIGHT_DIGITS);
      putDecimal(high);
      putWord(Decimal.eightDigits((int) (value - high * EIGHT_DIGITS)), Long.BYTES);
    }
  }

  /** Writes one byte for each character. */
  public void putAscii(String text) {
    for (int i = 0; i < text.length(); i++) {
      putByte(text.charAt(i));
    }
  }

  public void put(byte[] bytes) {
    put(bytes, 0, bytes.length);
  }

  public void put(byte[] bytes, int offset, int length) {
    if (length <= SHORT_COPY && capacity - size >= SHORT_COPY) {
      for (int i = 0; i < length; i += Long.BYTES) {
        setWord(size + i, Ascii.word(bytes, offset + i));
      }
      size += length;
      return;
    }
    for (int done = 0; done < length; ) {
      int step = room(length - done);
      Native.write(address(), bytes, offset + done, step);
      size += step;
      done += step;
    }
  }

  /**
   * How many of {@code wanted} bytes, at least one, the caller may now copy to {@link #address}, to
   * be followed by {@link #advance}.
   */
  public int room(int wanted) {
    if (size == capacity) {
      flush();
    }
    return Math.min(wanted, capacity - size);
  }

  /** Where the next byte goes. */
  public long address() {
    return base + size;
  }

  public void advance(int length) {
    size += length;
  }

  private void setWord(int position, long word) {
    Native.put64(base + position, IS_LITTLE_ENDIAN ? word : Long.reverseBytes(word));
  }

  private ByteBuffer take() {
    view.clear().limit(size);
    size = 0;
    return view;
  }
}

package io.shiftcache.node.bytes;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * A large value in runs of native memory, which sockets read into and write from where it lies.
 *
 * <p>Whoever fills one is alone with it. From then on it never changes, and any thread may read it.
 * It counts its holders: each {@link #retain} needs a {@link #release}, and so does its making.
 */
public final class Blob {
  /** Values longer than this are blobs. Up to here, a copy costs less than holding memory still. */
  public static final int THRESHOLD = 16 * 1024;

  /** What the runs lie in. */
  public interface Memory {
    /** Called once, on any thread, maybe under a latch. */
    void free();
  }

  private final Memory memory;
  private final long[] addresses;
  private final int[] ends;
  private final AtomicInteger holders = new AtomicInteger(1);
  private @Nullable Runnable whenFreed;
  private int runs;
  private int length;

  public Blob(Memory memory, int mostRuns) {
    this.memory = memory;
    addresses = new long[mostRuns];
    ends = new int[mostRuns];
  }

  /** Adds a run, while it is being made. */
  public void extend(long address, int bytes) {
    if (runs == 0 || addresses[runs - 1] + length - start(runs - 1) != address) {
      addresses[runs++] = address;
    }
    length += bytes;
    ends[runs - 1] = length;
  }

  public Memory memory() {
    return memory;
  }

  public int length() {
    return length;
  }

  public long address(int position) {
    int run = runAt(position);
    return addresses[run] + position - start(run);
  }

  /** How many bytes lie together from this position on. */
  public int contiguous(int position) {
    return ends[runAt(position)] - position;
  }

  public void put(int position, byte[] from, int offset, int count) {
    for (int done = 0, step; done < count; done += step) {
      step = Math.min(count - done, contiguous(position + done));
      Native.write(address(position + done), from, offset + done, step);
    }
  }

  public void put(int position, Blob from) {
    for (int done = 0, step; done < from.length; done += step) {
      step = Math.min(from.contiguous(done), contiguous(position + done));
      Native.copy(from.address(done), address(position + done), step);
    }
  }

  public void get(int position, byte[] to, int offset, int count) {
    for (int done = 0, step; done < count; done += step) {
      step = Math.min(count - done, contiguous(position + done));
      Native.read(address(position + done), to, offset + done, step);
    }
  }

  /** A view of the bytes that lie together from this position on, valid while this is held. */
  public ByteBuffer view(int position) {
    return Native.slice(address(position), contiguous(position)).asByteBuffer();
  }

  public byte[] toArray() {
    byte[] bytes = new byte[length];
    get(0, bytes, 0, length);
    return bytes;
  }

  /** Sets the one task that runs after the last release. Only a holder may call this. */
  public void whenFreed(Runnable task) {
    if (whenFreed != null) {
      throw new IllegalStateException("this blob is already accounted for");
    }
    whenFreed = task;
  }

  public Blob retain() {
    if (!tryRetain()) {
      throw new IllegalStateException("this blob was freed");
    }
    return this;
  }

  /** For one that is not a holder yet, and may come too late. */
  public boolean tryRetain() {
    return holders.getAndUpdate(count -> count > 0 ? count + 1 : count) > 0;
  }

  public void release() {
    int left = holders.decrementAndGet();
    if (left < 0) {
      throw new IllegalStateException("this blob was released too often");
    }
    if (left == 0) {
      runs = 0;
      memory.free();
      if (whenFreed != null) {
        whenFreed.run();
      }
    }
  }

  private int start(int run) {
    return run == 0 ? 0 : ends[run - 1];
  }

  private int runAt(int position) {
    if (runs == 0) {
      throw new IllegalStateException("this blob was freed");
    }
    int found = Arrays.binarySearch(ends, 0, runs, Objects.checkIndex(position, length));
    return found < 0 ? -found - 1 : found + 1;
  }
}

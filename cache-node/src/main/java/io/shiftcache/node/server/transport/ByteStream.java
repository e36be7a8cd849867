package io.shiftcache.node.server.transport;

import io.shiftcache.node.bytes.Blob;
import io.shiftcache.node.bytes.Filling;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * A connected byte stream, confined to one {@link SocketLoop} at a time.
 *
 * <p>Only {@link #poll} calls the listener before it returns, so the other methods are safe under a
 * partition's latch. What the socket does not take at once waits: see {@link UnsentOutput}.
 */
public interface ByteStream {
  /** Starts reading. Called once, on the loop. */
  void start(StreamListener listener);

  /** Takes all that remains in a direct buffer. After a close, it is discarded. */
  void write(ByteBuffer bytes);

  /** Takes the bytes and a part of a blob, to be sent with the next write. No system call. */
  void queue(ByteBuffer bytes, Blob blob, int from, int to);

  /** Whether the socket has refused some of what was written. */
  boolean isBlocked();

  /** What waits on the heap. */
  long bufferedBytes();

  boolean holdsBlobs();

  /**
   * Stops or resumes {@link StreamListener#received}. Stopping for a moment costs no system call.
   */
  void readEnabled(boolean on);

  /** Says that fewer bytes than this are not worth waking for. A stream may ignore it. */
  default void expect(int bytes) {}

  /** Reads now what is there, however little. */
  default void poll() {}

  /** Whether a move would begin at once, without waiting for the other side. */
  boolean canMove();

  /** Moves to another loop. The listener hears nothing until {@code arrived} has run there. */
  void moveTo(SocketLoop target, Runnable arrived);

  /** Tells the other side that nothing follows, once no bytes are unsent. Reading goes on. */
  void endOutput();

  /** Whether the other side is known not to have received the end of the output yet. */
  default boolean isDelivering() {
    return false;
  }

  /** Resets the connection, if the other side is known to have received the end of the output. */
  default void resetIfDelivered() {}

  /** Closes at once and drops unsent bytes. {@link StreamListener#closed} follows. */
  void close();

  /** What happens on a stream, told on its loop. */
  interface StreamListener {
    /** The stream is open, and any TLS handshake has succeeded. */
    default void opened() {}

    /** Takes all of these bytes; the array is reused after the call. */
    void received(byte[] bytes, int offset, int length);

    /** Where the next bytes belong, if the stream can put them there itself. */
    default @Nullable Filling filling() {
      return null;
    }

    /** So many bytes were put there. A {@link #received} follows, maybe of none. */
    default void filled(int count) {}

    /** There may be more to read, but the loop's other streams come first. */
    default void yielded() {}

    /** The socket took some bytes that had been waiting. */
    void sent();

    /** The other side sends no more, but may still be reading. */
    void inputEnded();

    /** The last call, made exactly once, whoever closed. */
    void closed();
  }
}

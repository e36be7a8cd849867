package io.shiftcache.node.server.transport;

import static java.util.Objects.requireNonNull;

import io.netty.channel.IoEvent;
import io.netty.channel.IoRegistration;
import io.netty.channel.epoll.EpollIoEvent;
import io.netty.channel.epoll.EpollIoHandle;
import io.netty.channel.epoll.EpollIoOps;
import io.netty.channel.unix.Buffer;
import io.netty.channel.unix.FileDescriptor;
import io.netty.channel.unix.Socket;
import io.netty.util.concurrent.Future;
import io.shiftcache.node.bytes.Blob;
import io.shiftcache.node.bytes.Budget;
import io.shiftcache.node.bytes.Filling;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.NotYetConnectedException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A plain socket registered straight with Netty's epoll loop, without a channel.
 *
 * <p>A batch costs one {@code recv} into the loop's buffer and one {@code send} from the caller's,
 * and allocates nothing. Events are level-triggered, so a short read needs no second one to find
 * the socket empty. A blob is read and written where it lies. An idle connection holds no buffer
 * and about a tenth of a channel's objects.
 *
 * <p>Netty reports a socket that has been reset with the unchecked {@link
 * NotYetConnectedException}.
 */
final class EpollStream implements ByteStream, EpollIoHandle {
  private static final Logger LOG = LoggerFactory.getLogger(EpollStream.class);

  private static final int IN = EpollIoOps.EPOLLIN.value();
  private static final int OUT = EpollIoOps.EPOLLOUT.value();
  private static final int ERROR = EpollIoOps.EPOLLERR.value();

  /** A large value arrives in few turns, yet no connection keeps the loop for long. */
  private static final int MAX_CALLS_PER_EVENT = 8;

  /** Little is read at a time while memory is tight, or where a blob probably comes next. */
  private static final int SHORT_READ_BYTES = 4096;

  private static final int SOL_SOCKET = 1;
  private static final int SO_RCVLOWAT = 18;
  private static final int LEAST_LOW_WATER = 96 << 10;
  private static final int MOST_LOW_WATER = 512 << 10;

  private final Socket socket;
  private final Budget budget;
  private final UnsentOutput unsent;
  private SocketLoop loop;
  private @Nullable StreamListener listener;
  private @Nullable IoRegistration registration;
  private int interest;
  private int lowWater = 1;
  private boolean reading = true;
  private boolean blocked;
  private boolean inputEnded;
  private boolean closed;
  private boolean expectsBlob;

  EpollStream(Socket socket, SocketLoop loop, Budget budget) {
    this.socket = socket;
    this.budget = budget;
    this.loop = loop;
    this.unsent = new UnsentOutput(budget);
  }

  @Override
  public void start(StreamListener listener) {
    this.listener = listener;
    register();
    loop.defer(
        () -> {
          if (!closed) {
            listener.opened();
          }
        });
  }

  @Override
  public void write(ByteBuffer bytes) {
    boolean hasQueued = !unsent.isEmpty();
    if (!hasQueued && !closed) {
      bytes.position(bytes.position() + send(bytes));
    }
    if (closed) {
      bytes.position(bytes.limit());
    } else if (hasQueued || bytes.hasRemaining()) {
      unsent.add(bytes);
      if (hasQueued && !blocked) {
        sendUnsent();
      } else {
        setBlocked(true);
      }
    }
  }

  @Override
  public void queue(ByteBuffer bytes, Blob blob, int from, int to) {
    if (!closed) {
      unsent.add(bytes);
      unsent.add(blob, from, to);
    }
  }

  @Override
  public boolean isBlocked() {
    return blocked;
  }

  @Override
  public long bufferedBytes() {
    return unsent.heapBytes();
  }

  @Override
  public boolean holdsBlobs() {
    return unsent.holdsBlobs();
  }

  @Override
  public void readEnabled(boolean on) {
    reading = on;
    if (on && !inputEnded) {
      watch(interest | IN);
    }
  }

  @Override
  public void expect(int bytes) {
    // Waking for each piece of a large value costs as much as copying it.
    int mark = bytes < LEAST_LOW_WATER ? 1 : Math.min(bytes, MOST_LOW_WATER);
    if (mark != lowWater && !closed) {
      lowWater = mark;
      try {
        socket.setIntOpt(SOL_SOCKET, SO_RCVLOWAT, mark);
      } catch (IOException e) {
        LOG.debug("Cannot set a socket option", e);
        close();
      }
    }
  }

  @Override
  public void poll() {
    if (lowWater > 1 && reading && !inputEnded) {
      handle(IN);
    }
  }

  @Override
  public boolean canMove() {
    return !closed;
  }

  @Override
  public void moveTo(SocketLoop target, Runnable arrived) {
    if (closed) {
      return;
    }
    unregister();
    // The caller may be inside handle(), which must finish before another thread begins.
    loop.defer(
        () ->
            target.execute(
                () -> {
                  loop = target;
                  register();
                  arrived.run();
                }));
  }

  @Override
  public void endOutput() {
    try {
      socket.shutdown(false, true);
    } catch (IOException | NotYetConnectedException alreadyBroken) {
      close();
    }
  }

  @Override
  public boolean isDelivering() {
    return isIn(TcpInfo.FIN_WAIT_1);
  }

  @Override
  public void resetIfDelivered() {
    if (isIn(TcpInfo.FIN_WAIT_2)) {
      try {
        socket.setSoLinger(0);
      } catch (IOException e) {
        LOG.debug("Cannot set a socket option", e);
      }
      close();
    }
  }

  private boolean isIn(int tcpState) {
    try {
      return !closed && TcpInfo.state(socket.getIntOpt(TcpInfo.LEVEL, TcpInfo.OPTION)) == tcpState;
    } catch (IOException notTcp) {
      return false;
    }
  }

  @Override
  public void close() {
    if (closed) {
      return;
    }
    closed = true;
    unregister();
    unsent.clear();
    try {
      socket.close();
    } catch (IOException e) {
      LOG.debug("Closing a socket failed", e);
    }
    loop.defer(requireNonNull(listener)::closed);
  }

  @Override
  public FileDescriptor fd() {
    return socket;
  }

  @Override
  public void handle(IoRegistration source, IoEvent event) {
    handle(((EpollIoEvent) event).ops().value());
  }

  private void handle(int ready) {
    try {
      if ((ready & OUT) != 0) {
        sendBacklog();
      }
      if ((ready & ~OUT) == 0 || registration == null) {
        return;
      }
      if (reading && !inputEnded) {
        receive();
      } else if ((ready & ~(IN | OUT)) != 0) {
        close(); // An error or a hang-up, which epoll reports whatever the interest.
      } else {
        watch(interest & ~IN);
      }
    } catch (IOException | NotYetConnectedException e) {
      LOG.debug("A read failed: {}", e.toString());
      close();
    } catch (RuntimeException e) {
      LOG.error("Closing a connection after an internal error", e);
      close();
    }
  }

  private void receive() throws IOException {
    StreamListener target = requireNonNull(listener);
    boolean mayHaveMore = true;
    for (int i = 0;
        mayHaveMore && i < MAX_CALLS_PER_EVENT && reading && registration != null;
        i++) {
      Filling filling = target.filling();
      mayHaveMore =
          (filling != null && filling.remaining() > 0)
              ? receiveInto(filling, target)
              : receiveBytes(target);
    }
    if (mayHaveMore && reading && registration != null) {
      target.yielded();
    }
  }

  /** Tells whether the socket may have more. */
  private boolean receiveBytes(StreamListener target) throws IOException {
    int wanted = expectsBlob || budget.isTight() ? SHORT_READ_BYTES : SocketLoop.RECEIVE_BYTES;
    int count = socket.recvAddress(Buffer.memoryAddress(loop.receiveBuffer), 0, wanted);
    expectsBlob &= count < wanted;
    if (count > 0) {
      deliver(count, target);
    } else if (count < 0) {
      inputEnded = true;
      target.inputEnded();
    }
    return count == wanted;
  }

  private boolean receiveInto(Filling filling, StreamListener target) throws IOException {
    IoVectors vectors = loop.vectors.clear();
    int from = filling.position();
    if (vectors.add(filling.blob(), from, from + filling.remaining())) {
      vectors.add(Buffer.memoryAddress(loop.receiveBuffer), SHORT_READ_BYTES);
    }
    long wanted = vectors.bytes();
    int count = ScatterRead.read(socket.intValue(), vectors);
    if (count <= 0) {
      return receiveBytes(target);
    }
    int filled = Math.min(count, filling.remaining());
    expectsBlob = true;
    filling.advance(filled);
    target.filled(filled);
    deliver(count - filled, target);
    return count == wanted;
  }

  private void deliver(int count, StreamListener target) {
    loop.receiveBuffer.get(0, loop.receiveArray, 0, count);
    target.received(loop.receiveArray, 0, count);
  }

  private void sendBacklog() {
    long before = unsent.size();
    sendUnsent();
    if (unsent.size() < before && !closed) {
      requireNonNull(listener).sent();
    }
  }

  private void sendUnsent() {
    try {
      boolean tookAll = true;
      for (int i = 0; tookAll && i < MAX_CALLS_PER_EVENT && !unsent.isEmpty(); i++) {
        IoVectors vectors = loop.vectors.clear();
        unsent.gather(vectors, loop.sendBuffer.clear());
        long count = socket.writevAddresses(vectors.address(), vectors.count());
        tookAll = count == vectors.bytes();
        unsent.skip(count);
      }
      setBlocked(!unsent.isEmpty());
    } catch (IOException | NotYetConnectedException e) {
      LOG.debug("A write failed: {}", e.toString());
      close();
    }
  }

  private void setBlocked(boolean next) {
    blocked = next;
    watch(next ? interest | OUT : interest & ~OUT);
  }

  private int send(ByteBuffer bytes) {
    try {
      return socket.sendAddress(Buffer.memoryAddress(bytes), bytes.position(), bytes.limit());
    } catch (IOException | NotYetConnectedException e) {
      LOG.debug("A write failed: {}", e.toString());
      close();
      return 0;
    }
  }

  private void register() {
    Future<IoRegistration> result = loop.events.register(this); // Done at once, being on the loop.
    if (!result.isSuccess()) {
      LOG.warn("Cannot watch a socket: {}", String.valueOf(result.cause()));
      close();
      return;
    }
    registration = result.getNow();
    interest = 0;
    // Netty takes an empty set to mean "stop watching", which would hide a reset.
    watch(ERROR | IN | (blocked ? OUT : 0));
  }

  private void unregister() {
    if (registration != null) {
      registration.cancel();
      registration = null;
    }
  }

  private void watch(int events) {
    if (events != interest && registration != null) {
      interest = events;
      registration.submit(EpollIoOps.valueOf(events));
    }
  }
}

package io.shiftcache.node.server.transport;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.channel.socket.DuplexChannel;
import io.netty.handler.ssl.SslHandler;
import io.netty.handler.ssl.SslHandshakeCompletionEvent;
import io.shiftcache.node.bytes.Blob;
import io.shiftcache.node.bytes.Budget;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A stream over a Netty channel: for TLS, and where there is no epoll.
 *
 * <p>The channel is given one chunk at a time, so that what waits is in the budgeted {@link
 * UnsentOutput} and not in Netty's queue. A channel reads and fails at moments when a stream may
 * not call its listener, so events are only noted as they come, and {@link #announce} tells them
 * later.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Every failure ends in channelInactive.
final class ChannelStream extends SimpleChannelInboundHandler<ByteBuf> implements ByteStream {
  private static final Logger LOG = LoggerFactory.getLogger(ChannelStream.class);

  private final Channel channel;
  private final Budget budget;
  private final UnsentOutput unsent;
  private final UnsentOutput unread;
  private final Runnable announce = this::announce;
  private SocketLoop loop;
  private @Nullable StreamListener listener;
  private @Nullable Runnable departure;
  private Phase phase;
  private boolean reading = true;
  private boolean writing;
  private int beingWritten;
  private boolean blocked;
  private boolean moving;
  private boolean sentToTell;
  private boolean endToTell;

  private enum Phase {
    HANDSHAKING,
    OPENING,
    OPEN,
    CLOSING,
    CLOSED
  }

  ChannelStream(Channel channel, @Nullable SslHandler tls, SocketLoop loop, Budget budget) {
    this.channel = channel;
    this.loop = loop;
    this.budget = budget;
    unsent = new UnsentOutput(budget);
    unread = new UnsentOutput(budget);
    phase = tls == null ? Phase.OPENING : Phase.HANDSHAKING;
    channel.config().setOption(ChannelOption.ALLOW_HALF_CLOSURE, true);
    if (tls != null) {
      channel.pipeline().addLast(tls);
    }
    channel.pipeline().addLast(this);
  }

  @Override
  public void start(StreamListener listener) {
    this.listener = listener;
    channel.config().setAutoRead(true);
    if (channel.isRegistered()) {
      loop.defer(announce);
    } else {
      register(() -> {});
    }
  }

  @Override
  public void write(ByteBuffer bytes) {
    if (isClosed()) {
      bytes.position(bytes.limit());
    } else {
      unsent.add(bytes);
      sendBacklog();
    }
  }

  @Override
  public void queue(ByteBuffer bytes, Blob blob, int from, int to) {
    if (!isClosed()) {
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
    return unsent.heapBytes() + beingWritten;
  }

  @Override
  public boolean holdsBlobs() {
    return unsent.holdsBlobs();
  }

  @Override
  public void readEnabled(boolean on) {
    if (on && !reading) {
      loop.defer(announce);
    }
    reading = on;
  }

  @Override
  public boolean canMove() {
    return phase == Phase.OPEN && !writing;
  }

  @Override
  public void moveTo(SocketLoop target, Runnable arrived) {
    moving = true;
    channel.config().setAutoRead(false);
    departure =
        () ->
            channel
                .deregister()
                // Netty queues its own "unregistered" event first, and that must run here.
                .addListener(
                    _ -> loop.execute(() -> target.execute(() -> arrive(target, arrived))));
    loop.defer(announce);
  }

  @Override
  public void endOutput() {
    SslHandler tls = channel.pipeline().get(SslHandler.class);
    if (tls != null) {
      tls.closeOutbound();
    }
    ((DuplexChannel) channel).shutdownOutput();
  }

  @Override
  public boolean isDelivering() {
    return isIn(TcpInfo.FIN_WAIT_1);
  }

  @Override
  public void resetIfDelivered() {
    if (isIn(TcpInfo.FIN_WAIT_2)) {
      channel.config().setOption(ChannelOption.SO_LINGER, 0);
      close();
    }
  }

  private boolean isIn(int tcpState) {
    return channel instanceof EpollSocketChannel tcp
        && tcp.isOpen()
        && tcp.tcpInfo().state() == tcpState;
  }

  @Override
  public void close() {
    if (!isClosed()) {
      phase = Phase.CLOSING;
      unsent.clear();
      unread.clear();
      // TLS would wait to say goodbye to a client that is not reading, and then log that.
      ChannelHandlerContext tls = channel.pipeline().context(SslHandler.class);
      (writing && tls != null ? tls : channel).close();
      loop.defer(announce);
    }
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, ByteBuf bytes) {
    if (!reading) {
      channel.config().setAutoRead(false);
      if (budget.isExhausted() && !unread.isEmpty()) {
        close(); // After a half-close, Netty's epoll reads to the end whatever it is told.
      }
    }
    if (!isClosed()) {
      unread.add(bytes.nioBuffer());
      loop.defer(announce);
    }
  }

  @Override
  public void userEventTriggered(ChannelHandlerContext context, Object event) {
    if (event instanceof ChannelInputShutdownEvent) {
      endToTell = true;
      if (phase == Phase.HANDSHAKING) {
        close();
      }
    } else if (event instanceof SslHandshakeCompletionEvent handshake) {
      if (!handshake.isSuccess()) {
        exceptionCaught(context, handshake.cause());
      } else if (phase == Phase.HANDSHAKING) {
        phase = Phase.OPENING;
      }
    }
    loop.defer(announce);
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    LOG.debug("Closing the connection with {}: {}", channel.remoteAddress(), cause.toString());
    close();
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    close();
  }

  private void sendBacklog() {
    while (!writing && !moving && !unsent.isEmpty()) {
      byte[] chunk = unsent.take();
      var write = channel.writeAndFlush(Unpooled.wrappedBuffer(chunk));
      if (write.isDone()) {
        wrote(write.isSuccess());
      } else {
        writing = true;
        beingWritten = chunk.length;
        budget.charge(beingWritten);
        write.addListener(
            _ -> {
              writing = false;
              sentToTell = true;
              wrote(write.isSuccess());
              loop.defer(announce);
            });
      }
    }
    blocked = writing || !unsent.isEmpty();
  }

  private void wrote(boolean success) {
    budget.release(beingWritten);
    beingWritten = 0;
    if (!success) {
      close();
    }
  }

  private void announce() {
    if (!loop.events.inEventLoop() || phase == Phase.CLOSED) {
      return;
    }
    if (moving) {
      if (departure != null && !writing) {
        departure.run();
        departure = null;
      }
      return;
    }
    try {
      tell(requireNonNull(listener));
    } catch (RuntimeException e) {
      LOG.error("Closing a connection after an internal error", e);
      close();
    }
  }

  private void tell(StreamListener target) {
    if (phase == Phase.CLOSING) {
      phase = Phase.CLOSED;
      target.closed();
    } else if (phase == Phase.OPENING) {
      phase = Phase.OPEN;
      target.opened();
    }
    sendBacklog();
    if (sentToTell && isListening()) {
      sentToTell = false;
      target.sent();
    }
    while (reading && isListening() && !unread.isEmpty()) {
      byte[] bytes = unread.take();
      target.received(bytes, 0, bytes.length);
    }
    if (reading && isListening()) {
      channel.config().setAutoRead(true);
      if (endToTell) {
        endToTell = false;
        target.inputEnded();
      }
    }
  }

  private void arrive(SocketLoop target, Runnable arrived) {
    loop = target;
    register(
        () -> {
          moving = false;
          sentToTell = true;
          arrived.run();
        });
  }

  private void register(Runnable then) {
    loop.events
        .register(channel)
        .addListener(
            registered -> {
              if (!registered.isSuccess()) {
                close();
              }
              then.run();
              loop.defer(announce);
            });
  }

  private boolean isListening() {
    return phase == Phase.OPEN && !moving;
  }

  private boolean isClosed() {
    return phase == Phase.CLOSING || phase == Phase.CLOSED;
  }
}

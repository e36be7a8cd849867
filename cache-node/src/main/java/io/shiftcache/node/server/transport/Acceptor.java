package io.shiftcache.node.server.transport;

import io.netty.channel.Channel;
import io.netty.channel.ChannelException;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A listening socket. It hands over each new connection before any loop has it. */
public final class Acceptor extends ChannelInboundHandlerAdapter implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Acceptor.class);
  private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

  /** As many waiting connections as the kernel allows. */
  public static final int LARGEST_BACKLOG = NetUtil.SOMAXCONN;

  private final Channel listener;
  private final SocketLoop loop;
  private final Consumer<Channel> accepted;

  private Acceptor(Channel listener, SocketLoop loop, Consumer<Channel> accepted) {
    this.listener = listener;
    this.loop = loop;
    this.accepted = accepted;
  }

  /** Takes the port; {@code use} names it in an error. Connections wait until {@link #start}. */
  public static Acceptor open(
      String use, BindAddress address, int backlog, SocketLoop loop, Consumer<Channel> accepted)
      throws IOException {
    Acceptor acceptor = new Acceptor(Sockets.newListener(address), loop, accepted);
    acceptor.listener.config().setOption(ChannelOption.SO_REUSEADDR, true);
    Sockets.bind(acceptor.prepare(backlog), loop, address, use);
    return acceptor;
  }

  /** The same for a Unix socket, whose file goes when it is closed. */
  public static Acceptor open(Path file, int backlog, SocketLoop loop, Consumer<Channel> accepted)
      throws IOException {
    Acceptor acceptor = new Acceptor(Sockets.newUnixListener(), loop, accepted);
    Sockets.bind(acceptor.prepare(backlog), loop, file);
    return acceptor;
  }

  public void start() {
    listener.config().setAutoRead(true);
  }

  /** 0 for a Unix socket. */
  public int port() {
    return listener.localAddress() instanceof InetSocketAddress address ? address.getPort() : 0;
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object message) {
    Channel channel = (Channel) message;
    try {
      Sockets.configure(channel);
    } catch (ChannelException alreadyReset) {
      channel.unsafe().closeForcibly();
      return;
    }
    accepted.accept(channel);
  }

  /** Out of descriptors, most likely. The socket stays readable, so trying again would spin. */
  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    LOG.warn("Cannot accept a connection: {}", cause.toString());
    listener.config().setAutoRead(false);
    loop.schedule(PAUSE_NANOS, this::start);
  }

  @Override
  public void close() {
    listener.close().awaitUninterruptibly();
  }

  private Channel prepare(int backlog) {
    listener.config().setOption(ChannelOption.SO_BACKLOG, backlog);
    listener.config().setAutoRead(false);
    listener.pipeline().addLast(this);
    return listener;
  }
}

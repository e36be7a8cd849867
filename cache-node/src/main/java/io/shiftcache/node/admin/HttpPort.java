package io.shiftcache.node.admin;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.channel.ChannelFactory;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.FixedRecvByteBufAllocator;
import io.netty.channel.PreferHeapByteBufAllocator;
import io.netty.channel.ServerChannel;
import io.netty.channel.ServerChannelRecvByteBufAllocator;
import io.netty.channel.SingleThreadIoEventLoop;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.SocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.shiftcache.node.server.transport.BindAddress;
import io.shiftcache.node.server.transport.Sockets;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.nio.channels.ServerSocketChannel;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Accepts HTTP connections on an event loop of its own, and gives each a {@link
 * ConnectionLimiter.Permit}. The JDK's own server will not do: at its limit it refuses the
 * newcomer, and it has no way to close another connection.
 *
 * <p>It uses NIO, which unlike epoll reads into heap buffers. The HTTP classes are loaded by the
 * first connection, so they add nothing to a node's start.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Neither the sweep nor the shutdown has a result.
final class HttpPort implements AutoCloseable {
  private static final int BACKLOG = 128;
  private static final int READ_BYTES = 8 << 10;

  private final ServerSocketChannel listener;
  private final ConnectionLimiter limiter;
  private @Nullable EventLoop loop;

  HttpPort(BindAddress address, ConnectionLimiter limiter) throws IOException {
    this.limiter = limiter;
    listener =
        address.isIpv4Only()
            ? ServerSocketChannel.open(StandardProtocolFamily.INET)
            : ServerSocketChannel.open();
    try {
      listener.bind(address.socket(), BACKLOG);
    } catch (IOException e) {
      listener.close();
      throw Sockets.cannotListen("admin", address.socket(), e);
    }
  }

  int number() {
    return listener.socket().getLocalPort();
  }

  /** The handler runs in the {@link HandlerPools}, and may block. */
  void start(Function<Request, Response> handler) {
    HandlerPools pools = new HandlerPools();
    ChannelFactory<ServerChannel> bound = () -> new NioServerSocketChannel(listener);
    loop =
        new SingleThreadIoEventLoop(
            null, new DefaultThreadFactory("admin", true), NioIoHandler.newFactory());
    loop.scheduleWithFixedDelay(limiter::closeOverdue, 1, 1, TimeUnit.SECONDS);
    new ServerBootstrap()
        .group(loop)
        .channelFactory(bound)
        .option(
            ChannelOption.RECVBUF_ALLOCATOR,
            new ServerChannelRecvByteBufAllocator().maxMessagesPerRead(1))
        .childOption(ChannelOption.AUTO_READ, false)
        .childOption(ChannelOption.RECVBUF_ALLOCATOR, new FixedRecvByteBufAllocator(READ_BYTES))
        .childOption(
            ChannelOption.ALLOCATOR,
            new PreferHeapByteBufAllocator(new UnpooledByteBufAllocator(false)))
        .childHandler(
            new ChannelInitializer<SocketChannel>() {
              @Override
              protected void initChannel(SocketChannel channel) {
                admit(
                    channel,
                    request ->
                        CompletableFuture.supplyAsync(
                            () -> handler.apply(request), pools.of(request)));
              }
            })
        .register()
        .syncUninterruptibly();
  }

  /** Closes the port and its connections. */
  @Override
  public void close() throws IOException {
    if (loop != null) {
      loop.shutdownGracefully(0, 0, TimeUnit.SECONDS).syncUninterruptibly();
    }
    listener.close();
  }

  /** While one connection waits for a permit, later ones stay in the kernel's backlog. */
  private void admit(
      SocketChannel channel, Function<Request, CompletableFuture<Response>> handler) {
    Optional<ConnectionLimiter.Permit> permit =
        limiter.take(channel, () -> admit(channel, handler));
    channel.parent().config().setAutoRead(permit.isPresent());
    if (permit.isPresent()) {
      new HttpConnection(channel, permit.get(), limiter.maxBodyBytes(), handler).start();
    }
  }
}

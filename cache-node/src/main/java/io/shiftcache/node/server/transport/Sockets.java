package io.shiftcache.node.server.transport;

import io.netty.channel.Channel;
import io.netty.channel.ChannelOption;
import io.netty.channel.IoHandlerFactory;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollChannelOption;
import io.netty.channel.epoll.EpollDatagramChannel;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.epoll.EpollServerDomainSocketChannel;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.SocketProtocolFamily;
import io.netty.channel.socket.nio.NioDatagramChannel;
import io.netty.channel.socket.nio.NioServerDomainSocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.channel.unix.DomainSocketAddress;
import io.netty.channel.unix.IntegerUnixChannelOption;
import io.netty.channel.unix.Socket;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.spi.SelectorProvider;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Native epoll where Netty can load it, and NIO elsewhere. */
public final class Sockets {
  private static final boolean EPOLL = Epoll.isAvailable();

  /**
   * What the kernel may hold beyond the bytes in flight. It would take megabytes for a client that
   * does not read, and they count against a container's memory.
   */
  private static final long MOST_UNSENT_BYTES = 128 << 10;

  private static final ChannelOption<Integer> IPV6_V6ONLY =
      new IntegerUnixChannelOption("IPV6_V6ONLY", 41, 26);

  private Sockets() {}

  public static String kind() {
    return EPOLL ? "epoll" : "NIO";
  }

  static IoHandlerFactory ioHandlers() {
    return EPOLL ? EpollIoHandler.newFactory() : NioIoHandler.newFactory();
  }

  static Channel newListener(BindAddress address) {
    SocketProtocolFamily family = familyOf(address);
    return keepToFamily(
        EPOLL
            ? new EpollServerSocketChannel(family)
            : new NioServerSocketChannel(SelectorProvider.provider(), family),
        address);
  }

  static Channel newUnixListener() {
    return EPOLL ? new EpollServerDomainSocketChannel() : new NioServerDomainSocketChannel();
  }

  static Channel newStream() {
    return EPOLL ? new EpollSocketChannel() : new NioSocketChannel();
  }

  /** Sets up a TCP connection. A Unix socket ignores these options. */
  static void configure(Channel stream) {
    stream.config().setOption(ChannelOption.TCP_NODELAY, true);
    stream.config().setOption(ChannelOption.SO_KEEPALIVE, true);
    if (EPOLL) {
      stream.config().setOption(EpollChannelOption.TCP_NOTSENT_LOWAT, MOST_UNSENT_BYTES);
    }
  }

  public static Channel newDatagram(BindAddress address) {
    SocketProtocolFamily family = familyOf(address);
    return keepToFamily(
        EPOLL ? new EpollDatagramChannel(family) : new NioDatagramChannel(family), address);
  }

  /** Registers and binds a channel, from another thread. A failure says why in one line. */
  public static void bind(Channel channel, SocketLoop loop, BindAddress address, String use)
      throws IOException {
    Throwable failure = tryBind(channel, loop, address.socket());
    if (failure != null) {
      throw cannotListen(use, address.socket(), failure);
    }
  }

  static void bind(Channel channel, SocketLoop loop, Path file) throws IOException {
    Throwable failure =
        tryBind(
            channel,
            loop,
            EPOLL ? new DomainSocketAddress(file.toString()) : UnixDomainSocketAddress.of(file));
    if (failure != null) {
      throw new IOException("cannot listen on " + file + ": " + reason(failure), failure);
    }
  }

  /** Words the failure to bind a port, without the system call that Netty puts in front. */
  public static IOException cannotListen(String use, InetSocketAddress address, Throwable cause) {
    String host = address.getAddress().isAnyLocalAddress() ? "" : " of " + address.getHostString();
    return new IOException(
        "cannot listen on %s port %d%s: %s".formatted(use, address.getPort(), host, reason(cause)),
        cause);
  }

  private static String reason(Throwable cause) {
    return String.valueOf(cause.getMessage()).replaceFirst("^bind\\(.*\\): ", "");
  }

  private static @Nullable Throwable tryBind(
      Channel channel, SocketLoop loop, SocketAddress address) {
    loop.events.register(channel).syncUninterruptibly();
    Throwable failure = channel.bind(address).awaitUninterruptibly().cause();
    if (failure != null) {
      channel.close().awaitUninterruptibly();
    }
    return failure;
  }

  /** Null is IPv6 if the machine has it, which takes IPv4 too unless it is told not to. */
  private static @Nullable SocketProtocolFamily familyOf(BindAddress address) {
    return address.isIpv4Only() ? SocketProtocolFamily.INET : null;
  }

  /** NIO has no such option, so there {@code ::} takes IPv4 as well. */
  private static Channel keepToFamily(Channel channel, BindAddress address) {
    if (EPOLL && address.isIpv6Only() && Socket.isIPv6Preferred()) {
      channel.config().setOption(IPV6_V6ONLY, 1);
    }
    return channel;
  }
}

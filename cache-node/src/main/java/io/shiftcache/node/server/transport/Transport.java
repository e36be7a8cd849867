package io.shiftcache.node.server.transport;

import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.unix.Socket;
import io.netty.channel.unix.UnixChannel;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.SslHandler;
import io.shiftcache.node.bytes.Budget;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** How the connections of one port are carried: plain or with TLS, and within which budget. */
public final class Transport {
  private final Budget budget;
  private final @Nullable Certificates certificates;
  private final ClientAuth clientAuth;

  private Transport(Budget budget, @Nullable Certificates certificates, ClientAuth clientAuth) {
    this.budget = budget;
    this.certificates = certificates;
    this.clientAuth = clientAuth;
  }

  public static Transport plain(Budget budget) {
    return new Transport(budget, null, ClientAuth.NONE);
  }

  /** TLS, where {@code clientAuth} says whether the connecting side shows a certificate too. */
  public static Transport tls(Budget budget, Certificates certificates, ClientAuth clientAuth) {
    return new Transport(budget, certificates, clientAuth);
  }

  public boolean isTls() {
    return certificates != null;
  }

  /** Closes a channel from an {@link Acceptor}, after saying why unless that needs a handshake. */
  @SuppressWarnings("FutureReturnValueIgnored") // The channel is closed whatever happens.
  public void refuse(Channel channel, SocketLoop loop, byte[] reason) {
    channel.config().setAutoRead(false);
    loop.events
        .register(channel)
        .addListener(
            _ -> {
              if (certificates == null) {
                channel.writeAndFlush(Unpooled.wrappedBuffer(reason));
              }
              channel.close();
            });
  }

  /** Wraps a channel from an {@link Acceptor}. Called on the loop that will serve it. */
  public ByteStream accepted(Channel channel, SocketLoop loop) {
    if (certificates == null && channel instanceof UnixChannel epoll) {
      return new EpollStream((Socket) epoll.fd(), loop, budget);
    }
    SslHandler tls = certificates == null ? null : certificates.forAccepting(clientAuth);
    return new ChannelStream(channel, tls, loop, budget);
  }

  /** Wraps a channel that has just connected on {@code loop}. */
  @SuppressWarnings("FutureReturnValueIgnored") // addListener returns the same future.
  void connected(Channel channel, SocketLoop loop, Consumer<ByteStream> then) {
    if (certificates == null && channel instanceof EpollSocketChannel epoll) {
      channel
          .deregister()
          .addListener(_ -> then.accept(new EpollStream((Socket) epoll.fd(), loop, budget)));
    } else {
      SslHandler tls = certificates == null ? null : certificates.forConnecting();
      then.accept(new ChannelStream(channel, tls, loop, budget));
    }
  }

  UnsentOutput newBacklog() {
    return new UnsentOutput(budget);
  }
}

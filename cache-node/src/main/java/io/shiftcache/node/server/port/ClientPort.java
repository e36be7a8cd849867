package io.shiftcache.node.server.port;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.netty.channel.Channel;
import io.shiftcache.node.protocol.config.ProtocolConfig;
import io.shiftcache.node.server.transport.Acceptor;
import io.shiftcache.node.server.transport.BindAddress;
import io.shiftcache.node.server.transport.SocketLoop;
import io.shiftcache.node.server.transport.Transport;
import io.shiftcache.node.server.worker.Origin;
import io.shiftcache.node.server.worker.Origin.Medium;
import io.shiftcache.node.server.worker.Worker;
import io.shiftcache.node.server.worker.WorkerPool;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The TCP and Unix sockets that clients connect to, and the limit on how many may. */
public final class ClientPort {
  private static final byte[] TOO_MANY = "ERROR Too many open connections\r\n".getBytes(US_ASCII);

  private final WorkerPool pool;
  private final SocketLoop loop;
  private final int limit;
  private final int backlog;
  private final List<Acceptor> acceptors = new ArrayList<>();
  private final AtomicInteger open = new AtomicInteger();
  private final AtomicLong accepted = new AtomicLong();
  private final AtomicLong rejected = new AtomicLong();
  private final Runnable release = open::decrementAndGet;

  public ClientPort(WorkerPool pool, SocketLoop loop, int limit, int backlog) {
    this.pool = pool;
    this.loop = loop;
    this.limit = limit;
    this.backlog = backlog;
  }

  /** The port of the first address, or 0 without TCP. */
  public int port() {
    return acceptors.isEmpty() ? 0 : acceptors.getFirst().port();
  }

  public int connections() {
    return open.get();
  }

  public long accepted() {
    return accepted.get();
  }

  public long rejected() {
    return rejected.get();
  }

  public void bind(BindAddress address, Transport transport, ProtocolConfig protocol)
      throws IOException {
    Acceptor acceptor =
        Acceptor.open("client", address, backlog, loop, new TcpDoor(transport, protocol));
    acceptors.add(acceptor);
    pool.openSockets().listening(Medium.TCP, address.withPort(acceptor.port()).socket());
  }

  public void bind(UnixSocketFile file, Transport transport, ProtocolConfig protocol)
      throws IOException {
    SocketAddress local = UnixDomainSocketAddress.of(file.path());
    InetSocketAddress nearby = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    Origin origin = new Origin(Medium.UNIX, nearby, local, transport.isTls(), protocol);
    acceptors.add(file.listen(backlog, loop, channel -> admit(channel, transport, origin)));
    pool.openSockets().listening(Medium.UNIX, local);
  }

  public void start() {
    acceptors.forEach(Acceptor::start);
  }

  public void stopAccepting() {
    acceptors.forEach(Acceptor::close);
  }

  /** Accepts on one address. */
  private final class TcpDoor implements Consumer<Channel> {
    private final Transport transport;
    private final ProtocolConfig protocol;

    /** Nearly all connections have the same, and share this one object. */
    private @Nullable SocketAddress local;

    TcpDoor(Transport transport, ProtocolConfig protocol) {
      this.transport = transport;
      this.protocol = protocol;
    }

    @Override
    public void accept(Channel channel) {
      SocketAddress own = channel.localAddress();
      if (own == null || !(channel.remoteAddress() instanceof InetSocketAddress client)) {
        channel.unsafe().closeForcibly(); // It was reset before it was accepted.
        return;
      }
      if (local == null || !local.equals(own)) {
        local = own;
      }
      admit(channel, transport, new Origin(Medium.TCP, client, local, transport.isTls(), protocol));
    }
  }

  private void admit(Channel channel, Transport transport, Origin origin) {
    if (open.get() >= limit) {
      rejected.incrementAndGet();
      transport.refuse(channel, loop, TOO_MANY);
      return;
    }
    open.incrementAndGet();
    accepted.incrementAndGet();
    Worker worker = pool.next();
    worker
        .loop()
        .execute(() -> worker.serve(transport.accepted(channel, worker.loop()), origin, release));
  }
}

package io.shiftcache.node.server.port;

import io.netty.channel.Channel;
import io.shiftcache.node.cluster.ClusterNode;
import io.shiftcache.node.server.transport.Acceptor;
import io.shiftcache.node.server.transport.BindAddress;
import io.shiftcache.node.server.transport.PeerLink;
import io.shiftcache.node.server.transport.SocketLoop;
import io.shiftcache.node.server.transport.Transport;
import java.io.IOException;
import java.util.concurrent.atomic.AtomicInteger;

/** The socket that other nodes connect to. The cluster checks who they are. */
public final class PeerPort {
  /** Far more than a cluster opens. It bounds what strangers can make a node hold. */
  private static final int MAX_LINKS = 16_384;

  private final ClusterNode cluster;
  private final SocketLoop steward;
  private final Transport transport;
  private final AtomicInteger open = new AtomicInteger();

  private final Acceptor acceptor;

  public PeerPort(BindAddress address, ClusterNode cluster, SocketLoop steward, Transport transport)
      throws IOException {
    this.cluster = cluster;
    this.steward = steward;
    this.transport = transport;
    acceptor = Acceptor.open("peer", address, Acceptor.LARGEST_BACKLOG, steward, this::accept);
  }

  public void start() {
    acceptor.start();
  }

  public int port() {
    return acceptor.port();
  }

  private void accept(Channel channel) {
    if (open.get() >= MAX_LINKS) {
      transport.refuse(channel, steward, new byte[0]);
    } else {
      open.incrementAndGet();
      PeerLink.accept(steward, transport, channel, cluster::accept, open::decrementAndGet);
    }
  }
}

package io.shiftcache.node.server.worker;

import io.netty.util.NetUtil;
import io.shiftcache.node.protocol.config.ProtocolConfig;
import java.net.Inet6Address;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.Locale;

/**
 * Where a client came from, and what it may speak there.
 *
 * @param remote loopback and port 0 for a Unix socket, whose clients have no address
 */
public record Origin(
    Medium medium,
    InetSocketAddress remote,
    SocketAddress local,
    boolean tls,
    ProtocolConfig protocol) {
  public enum Medium {
    TCP,
    UDP,
    UNIX;

    /** As in {@code stats conns}. */
    String describe(SocketAddress address) {
      String name = name().toLowerCase(Locale.ROOT);
      if (!(address instanceof InetSocketAddress inet)) {
        return name + ":" + address;
      }
      String host = NetUtil.toAddressString(inet.getAddress());
      boolean isIpv6 = inet.getAddress() instanceof Inet6Address;
      return name + (isIpv6 ? "6:[" + host + "]" : ":" + host) + ":" + inet.getPort();
    }
  }

  String remoteText() {
    return medium.describe(medium == Medium.UNIX ? local : remote);
  }

  /** As in the lines of {@code watch connevents}. */
  String eventFields() {
    return medium == Medium.UNIX
        ? "rip=unix rport=0 transport=local"
        : "rip="
            + NetUtil.toAddressString(remote.getAddress())
            + " rport="
            + remote.getPort()
            + " transport=tcp";
  }
}

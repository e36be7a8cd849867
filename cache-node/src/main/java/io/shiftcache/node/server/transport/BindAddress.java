package io.shiftcache.node.server.transport;

import java.net.Inet4Address;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;

/**
 * An address to listen on. As in memcached, {@code 0.0.0.0} is IPv4 alone and {@code ::} is IPv6
 * alone, whereas the JDK and Netty take either for both.
 *
 * @param bothFamilies it is a wildcard for whichever of the two the machine has
 */
public record BindAddress(InetSocketAddress socket, boolean bothFamilies) {
  public static BindAddress of(InetAddress host, int port) {
    return new BindAddress(new InetSocketAddress(host, port), false);
  }

  public static BindAddress everywhere(int port) {
    return new BindAddress(new InetSocketAddress(port), true);
  }

  public InetAddress host() {
    return socket.getAddress();
  }

  public int port() {
    return socket.getPort();
  }

  public BindAddress withPort(int port) {
    return new BindAddress(new InetSocketAddress(host(), port), bothFamilies);
  }

  public boolean isIpv4Only() {
    return !bothFamilies && host() instanceof Inet4Address;
  }

  public boolean isIpv6Only() {
    return !bothFamilies && host() instanceof Inet6Address;
  }

  /** Where a program on this machine finds it. */
  public String localHost() {
    if (!host().isAnyLocalAddress()) {
      return host().getHostAddress();
    }
    return isIpv6Only() ? "::1" : "127.0.0.1";
  }
}

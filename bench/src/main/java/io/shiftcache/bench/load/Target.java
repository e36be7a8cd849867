package io.shiftcache.bench.load;

import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * Where load goes. Any key may be sent to any of the servers, so they must be one cache.
 *
 * @param timeout how long a connection may stay silent before its requests count as errors
 * @param connections with the Java client, the callers that share it
 * @param tls null for no encryption
 */
public record Target(
    List<InetSocketAddress> servers,
    Access access,
    int connections,
    int threads,
    Duration timeout,
    @Nullable SSLContext tls) {
  public Target {
    servers = List.copyOf(servers);
    if (threads < 1 || connections < threads) {
      throw new IllegalArgumentException(
          "there must be a thread, and a connection for each thread");
    }
    if (!timeout.isPositive()) {
      throw new IllegalArgumentException("the timeout must be above 0");
    }
    if (tls != null && access == Access.JAVA_CLIENT) {
      throw new IllegalArgumentException("--client and --tls-ca cannot be combined");
    }
  }
}

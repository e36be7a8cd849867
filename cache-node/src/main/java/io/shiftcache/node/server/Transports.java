package io.shiftcache.node.server;

import static java.util.Objects.requireNonNull;

import io.netty.handler.ssl.ClientAuth;
import io.shiftcache.node.bytes.Budget;
import io.shiftcache.node.server.NodeSettings.ClientTls;
import io.shiftcache.node.server.transport.Certificates;
import io.shiftcache.node.server.transport.Transport;
import java.io.IOException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** How clients and peers are carried. */
final class Transports {
  private static final Duration RELOAD_INTERVAL = Duration.ofSeconds(1);

  private final Budget budget;
  private final Housekeeper housekeeper;
  private final NodeSettings.@Nullable Tls tls;
  private final @Nullable Certificates certificates;

  Transports(NodeSettings settings, Budget budget, Housekeeper housekeeper) throws IOException {
    this.budget = budget;
    this.housekeeper = housekeeper;
    tls = settings.tls();
    if (tls == null) {
      certificates = null;
    } else {
      certificates = new Certificates(tls.files(), tls.policy());
      housekeeper.every(RELOAD_INTERVAL, certificates::reload);
    }
  }

  /** For an address that has a mode of its own, or else none. */
  Transport clients(@Nullable ClientTls own) {
    return of(own != null ? own : tls == null ? ClientTls.OFF : tls.clients());
  }

  Transport peers() {
    return of(tls != null && tls.peers() ? ClientTls.MUTUAL : ClientTls.OFF);
  }

  /** Does not wait. False if there are none. */
  boolean reloadCertificates() {
    if (certificates != null) {
      housekeeper.once(certificates::reload);
    }
    return certificates != null;
  }

  private Transport of(ClientTls mode) {
    return switch (mode) {
      case OFF -> Transport.plain(budget);
      case ON -> secured(ClientAuth.NONE);
      case OPTIONAL -> secured(ClientAuth.OPTIONAL);
      case MUTUAL -> secured(ClientAuth.REQUIRE);
    };
  }

  private Transport secured(ClientAuth clientAuth) {
    return Transport.tls(budget, requireNonNull(certificates), clientAuth);
  }
}

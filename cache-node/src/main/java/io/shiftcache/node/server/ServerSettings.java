package io.shiftcache.node.server;

import static java.util.stream.Collectors.joining;

import io.netty.util.NetUtil;
import io.shiftcache.node.server.NodeSettings.ClientAddress;
import io.shiftcache.node.server.NodeSettings.ClientTls;
import io.shiftcache.node.server.port.UnixSocketFile;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The lines of {@code stats settings} that concern sockets and threads. */
final class ServerSettings {
  private static final String NONE = "NULL";

  /** OpenSSL's names for checking no client's certificate, and for requiring one. */
  private static final int VERIFY_NONE = 0;

  private static final int VERIFY_REQUIRED = 3;

  private ServerSettings() {}

  static Map<String, Object> of(NodeSettings settings, int tcpPort, long bufferBytes) {
    NodeSettings.Network network = settings.network();
    UnixSocketFile unix = network.unixSocket();
    Map<String, Object> lines = new LinkedHashMap<>();
    lines.put("maxconns", network.maxConnections());
    lines.put("tcpport", tcpPort);
    lines.put("udpport", network.udp().isEmpty() ? 0 : network.udp().getFirst().address().port());
    lines.put("inter", interfaces(network.tcp().isEmpty() ? network.udp() : network.tcp()));
    lines.put("verbosity", settings.diagnostics().verbosity());
    lines.put("domain_socket", unix == null ? NONE : unix.path());
    lines.put(
        "umask",
        Integer.toOctalString(
            unix == null ? UnixSocketFile.DEFAULT_PERMISSIONS : unix.permissions()));
    lines.put("num_threads", settings.workers().count());
    lines.put("num_threads_per_udp", 1);
    lines.put("tcp_backlog", network.backlog());
    lines.put("idle_timeout", network.idleTimeout().toSeconds());
    lines.put("read_buf_mem_limit", bufferBytes);
    addTls(settings.tls(), network, lines);
    return lines;
  }

  private static String interfaces(List<ClientAddress> addresses) {
    if (addresses.stream().allMatch(it -> it.address().bothFamilies())) {
      return NONE;
    }
    return addresses.stream()
        .map(ClientAddress::address)
        .map(it -> it.bothFamilies() ? "*" : NetUtil.toAddressString(it.host()))
        .distinct()
        .collect(joining(","));
  }

  private static void addTls(
      NodeSettings.@Nullable Tls tls, NodeSettings.Network network, Map<String, Object> lines) {
    boolean on =
        tls != null
            && (tls.clients() != ClientTls.OFF
                || network.tcp().stream()
                    .anyMatch(it -> it.tls() != null && it.tls() != ClientTls.OFF));
    boolean mutual = tls != null && tls.clients() == ClientTls.MUTUAL;
    lines.put("ssl_enabled", on);
    lines.put("ssl_chain_cert", tls == null ? NONE : tls.directory().resolve("tls.crt"));
    lines.put("ssl_key", tls == null ? NONE : tls.directory().resolve("tls.key"));
    lines.put("ssl_ca_cert", tls != null && mutual ? tls.directory().resolve("ca.crt") : NONE);
    lines.put("ssl_verify_mode", mutual ? VERIFY_REQUIRED : VERIFY_NONE);
    lines.put("ssl_keyformat", 1); // PEM
    lines.put("ssl_ciphers", NONE);
    lines.put("ssl_wbuf_size", 0);
    lines.put("ssl_session_cache", on);
    lines.put("ssl_kernel_tls", false);
    lines.put("ssl_min_version", "tlsv1.2");
  }
}

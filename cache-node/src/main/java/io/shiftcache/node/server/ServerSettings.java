package io.shiftcache.node.server;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import io.netty.util.NetUtil;
import io.shiftcache.node.server.NodeSettings.ClientAddress;
import io.shiftcache.node.server.NodeSettings.ClientTls;
import io.shiftcache.node.server.port.UnixSocketFile;
import io.shiftcache.node.server.transport.TlsFiles;
import io.shiftcache.node.server.transport.TlsPolicy;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The lines of {@code stats settings} that concern sockets and threads. */
final class ServerSettings {
  private static final String NONE = "NULL";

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
    TlsFiles files = tls == null ? null : tls.files();
    TlsPolicy policy = tls == null ? TlsPolicy.JDK_DEFAULTS : tls.policy();
    lines.put("ssl_enabled", on);
    lines.put("ssl_chain_cert", files == null ? NONE : files.chain());
    lines.put("ssl_key", files == null ? NONE : files.key());
    lines.put("ssl_ca_cert", orNone(files == null ? null : files.authorities()));
    lines.put("ssl_verify_mode", tls == null ? 0 : verifyBits(tls.clients()));
    lines.put(
        "ssl_keyformat", files != null && files.keyFormat() == TlsFiles.KeyFormat.DER ? 2 : 1);
    lines.put("ssl_ciphers", orNone(policy.ciphers()));
    lines.put("ssl_wbuf_size", 0);
    lines.put("ssl_session_cache", on);
    lines.put("ssl_kernel_tls", false);
    lines.put(
        "ssl_min_version",
        requireNonNullElse(policy.minVersion(), "TLSv1.2").toLowerCase(Locale.ROOT));
  }

  /** memcached shows OpenSSL's bits, not its own option: 1 asks for a certificate, 2 insists. */
  private static int verifyBits(ClientTls clients) {
    return switch (clients) {
      case OFF, ON -> 0;
      case OPTIONAL -> 1;
      case MUTUAL -> 3;
    };
  }

  private static String orNone(@Nullable Object value) {
    return value == null ? NONE : value.toString();
  }
}

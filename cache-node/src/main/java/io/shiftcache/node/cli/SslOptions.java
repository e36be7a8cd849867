package io.shiftcache.node.cli;

import static java.util.Objects.requireNonNullElse;

import io.shiftcache.node.server.NodeSettings;
import io.shiftcache.node.server.NodeSettings.ClientTls;
import io.shiftcache.node.server.transport.CipherList;
import io.shiftcache.node.server.transport.TlsFiles;
import io.shiftcache.node.server.transport.TlsFiles.KeyFormat;
import io.shiftcache.node.server.transport.TlsPolicy;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** memcached's {@code -o ssl_*}. What would leave TLS weaker than was asked is refused. */
record SslOptions(Map<String, String> values) {
  private static final Set<String> HONOURED =
      Set.of(
          "ssl_chain_cert",
          "ssl_key",
          "ssl_keyformat",
          "ssl_ca_cert",
          "ssl_verify_mode",
          "ssl_min_version",
          "ssl_ciphers");
  private static final Set<String> TUNING =
      Set.of("ssl_wbuf_size", "ssl_session_cache", "ssl_kernel_tls");

  /** The options that change nothing, which without {@code -Z} are all. */
  List<String> ignored(boolean enabled) {
    return values.keySet().stream()
        .filter(
            name ->
                !enabled
                    || TUNING.contains(name)
                    || (name.equals("ssl_min_version") && minorVersion() < 2))
        .toList();
  }

  /** What {@code -Z} turns on. {@code someMutual} is whether an address has {@code mtls:}. */
  NodeSettings.Tls tls(boolean someMutual) {
    for (String name : values.keySet()) {
      Require.that(
          HONOURED.contains(name) || TUNING.contains(name), "unknown TLS option -o " + name);
    }
    TlsFiles files = files();
    ClientTls clients = clients();
    Require.that(
        files.authorities() != null || (clients == ClientTls.ON && !someMutual),
        (clients == ClientTls.ON ? "mtls: in -l" : "-o ssl_verify_mode")
            + " needs -o ssl_ca_cert=FILE to check clients against");
    String ciphers = text("ssl_ciphers");
    TlsPolicy policy =
        new TlsPolicy(
            "TLSv1." + Math.max(2, minorVersion()),
            ciphers == null ? null : new CipherList(ciphers));
    return new NodeSettings.Tls(files, policy, clients, /* peers= */ false);
  }

  private TlsFiles files() {
    String chain = text("ssl_chain_cert");
    if (chain == null) {
      throw new IllegalArgumentException("-Z needs -o ssl_chain_cert=FILE");
    }
    String format = choice("ssl_keyformat", "1", "[12]", "1 (PEM) or 2 (DER)");
    String authorities = text("ssl_ca_cert");
    return new TlsFiles(
        Path.of(chain),
        Path.of(requireNonNullElse(text("ssl_key"), chain)),
        format.equals("1") ? KeyFormat.PEM : KeyFormat.DER,
        authorities == null ? null : Path.of(authorities));
  }

  private ClientTls clients() {
    // 3 differs from 2 only in a renegotiation, which memcached does not allow.
    return switch (choice(
        "ssl_verify_mode", "0", "[0-3]", "0 (none), 1 (request), 2 or 3 (require)")) {
      case "0" -> ClientTls.ON;
      case "1" -> ClientTls.OPTIONAL;
      default -> ClientTls.MUTUAL;
    };
  }

  private int minorVersion() {
    return Integer.parseInt(choice("ssl_min_version", "2", "[0-3]", "0 to 3, for TLS 1.0 to 1.3"));
  }

  private String choice(String name, String otherwise, String form, String meaning) {
    String value = values.getOrDefault(name, otherwise);
    Require.that(value.matches(form), "-o " + name + " takes " + meaning + ", not '" + value + "'");
    return value;
  }

  private @Nullable String text(String name) {
    String value = values.get(name);
    Require.that(value == null || !value.isEmpty(), "-o " + name + " needs a value");
    return value;
  }
}

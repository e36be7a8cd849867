package io.shiftcache.node.server.transport;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Where a node's TLS identity is kept.
 *
 * @param authorities null if nobody's certificate is verified
 */
public record TlsFiles(Path chain, Path key, KeyFormat keyFormat, @Nullable Path authorities) {
  /** How the key is written. Certificates are always PEM. */
  public enum KeyFormat {
    PEM,
    DER
  }

  /** The layout of a Kubernetes TLS Secret. */
  public static TlsFiles in(Path directory, boolean verifiesOthers) {
    return new TlsFiles(
        directory.resolve("tls.crt"),
        directory.resolve("tls.key"),
        KeyFormat.PEM,
        verifiesOthers ? directory.resolve("ca.crt") : null);
  }
}

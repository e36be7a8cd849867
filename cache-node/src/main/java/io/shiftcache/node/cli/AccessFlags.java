package io.shiftcache.node.cli;

import io.shiftcache.node.cli.remote.ClientTls;
import io.shiftcache.node.cli.remote.Credentials;
import io.shiftcache.node.cli.remote.Server;
import io.shiftcache.node.cli.remote.ServerAddress;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How a command gets into a cache's client port. */
final class AccessFlags {
  @Option(
      names = "--auth-file",
      paramLabel = "FILE",
      description = "Log in with the file's first user:password line.")
  @Nullable Path authFile;

  @Option(names = "--tls", description = "Speak TLS, and trust the JDK's authorities.")
  boolean tls;

  @Option(
      names = "--tls-dir",
      paramLabel = "DIR",
      description = "Speak TLS, trust DIR/ca.crt, and show tls.crt if there is a tls.key.")
  @Nullable Path tlsDir;

  @Option(
      names = "--tls-name",
      paramLabel = "NAME",
      description = "Speak TLS, and expect this name in certificates (default: the host).")
  @Nullable String tlsName;

  Server server(ServerAddress address) throws IOException {
    return server(address, authFile, tls, tlsDir, tlsName);
  }

  static Server server(
      ServerAddress address,
      @Nullable Path authFile,
      boolean tls,
      @Nullable Path tlsDir,
      @Nullable String tlsName)
      throws IOException {
    String name = tlsName == null ? address.host() : tlsName;
    ClientTls secured =
        tlsDir != null
            ? ClientTls.read(tlsDir, name)
            : tls || tlsName != null ? ClientTls.trustingTheJdk(name) : null;
    return new Server(address, secured, authFile == null ? null : Credentials.read(authFile));
  }
}

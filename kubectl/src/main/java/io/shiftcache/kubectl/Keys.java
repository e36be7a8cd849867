package io.shiftcache.kubectl;

import io.shiftcache.kubectl.access.ApiServer;
import io.shiftcache.kubectl.access.ClientPorts;
import io.shiftcache.kubectl.access.ClientSecrets;
import io.shiftcache.kubectl.access.Tunnels;
import io.shiftcache.kubectl.state.Cache;
import io.shiftcache.kubectl.state.Pod;
import io.shiftcache.node.admin.KeyText;
import io.shiftcache.node.cli.keys.ClusterKeys;
import io.shiftcache.node.cli.keys.ListedKey;
import io.shiftcache.node.cli.remote.ClientTls;
import io.shiftcache.node.cli.remote.Credentials;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "keys", description = "List the whole cache's keys.")
final class Keys implements Callable<Integer> {
  /** One line, of text or of JSON. */
  record Line(String key, long size, long secondsLeft) {
    static Line of(ListedKey listed) {
      long left = Math.max(0, listed.expires() - Instant.now().getEpochSecond());
      return new Line(
          KeyText.escape(listed.key()),
          listed.size(),
          listed.expires() == ListedKey.NEVER ? -1 : left);
    }
  }

  @Mixin final Session session = new Session();
  @Mixin final PodAccess access = new PodAccess();

  @Option(
      names = "--prefix",
      paramLabel = "TEXT",
      description = "List only keys that start with this. \\xNN is one byte.")
  String prefix = "";

  @Option(
      names = "--long",
      description = "After each key, its size in bytes and its seconds left, or -1.")
  boolean detailed;

  @Option(
      names = "--auth-file",
      paramLabel = "FILE",
      description = "Log in with its first user:password line, and not the Secret's.")
  @Nullable Path authFile;

  @Option(
      names = "--tls-dir",
      paramLabel = "DIR",
      description = "Use its ca.crt, and any tls.crt and tls.key, and not the Secret's.")
  @Nullable Path tlsDir;

  @Option(
      names = "--tls-name",
      paramLabel = "NAME",
      description = "With --tls-dir, the name in the pods' certificate (default: the cache's).")
  @Nullable String tlsName;

  @Override
  public Integer call() throws IOException {
    String wanted = KeyText.parse(prefix);
    if (tlsName != null && tlsDir == null) {
      throw new IllegalArgumentException("--tls-name needs --tls-dir");
    }
    Terminal terminal = session.terminal();
    try (Tunnels tunnels = access.open(session.kubectl(), Pod.CLIENT_PORT)) {
      Cache cache = session.cache();
      ApiServer api = session.api();
      ClientSecrets secrets =
          new ClientSecrets(
              api,
              authFile == null ? null : Credentials.read(authFile),
              tlsDir == null
                  ? null
                  : ClientTls.read(tlsDir, tlsName == null ? cache.name() : tlsName));
      ClusterKeys.list(
          new ClientPorts(api, cache, tunnels, secrets),
          wanted,
          key -> print(Line.of(key), terminal));
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
    return 0;
  }

  private void print(Line line, Terminal terminal) {
    try {
      if (session.wantsJson()) {
        terminal.printJsonLine(line);
      } else {
        terminal.print(detailed ? line.key + " " + line.size + " " + line.secondsLeft : line.key);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}

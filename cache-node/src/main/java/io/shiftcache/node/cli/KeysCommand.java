package io.shiftcache.node.cli;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import io.shiftcache.node.admin.KeyText;
import io.shiftcache.node.cli.keys.ClusterKeys;
import io.shiftcache.node.cli.keys.ListedKey;
import io.shiftcache.node.cli.keys.Reach;
import io.shiftcache.node.cli.remote.ServerAddress;
import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "keys", description = "List the keys of a whole cluster, by prefix.")
final class KeysCommand implements Callable<Integer> {
  @Parameters(
      arity = "0..1",
      paramLabel = "PREFIX",
      description = "List only keys that start with this. \\xNN stands for any byte.")
  String prefix = "";

  @Option(
      names = {"-p", "--port"},
      paramLabel = "PORT",
      description = "The client port of any node on this machine (default 11211).")
  @Nullable Integer port;

  @Option(
      names = "--server",
      paramLabel = "HOST:PORT",
      description = "Any node, or the Service. The others must be within reach too.")
  @Nullable String server;

  @Option(
      names = {"-l", "--long"},
      description = "After each key, its size in bytes and its seconds left, or -1.")
  boolean detailed;

  @Mixin final AccessFlags access = new AccessFlags();

  @Override
  public Integer call() throws IOException {
    String wanted = KeyText.parse(prefix);
    Reach reach = Reach.direct(access.server(address()));
    // System.out would hide that the reader has gone, as `head` does, or that the disk is full.
    OutputStream out = new BufferedOutputStream(new FileOutputStream(FileDescriptor.out));
    try (out) {
      ClusterKeys.list(reach, wanted, listed -> print(listed, out));
    } catch (UncheckedIOException e) {
      return endedBy(requireNonNull(e.getCause()));
    } catch (IOException e) {
      return endedBy(e);
    }
    return 0;
  }

  private ServerAddress address() {
    Require.that(server == null || port == null, "give either --server or -p");
    return server != null
        ? ServerAddress.parse(server)
        : new ServerAddress("127.0.0.1", port == null ? MemcachedFlags.DEFAULT_PORT : port);
  }

  private void print(ListedKey listed, OutputStream out) {
    String line = KeyText.escape(listed.key());
    if (detailed) {
      long left = Math.max(0, listed.expires() - Instant.now().getEpochSecond());
      line += " " + listed.size() + " " + (listed.expires() == ListedKey.NEVER ? -1 : left);
    }
    try {
      out.write((line + "\n").getBytes(US_ASCII));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static int endedBy(IOException failure) throws IOException {
    if ("Broken pipe".equals(failure.getMessage())) {
      return 0;
    }
    throw failure;
  }
}

package io.shiftcache.node.server.port;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import io.netty.channel.Channel;
import io.shiftcache.node.server.process.Libc;
import io.shiftcache.node.server.transport.Acceptor;
import io.shiftcache.node.server.transport.SocketLoop;
import java.io.IOException;
import java.lang.foreign.FunctionDescriptor;
import java.net.ConnectException;
import java.net.SocketException;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;

/** The file of {@code -s}, with the permissions of {@code -a}. */
public record UnixSocketFile(Path path, int permissions) {
  public static final int DEFAULT_PERMISSIONS = 0700;

  /** The kernel's limit, past which Netty would cut the name short. */
  public static final int MAX_PATH_BYTES = 107;

  private static final int TYPE_BITS = 0170000;
  private static final int SOCKET_TYPE = 0140000;

  /** Removes the socket of a process that has died. Anything else at the path is an error. */
  public void clearAway() throws IOException {
    if (!Files.exists(path, NOFOLLOW_LINKS)) {
      return;
    }
    if (((int) Files.getAttribute(path, "unix:mode", NOFOLLOW_LINKS) & TYPE_BITS) != SOCKET_TYPE) {
      throw new IOException("cannot listen on " + path + ": it exists, and is not a socket");
    }
    try {
      SocketChannel.open(UnixDomainSocketAddress.of(path)).close();
    } catch (ConnectException nobodyListens) {
      Files.delete(path);
      return;
    } catch (SocketException e) {
      throw new IOException("cannot listen on " + path + ": " + e.getMessage(), e);
    }
    throw new IOException("cannot listen on " + path + ": it is in use");
  }

  /** The file has its permissions from the start, or someone might connect before it got them. */
  Acceptor listen(int backlog, SocketLoop loop, Consumer<Channel> accepted) throws IOException {
    int before = setUmask(~permissions & 0777);
    try {
      return Acceptor.open(path, backlog, loop, accepted);
    } finally {
      setUmask(before);
    }
  }

  private static int setUmask(int mask) {
    return (int) Libc.call("umask", FunctionDescriptor.of(JAVA_INT, JAVA_INT), mask);
  }
}

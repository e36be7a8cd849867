package io.shiftcache.node.cli.remote;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.security.cert.CertificateException;
import java.util.concurrent.CompletableFuture;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/**
 * A buffered socket on which nothing waits for ever, and whose failures name the server. Each
 * character of its strings is one byte. Reading first sends whatever has been written.
 */
public final class ServerConnection implements AutoCloseable {
  private static final int TIMEOUT_SECONDS = 10;
  private static final int BUFFER_BYTES = 64 << 10;
  private static final int LONGEST_QUOTE = 100;

  private final ServerAddress address;
  private final Socket socket = new Socket(Proxy.NO_PROXY);
  private final InputStream in;
  private final OutputStream out;
  private final ByteBuffer received = ByteBuffer.allocate(BUFFER_BYTES).flip();
  private final ByteBuffer unsent = ByteBuffer.allocate(BUFFER_BYTES);
  private boolean broken;

  ServerConnection(ServerAddress address, @Nullable ClientTls tls) throws IOException {
    this.address = address;
    try {
      socket.connect(new InetSocketAddress(address.host(), address.port()), TIMEOUT_SECONDS * 1000);
      socket.setSoTimeout(TIMEOUT_SECONDS * 1000);
      socket.setTcpNoDelay(true);
      Socket stream = tls == null ? socket : tls.secure(socket);
      in = stream.getInputStream();
      out = stream.getOutputStream();
    } catch (IOException e) {
      IOException failure = named(e, socket.isConnected() ? "the TLS handshake failed: " : "");
      close();
      throw failure;
    }
  }

  /** Sends a command, and returns the first line of its reply. */
  public String ask(String command) throws IOException {
    write(command + "\r\n");
    return readLine();
  }

  public void write(String text) throws IOException {
    write(ByteBuffer.wrap(text.getBytes(ISO_8859_1)));
  }

  public void write(ByteBuffer bytes) throws IOException {
    while (bytes.hasRemaining()) {
      if (!unsent.hasRemaining()) {
        flush();
      }
      unsent.put(take(bytes, unsent.remaining()));
    }
  }

  /** The next line, without its end. */
  public String readLine() throws IOException {
    int length = 0;
    while (true) {
      if (length == BUFFER_BYTES) {
        throw unexpected(new String(received.array(), ISO_8859_1));
      }
      if (length == received.remaining()) {
        receive();
      }
      int start = received.position();
      if (received.get(start + length) == '\n') {
        boolean crlf = length > 0 && received.get(start + length - 1) == '\r';
        received.position(start + length + 1);
        return new String(received.array(), start, crlf ? length - 1 : length, ISO_8859_1);
      }
      length++;
    }
  }

  public byte[] read(int length) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(length);
    while (bytes.hasRemaining()) {
      bytes.put(next(bytes.remaining()));
    }
    return bytes.array();
  }

  public void skip(int length) throws IOException {
    for (int left = length; left > 0; ) {
      left -= next(left).remaining();
    }
  }

  /** Passes bytes on as they arrive, so a value of any size takes no memory. */
  public void transferTo(ServerConnection other, int length) throws IOException {
    for (int left = length; left > 0; ) {
      ByteBuffer part = next(left);
      left -= part.remaining();
      other.write(part);
    }
  }

  /** Whether it has thrown, or has made an exception for its user to throw. */
  public boolean isBroken() {
    return broken;
  }

  public IOException unexpected(String reply) {
    String quote = reply.substring(0, Math.min(reply.length(), LONGEST_QUOTE));
    return failure("it answered '" + quote.replaceAll("[^ -~]", "?") + "'");
  }

  public IOException failure(String reason) {
    broken = true;
    return new IOException(address + ": " + reason);
  }

  public RefusedException refusal(String reason) {
    broken = true;
    return new RefusedException(address + ": " + reason);
  }

  @Override
  public void close() {
    try {
      socket.close();
    } catch (IOException e) {
      // Nothing more is wanted of it.
    }
  }

  private ByteBuffer next(int most) throws IOException {
    if (!received.hasRemaining()) {
      receive();
    }
    return take(received, most);
  }

  private static ByteBuffer take(ByteBuffer from, int most) {
    ByteBuffer part = from.slice(from.position(), Math.min(most, from.remaining()));
    from.position(from.position() + part.remaining());
    return part;
  }

  private void receive() throws IOException {
    flush();
    received.compact();
    try {
      int count = in.read(received.array(), received.position(), received.remaining());
      if (count < 0) {
        throw new IOException("it closed the connection");
      }
      received.position(received.position() + count).flip();
    } catch (IOException e) {
      throw named(e, "");
    }
  }

  /** A socket has no timeout for writes, but closing it ends one. */
  private void flush() throws IOException {
    if (unsent.position() == 0) {
      return;
    }
    CompletableFuture<Boolean> sent = new CompletableFuture<>();
    var _ =
        sent.orTimeout(TIMEOUT_SECONDS, SECONDS)
            .exceptionally(
                _ -> {
                  close();
                  return false;
                });
    try {
      out.write(unsent.array(), 0, unsent.position());
      unsent.clear();
    } catch (IOException e) {
      throw named(sent.isDone() ? new SocketTimeoutException() : e, "");
    } finally {
      sent.complete(true);
    }
  }

  private IOException named(IOException cause, String stage) {
    broken = true;
    String reason =
        switch (cause) {
          case SocketTimeoutException _ -> "no answer in " + TIMEOUT_SECONDS + " s";
          case UnknownHostException _ -> "no such host";
          default -> String.valueOf(cause.getMessage());
        };
    return cause instanceof SSLException && cause.getCause() instanceof CertificateException
        ? refusal(stage + reason)
        : new IOException(address + ": " + stage + reason, cause);
  }
}

package io.shiftcache.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shiftcache.placement.View;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.channels.ByteChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLServerSocket;
import javax.net.ssl.TrustManagerFactory;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What real servers seldom do to TLS. JavaClientTlsTest, in e2e, has the real ones. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class TlsTest {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();
  private static SSLContext context;

  @BeforeAll
  static void makeCertificate(@TempDir Path folder) throws Exception {
    Path file = folder.resolve("keys");
    var keytool = new ProcessBuilder(System.getProperty("java.home") + "/bin/keytool");
    keytool
        .command()
        .addAll(
            List.of(
                "-genkeypair",
                "-keyalg",
                "EC",
                "-dname",
                "CN=cache.test",
                "-storepass",
                "unused",
                "-keystore",
                "" + file));
    assertThat(keytool.start().waitFor()).isZero();
    KeyStore store = KeyStore.getInstance(file.toFile(), "unused".toCharArray());
    var keys = KeyManagerFactory.getInstance("SunX509");
    keys.init(store, "unused".toCharArray());
    var trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(store);
    context = SSLContext.getInstance("TLS");
    context.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
  }

  @ParameterizedTest
  @CsvSource({
    "TLSv1.2,TLS_ECDHE_ECDSA_WITH_AES_256_GCM_SHA384",
    "TLSv1.2,TLS_ECDHE_ECDSA_WITH_CHACHA20_POLY1305_SHA256",
    "TLSv1.3,TLS_AES_256_GCM_SHA384"
  })
  void bytesSurviveASocketThatMovesAFewAtATime(String protocol, String cipher) throws Exception {
    byte[] bytes = new byte[200_000];
    new SplittableRandom(1).nextBytes(bytes);
    try (var server =
            (SSLServerSocket) context.getServerSocketFactory().createServerSocket(0, 1, LOOPBACK);
        var socket = SocketChannel.open(server.getLocalSocketAddress())) {
      server.setEnabledProtocols(new String[] {protocol});
      server.setEnabledCipherSuites(new String[] {cipher});
      var echo = CompletableFuture.runAsync(() -> echo(server, bytes.length));
      socket.configureBlocking(false);
      var tls =
          new TlsTransport(new Trickle(socket, new SplittableRandom(2)), context, "cache.test.", 0);
      ByteBuffer out = ByteBuffer.wrap(bytes);
      ByteBuffer in = ByteBuffer.allocate(bytes.length);
      ByteBuffer piece = ByteBuffer.allocate(1000);

      for (boolean isSent = false; tls.read(piece.clear()) >= 0; Thread.onSpinWait()) {
        in.put(piece.flip());
        isSent = isSent || tls.write(out);
      }

      echo.join();
      assertThat(in.array()).isEqualTo(bytes);
    }
  }

  @Test
  void aServerThatIgnoresTheHandshakeIsNamedAsSuch() throws IOException {
    try (var silent = new ServerSocket(0, 10, LOOPBACK)) {
      var config = ClientConfig.of("127.0.0.1", silent.getLocalPort()).withTls(context);

      assertThatThrownBy(() -> CacheClient.connect(config))
          .isInstanceOf(CacheException.class)
          .hasMessageContaining("the TLS handshake got no answer");
    }
  }

  @Test
  void aContextThatCannotBeUsedIsNamedAsSuch() throws Exception {
    try (var node = new ScriptedNode()) {
      var config = ClientConfig.of("127.0.0.1", node.port()).withTls(SSLContext.getInstance("TLS"));

      assertThatThrownBy(() -> CacheClient.connect(config))
          .isInstanceOf(CacheException.class)
          .hasMessageContainingAll("TLS", "not initialized");
    }
  }

  @Test
  void aSeedKeepsItsNameAndMembersTakeThatOfTheSeedThatAnswered() throws IOException {
    var topology =
        new Topology(
            List.of(
                InetSocketAddress.createUnresolved("down", 1),
                InetSocketAddress.createUnresolved("up", 1)),
            null);
    long now = System.nanoTime();
    Node down = topology.nodeInTurn(0, now);

    topology.offer(topology.nodeInTurn(1, now), View.decode(Views.of("test", 1, 0, 1000)), now);

    assertThat(topology.seedNameOf(down)).isEqualTo("down");
    assertThat(topology.seedNameOf(topology.nodeFor(0, System.nanoTime()))).isEqualTo("up");
  }

  private static void echo(ServerSocket server, int count) {
    try (Socket socket = server.accept()) {
      socket.getOutputStream().write(socket.getInputStream().readNBytes(count));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Cuts every record, those of the handshake too. */
  private record Trickle(SocketChannel socket, SplittableRandom random) implements ByteChannel {
    @Override
    public int read(ByteBuffer into) throws IOException {
      int count = socket.read(someOf(into));
      into.position(into.position() + Math.max(0, count));
      return count;
    }

    @Override
    public int write(ByteBuffer from) throws IOException {
      int count = socket.write(someOf(from));
      from.position(from.position() + count);
      return count;
    }

    @Override
    public boolean isOpen() {
      return socket.isOpen();
    }

    @Override
    public void close() throws IOException {
      socket.close();
    }

    private ByteBuffer someOf(ByteBuffer buffer) {
      return buffer.slice(buffer.position(), Math.min(buffer.remaining(), random.nextInt(60)));
    }
  }
}

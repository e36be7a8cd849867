package io.shiftcache.e2e.clients;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.shiftcache.e2e.fixture.Authority;
import io.shiftcache.e2e.fixture.Authority.KeyFormat;
import io.shiftcache.e2e.fixture.LoneNode;
import io.shiftcache.e2e.fixture.Ports;
import io.shiftcache.e2e.fixture.TextClient;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** However a client leaves, the node lets go of its connection and logs nothing. */
class QuietClosingTest {
  private static final int ROUNDS = 20;

  /** What a client says before it closes without reading. */
  private static final List<String> LAST_WORDS =
      List.of(
          "",
          BinaryRequest.QUIT,
          BinaryRequest.of(0x17, ""),
          BinaryRequest.QUIT.substring(0, 9),
          "quit\r\n",
          "version\r\nquit\r\n",
          "get half",
          "set k 0 0 200000\r\nhalf",
          "get large large large large\r\nquit\r\n",
          "GET / HTTP/1.1\r\n\r\n",
          "watch\r\n",
          "stats conns\r\n",
          "\26\3\1\2\0\1\0\1"); // The beginning of a TLS handshake.

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void closingAbruptlyLogsNothing(boolean nio) throws Exception {
    Authority authority = Authority.create(folder.resolve("ours"));
    Path secret = authority.issue("server", KeyFormat.PKCS8_EC);
    SSLSocketFactory tls = authority.anonymousClient().getSocketFactory();
    int plain = Ports.free();
    int secure = plain + 1;
    Map<String, String> environment =
        Map.of("SHIFTCACHE_JAVA_OPTS", "-Dio.netty.transport.noNative=" + nio);
    try (LoneNode node =
            LoneNode.start(
                plain,
                environment,
                "--tls-dir=" + secret,
                "--tls-clients=off",
                "-l",
                "btls:127.0.0.1:" + secure);
        TextClient client = node.connect()) {
      assertThat(client.set("large", "x".repeat(900_000))).isEqualTo("STORED");
      assertThat(client.ask("refresh_certs")).isEqualTo("OK");

      for (String words : LAST_WORDS) {
        for (int i = 0; i < ROUNDS; i++) {
          for (int port : List.of(plain, secure, node.node().adminPort())) {
            try (Socket socket = connect(port, i)) {
              socket.getOutputStream().write(words.getBytes(ISO_8859_1));
            }
          }
        }
        for (int i = 0; i < 2; i++) {
          try (Socket socket = connect(secure, i)) {
            SSLSocket inner = (SSLSocket) tls.createSocket(socket, "localhost", secure, false);
            inner.startHandshake();
            inner.getOutputStream().write(words.getBytes(ISO_8859_1));
          }
        }
      }

      await().until(() -> client.stat("curr_connections") == 1);
      assertThat(client.stat("log_watchers")).isZero();
      assertThat(client.stat("ssl_handshake_errors"))
          .isGreaterThanOrEqualTo(ROUNDS * (long) LAST_WORDS.size());
      assertThat(node.process().output()).contains("Listening").hasLineCount(1);
    }
  }

  /** In every other round, closing it sends a reset. */
  private static Socket connect(int port, int round) throws IOException {
    Socket socket = new Socket(InetAddress.getLoopbackAddress(), port);
    socket.setTcpNoDelay(true);
    socket.setSoLinger(round % 2 == 1, 0);
    return socket;
  }
}

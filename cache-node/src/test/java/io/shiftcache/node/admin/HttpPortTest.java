package io.shiftcache.node.admin;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.awaitility.Awaitility.await;

import io.shiftcache.node.server.transport.BindAddress;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(120)
class HttpPortTest {
  private static final int KIB = 1024;
  private static final int BUDGET = 64 * KIB;
  private static final String GET = "GET /probe HTTP/1.1\r\n\r\n";
  private static final String SLOW = "GET /slow HTTP/1.1\r\n\r\n";

  private final List<Socket> sockets = new ArrayList<>();
  private final CompletableFuture<String> slowAnswer = new CompletableFuture<>();
  private final AtomicInteger requests = new AtomicInteger();
  private ConnectionLimiter limiter;
  private HttpPort port;

  @AfterEach
  void stop() throws IOException {
    slowAnswer.complete("");
    port.close();
    for (Socket socket : sockets) {
      socket.close();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "GET /pro", "PUT / HTTP/1.1\r\nContent-Length: 9\r\n\r\nabc"})
  void aNewConnectionTakesTheSeatOfAStalledOne(String stall) throws IOException {
    start(1);
    Socket stalled = send(connect(), stall);

    assertThat(ask(connect(), GET)).endsWith("GET /probe 0");
    assertClosed(stalled);
  }

  @Test
  void onlyTheLongestStalledIsClosed() throws IOException {
    start(3);
    Socket regular = connect();
    Socket longest = connect();
    Socket other = connect();
    // Its answer shows that all three are seated.
    ask(other, GET);
    ask(regular, GET);

    assertThat(ask(connect(), GET)).startsWith("HTTP/1.1 200");

    assertClosed(longest);
    assertThat(ask(regular, GET)).startsWith("HTTP/1.1 200");
    assertThat(ask(other, GET)).startsWith("HTTP/1.1 200");
  }

  @Test
  void aClientThatDoesNotReadItsReplyIsStalled() throws IOException {
    start(1);
    Socket deaf = send(connect(), "GET /large HTTP/1.1\r\n\r\n");
    assertThat(deaf.getInputStream().read()).isEqualTo('H');

    assertThat(ask(connect(), GET)).startsWith("HTTP/1.1 200");
  }

  @Test
  void aRequestThatIsBeingAnsweredOutlastsYoungerStalledConnections() throws IOException {
    start(2);
    Socket waiting = send(connect(), SLOW);
    await().until(() -> requests.get() == 1);
    Socket idle = connect();

    assertThat(ask(connect(), GET)).startsWith("HTTP/1.1 200");

    assertClosed(idle);
    slowAnswer.complete("at last");
    assertThat(reply(waiting)).endsWith("at last");
  }

  @Test
  void aSeatIsNotFreeUntilItsHandlerHasReturned() throws IOException {
    start(1);
    Socket waiting = send(connect(), SLOW);
    await().until(() -> requests.get() == 1);

    Socket newcomer = send(connect(), GET);

    assertClosed(waiting);
    await().during(Duration.ofMillis(200)).until(() -> requests.get() == 1);
    slowAnswer.complete("");
    assertThat(reply(newcomer)).startsWith("HTTP/1.1 200");
  }

  @Test
  void aNewBodyTakesTheRoomOfTheLongestStalledOne() throws IOException {
    start(8);
    Socket idle = connect();
    Socket longest = stallBody(32 * KIB);
    Socket other = stallBody(24 * KIB);

    assertThat(ask(connect(), put(40 * KIB) + "x".repeat(40 * KIB))).endsWith(" " + 40 * KIB);

    assertClosed(longest);
    assertThat(limiter.bodyBytes()).isEqualTo(24 * KIB);
    assertThat(ask(other, "x".repeat(40 * KIB))).endsWith(" " + BUDGET);
    assertThat(ask(idle, GET)).startsWith("HTTP/1.1 200");
    assertThat(limiter.bodyBytes()).isZero();
  }

  @Test
  void anOldBodyThatTricklesOnCannotDisplaceANewOne() throws IOException {
    start(8);
    Socket old = stallBody(32 * KIB);
    Socket young = stallBody(32 * KIB);

    send(old, "x".repeat(8 * KIB));

    assertClosed(old);
    assertThat(ask(young, "x".repeat(32 * KIB))).endsWith(" " + BUDGET);
  }

  @Test
  void aStalledConnectionIsClosedInTheEndWithoutACrowd() throws IOException {
    start(new ConnectionLimiter(8, BUDGET, Duration.ofMillis(50)));

    assertClosed(send(connect(), "GET /pro"));
  }

  @ParameterizedTest
  @CsvSource({
    "400, get key|",
    "400, GET /% HTTP/1.1||",
    "400, GET / HTTP/1.1|no colon||",
    "400, PUT / HTTP/1.1|Content-Length: -1||",
    "400, PUT / HTTP/1.1|Content-Length: 1|Content-Length: 2||xx",
    "411, PUT / HTTP/1.1|Transfer-Encoding: chunked||0||",
    "413, PUT / HTTP/1.1|Content-Length: 65537||",
    "431, GET / HTTP/1.1|Long: PADDING||",
    "431, GET /PADDING HTTP/1.1||",
    "431, GET / HTTP/1.1|MANY|",
    "400, GET / HTTP/2.0||",
    "200, GET / HTTP/1.0||",
    "200, GET / HTTP/1.1|connection: Close||"
  })
  void aBadOrLastRequestIsAnsweredAndEndsItsConnection(int status, String request)
      throws IOException {
    start(1);
    Socket socket = connect();
    String whole =
        request.replace("MANY", "a:|".repeat(101)).replace("PADDING", "x".repeat(16 * KIB));

    assertThat(ask(socket, whole.replace("|", "\r\n")))
        .startsWith("HTTP/1.1 " + status)
        .contains("Connection: close");
    assertClosed(socket);
  }

  @Test
  void aConnectionStaysInStepThroughEveryKindOfReply() throws IOException {
    start(1);
    Socket socket = connect();

    send(socket, "PUT / HTTP/1.1\r\nExpect: 100-continue\r\nContent-Length: 2\r\n\r\n");
    assertThat(head(socket)).startsWith("HTTP/1.1 100");
    send(socket, "abHEAD / HTTP/1.1\r\n\r\nGET /broken HTTP/1.1\r\n\r\n" + GET);

    assertThat(reply(socket)).endsWith("PUT / 2");
    assertThat(head(socket)).startsWith("HTTP/1.1 200");
    assertThat(reply(socket)).startsWith("HTTP/1.1 500");
    assertThat(reply(socket)).endsWith("GET /probe 0");
  }

  @Test
  void pipelinedRequestsAreAllAnsweredInOrderAfterTheClientHasFinished() throws IOException {
    start(1);
    Socket socket = connect();
    StringBuilder all = new StringBuilder();
    for (int i = 0; i < 500; i++) {
      all.append("GET /").append(i).append(" HTTP/1.1\r\nHost: node\r\n\r\n");
    }

    send(socket, all.toString()).shutdownOutput();

    for (int i = 0; i < 500; i++) {
      assertThat(reply(socket)).endsWith("GET /" + i + " 0");
    }
    assertClosed(socket);
  }

  @Test
  void aClientThatDoesNotReadIsNeitherReadNorAnsweredFurther() throws IOException {
    start(1);
    ByteBuffer flood =
        ByteBuffer.wrap("GET /large HTTP/1.1\r\n\r\n".repeat(10_000).getBytes(US_ASCII));
    try (SocketChannel deaf =
        SocketChannel.open(
            new InetSocketAddress(InetAddress.getLoopbackAddress(), port.number()))) {
      deaf.configureBlocking(false);

      await()
          .pollInterval(Duration.ofMillis(5))
          .during(Duration.ofMillis(300))
          .until(
              () ->
                  deaf.write(flood.hasRemaining() ? flood : flood.rewind()) == 0
                      && requests.get() > 0);

      assertThat(requests).hasValue(1);
    }
  }

  @Test
  void aBodyWaitsForTheRoomOfOneThatIsBeingAnswered() throws IOException {
    start(8);
    String full = put(BUDGET) + "x".repeat(BUDGET);
    Socket answered = send(connect(), full.replace("PUT /", "PUT /slow"));
    await().until(() -> requests.get() == 1);

    Socket waiting = send(connect(), full);

    await()
        .during(Duration.ofMillis(200))
        .until(() -> requests.get() == 1 && limiter.bodyBytes() == BUDGET);
    slowAnswer.complete("at last");
    assertThat(reply(answered)).endsWith("at last");
    assertThat(reply(waiting)).endsWith(" " + BUDGET);
  }

  @Test
  void aClientThatLeavesInMidBodyFreesItsRoom() throws IOException {
    start(8);

    stallBody(KIB).close();

    await().until(() -> limiter.bodyBytes() == 0);
    assertThat(requests).hasValue(0);
  }

  @ParameterizedTest
  @ValueSource(strings = {"/healthz", "/readyz"})
  void slowScrapesAndRequestsDoNotHoldUpAProbe(String probe) throws IOException {
    start(32);
    for (int i = 0; i < 8; i++) {
      send(connect(), "GET /metrics HTTP/1.1\r\n\r\n");
      send(connect(), SLOW);
    }
    await().until(() -> requests.get() == 3);

    assertThat(ask(connect(), "GET " + probe + " HTTP/1.1\r\n\r\n")).startsWith("HTTP/1.1 200");
    assertThat(requests).hasValue(4);
  }

  @Test
  void aPortInUseIsReportedInOneLine() throws IOException {
    start(1);
    InetSocketAddress taken =
        new InetSocketAddress(InetAddress.getLoopbackAddress(), port.number());

    assertThatIOException()
        .isThrownBy(() -> new HttpPort(new BindAddress(taken, false), limiter))
        .withMessageMatching("cannot listen on admin port " + port.number() + " of .*: .+");
  }

  private void start(int connections) throws IOException {
    start(new ConnectionLimiter(connections, BUDGET, Duration.ofHours(1)));
  }

  private void start(ConnectionLimiter limits) throws IOException {
    limiter = limits;
    port = new HttpPort(BindAddress.of(InetAddress.getLoopbackAddress(), 0), limits);
    port.start(this::answer);
  }

  private Response answer(Request request) {
    requests.incrementAndGet();
    return switch (request.target().getPath()) {
      case "/slow", "/metrics" -> Response.text(200, slowAnswer.join());
      case "/large" -> Response.binary(new byte[16 << 20]);
      case "/broken" -> throw new IllegalStateException("broken on purpose");
      default ->
          Response.text(
              200, request.method() + " " + request.target() + " " + request.body().length);
    };
  }

  private Socket connect() throws IOException {
    Socket socket = new Socket(InetAddress.getLoopbackAddress(), port.number());
    sockets.add(socket);
    socket.setSoTimeout(30_000);
    return socket;
  }

  /** Announces a body as large as the budget, and sends only this much of it. */
  private Socket stallBody(int bytes) throws IOException {
    int before = limiter.bodyBytes();
    Socket socket = send(connect(), put(BUDGET) + "x".repeat(bytes));
    await().until(() -> limiter.bodyBytes() == before + bytes);
    return socket;
  }

  private static String put(int length) {
    return "PUT / HTTP/1.1\r\nContent-Length: " + length + "\r\n\r\n";
  }

  private static Socket send(Socket socket, String text) throws IOException {
    socket.getOutputStream().write(text.getBytes(US_ASCII));
    return socket;
  }

  private static String ask(Socket socket, String request) throws IOException {
    return reply(send(socket, request));
  }

  private static String reply(Socket socket) throws IOException {
    String head = head(socket);
    int length = Integer.parseInt(head.replaceAll("(?s).*Content-Length: (\\d+).*", "$1"));
    return head + new String(socket.getInputStream().readNBytes(length), US_ASCII);
  }

  private static String head(Socket socket) throws IOException {
    InputStream in = socket.getInputStream();
    StringBuilder head = new StringBuilder();
    while (head.indexOf("\r\n\r\n") < 0) {
      int next = in.read();
      assertThat(next).as("the byte after '%s'", head).isNotNegative();
      head.append((char) next);
    }
    return head.toString();
  }

  private static void assertClosed(Socket socket) throws IOException {
    try {
      assertThat(socket.getInputStream().read()).isEqualTo(-1);
    } catch (SocketException e) {
      // That is how a close shows when some of the request was still unread.
      assertThat(e).hasMessageContaining("reset");
    }
  }
}

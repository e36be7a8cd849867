package io.shiftcache.operator.autoscale.control;

import static io.shiftcache.operator.autoscale.decision.Estimate.NOT_ASKED;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import io.shiftcache.operator.autoscale.decision.Load;
import io.shiftcache.operator.autoscale.decision.Observation;
import io.shiftcache.operator.autoscale.decision.Policy;
import io.shiftcache.operator.autoscale.decision.Reason;
import io.shiftcache.operator.autoscale.decision.Unusable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The ways a server can misbehave. The Kubernetes tests put the queries to a real Prometheus. */
class PrometheusTest {
  private static final InetSocketAddress LOOPBACK =
      new InetSocketAddress(InetAddress.ofLiteral("127.0.0.1"), 0);
  private static final Policy POLICY =
      new Policy(
          new Policy.Limits(1, 4, 1, 1),
          new Policy.Targets(
              0.7,
              OptionalDouble.empty(),
              OptionalDouble.empty(),
              OptionalDouble.empty(),
              OptionalDouble.empty(),
              0.1),
          1,
          Duration.ofMinutes(2),
          Duration.ZERO);
  private static final String ANSWER =
      """
      {"status": "success", "warnings": [], "data": {"resultType": "vector", "result": [
        {"metric": {"pod": "c-0", "signal": "SAMPLE_AGE"}, "value": [1, "3"]},
        {"metric": {"pod": "c-0", "signal": "USABLE_CORES"}, "value": [1, "2"]},
        {"metric": {"pod": "c-0", "signal": "BUSY_CORES"}, "value": [1, "0.5"]},
        {"metric": {"pod": "c-0", "signal": "MEMORY_LIMIT"}, "value": [1, "1e+3"]},
        {"metric": {"pod": "c-0", "signal": "WORKING_SET"}, "value": [1, "100"]}]}}
      """;
  private static final Load LOAD = new Load(0.25, 0, 0, 0, 0.1, NOT_ASKED);

  @TempDir Path folder;
  private final List<String> requests = new CopyOnWriteArrayList<>();
  private HttpServer server;
  private Optional<Path> token = Optional.empty();
  private Optional<Path> basicAuth = Optional.empty();
  private Optional<Path> authority = Optional.empty();
  private Duration timeout = Duration.ofSeconds(30);

  @AfterEach
  void stop() {
    if (server != null) {
      server.stop(0);
    }
  }

  @Test
  void sendsTheTenantAndTheCurrentTokenBelowThePathPrefix() throws IOException {
    serve(200, ANSWER);
    token = Optional.of(Files.writeString(folder.resolve("token"), "first\n"));
    try (var prometheus = connect()) {
      assertThat(new LoadQuery("n", "c", 1, POLICY).ask(prometheus)).isEqualTo(LOAD);
      Files.writeString(token.get(), "second");
      assertThat(new LoadQuery("n", "c", 1, POLICY).ask(prometheus)).isEqualTo(LOAD);
    }
    assertThat(requests)
        .containsExactly(
            "/prefix/api/v1/query team Bearer first", "/prefix/api/v1/query team Bearer second");
  }

  @Test
  void sendsAUserAndAPassword() throws IOException {
    serve(200, ANSWER);
    Files.writeString(folder.resolve("username"), "Aladdin");
    Files.writeString(folder.resolve("password"), "open sesame\r\n");
    basicAuth = Optional.of(folder);

    assertThat(ask()).isEqualTo(LOAD);
    assertThat(requests.getFirst()).endsWith(" Basic QWxhZGRpbjpvcGVuIHNlc2FtZQ==");
  }

  @ParameterizedTest
  @ValueSource(strings = {"cluster=eu", "[]", "{\"a\": 1}", "{\"a=\\\"\\\",b\": \"c\"}"})
  void refusesLabelsThatAreNoLabels(String labels) {
    var environment = Map.of("PROMETHEUS_URL", "http://localhost", "PROMETHEUS_LABELS", labels);

    assertThatThrownBy(() -> PrometheusSettings.from(environment))
        .hasMessageStartingWith("PROMETHEUS_LABELS must be");
  }

  @Test
  void doesNotQuoteABrokenToken() throws IOException {
    serve(200, ANSWER);
    token = Optional.of(Files.writeString(folder.resolve("token"), "hunter\n2"));
    assertThat(failure()).contains("no usable token").doesNotContain("hunter");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      422 | {"status": "error", "error": "too\\nmany samples"} | HTTP 422: too many samples
      502 | <html>Bad gateway</html> | HTTP 502
      307 | moved | HTTP 307
      200 | <html>Sign in</html> | the answer is not a query result
      200 | {"status": "success", "data": {"resultType": "matrix"}} | the answer is not a query result
      """)
  void namesWhatWentWrong(int status, String body, String message) throws IOException {
    serve(status, body);
    assertThat(failure()).isEqualTo("the query to Prometheus failed: " + message);
    assertThat(requests).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"NaN", "+Inf", "many"})
  void doesNotTakeOtherValuesForNumbers(String value) throws IOException {
    serve(200, ANSWER.replace("0.5", value));
    assertThat(ask()).hasFieldOrPropertyWithValue("reason", Reason.INVALID_METRICS);
  }

  @Test
  void aWarningMakesTheAnswerPartial() throws IOException {
    serve(200, ANSWER.replace("[]", "[\"a store is down\"]"));
    assertThat(ask())
        .isEqualTo(new Unusable(Reason.PARTIAL_METRICS, "Prometheus warns: a store is down"));
  }

  @Test
  void refusesAnOversizedAnswer() throws IOException {
    serve(200, ANSWER + " ".repeat(Prometheus.MAX_ANSWER_BYTES));
    assertThat(failure()).contains("exceeds capacity");
  }

  @Test
  void givesUpOnAStalledBody() throws IOException {
    serve(HttpServer.create(LOOPBACK, 0), exchange -> exchange.sendResponseHeaders(200, 100));
    timeout = Duration.ofMillis(300);
    assertThat(failure()).endsWith("no answer in 300 ms");
  }

  @Test
  void trustsAPrivateAuthorityOnlyWhenGivenIt() throws Exception {
    KeyStore keys = selfSigned();
    var managers = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    managers.init(keys, "password".toCharArray());
    var tls = SSLContext.getInstance("TLS");
    tls.init(managers.getKeyManagers(), null, null);
    var https = HttpsServer.create(LOOPBACK, 0);
    https.setHttpsConfigurator(new HttpsConfigurator(tls));
    serve(https, exchange -> reply(exchange, 200, ANSWER));

    assertThat(failure()).contains("SSLHandshakeException");
    String certificate =
        Base64.getMimeEncoder().encodeToString(keys.getCertificate("mykey").getEncoded());
    authority =
        Optional.of(
            Files.writeString(
                folder.resolve("ca.crt"),
                "-----BEGIN CERTIFICATE-----\n" + certificate + "\n-----END CERTIFICATE-----\n"));
    assertThat(ask()).isEqualTo(LOAD);
  }

  @Test
  void namesStayTextInTheQuery() {
    assertThat(new LoadQuery("a\"b", "c.d\"}", 1, POLICY).expression(Map.of("cluster", "e\"u")))
        .contains("{namespace=\"a\\\"b\", pod=~\"c\\\\.d\\\"\\\\}-[0-9]+\", cluster=\"e\\\"u\"}");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "localhost:9090",
        "ftp://localhost",
        "http://me:secret@localhost",
        "http://localhost?a",
        "http://local host"
      })
  void rejectsABadUrlWithoutQuotingIt(String url) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> PrometheusSettings.from(Map.of("PROMETHEUS_URL", url)))
        .withMessageStartingWith("PROMETHEUS_URL")
        .withMessageNotContaining("local");
  }

  private KeyStore selfSigned() throws Exception {
    Path file = folder.resolve("keys.p12");
    var keytool =
        new ProcessBuilder(
            System.getProperty("java.home") + "/bin/keytool",
            "-genkeypair",
            "-keyalg",
            "EC",
            "-dname",
            "CN=test",
            "-ext",
            "san=ip:127.0.0.1",
            "-storepass",
            "password",
            "-keystore",
            file.toString());
    assertThat(keytool.start().waitFor()).isZero();
    return KeyStore.getInstance(file.toFile(), "password".toCharArray());
  }

  private void serve(int status, String body) throws IOException {
    serve(HttpServer.create(LOOPBACK, 0), exchange -> reply(exchange, status, body));
  }

  private void serve(HttpServer created, HttpHandler handler) {
    server = created;
    server.createContext("/", handler);
    server.start();
  }

  private void reply(HttpExchange exchange, int status, String body) throws IOException {
    try (exchange) {
      var headers = exchange.getRequestHeaders();
      requests.add(
          exchange.getRequestURI()
              + " "
              + headers.getFirst("X-Scope-OrgID")
              + " "
              + headers.getFirst("Authorization"));
      exchange.getRequestBody().readAllBytes();
      exchange.getResponseHeaders().add("Location", "/elsewhere");
      exchange.sendResponseHeaders(status, 0);
      exchange.getResponseBody().write(body.getBytes(UTF_8));
    }
  }

  private Prometheus connect() {
    String scheme = server instanceof HttpsServer ? "https" : "http";
    var url = URI.create(scheme + "://127.0.0.1:" + server.getAddress().getPort() + "/prefix/");
    return new Prometheus(
        new PrometheusSettings(
            url, token, basicAuth, authority, Optional.of("team"), Map.of(), timeout));
  }

  private Observation ask() {
    try (var prometheus = connect()) {
      return new LoadQuery("n", "c", 1, POLICY).ask(prometheus);
    }
  }

  private String failure() {
    var unusable = (Unusable) ask();
    assertThat(unusable.reason()).isEqualTo(Reason.QUERY_FAILED);
    return unusable.message();
  }
}

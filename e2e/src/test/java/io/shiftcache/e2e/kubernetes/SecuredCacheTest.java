package io.shiftcache.e2e.kubernetes;

import static io.shiftcache.e2e.kubernetes.fixture.Installation.APPS;
import static io.shiftcache.e2e.kubernetes.fixture.Kubectl.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.shiftcache.e2e.fixture.Child;
import io.shiftcache.e2e.fixture.TextClient;
import io.shiftcache.e2e.kubernetes.fixture.Cache;
import io.shiftcache.e2e.kubernetes.fixture.Faults;
import io.shiftcache.e2e.kubernetes.fixture.Faults.Fault;
import io.shiftcache.e2e.kubernetes.fixture.Installation;
import io.shiftcache.e2e.kubernetes.fixture.Plugin;
import io.shiftcache.placement.HitRatioCurve;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.CertificateFactory;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

/** A cache with logins and TLS, and the kubectl plugin on it, with the Roles from its page. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class SecuredCacheTest {
  private static final String PASSWORD = "correct-horse";
  private static final Pattern FORWARDING = Pattern.compile("Forwarding from 127.0.0.1:(\\d+)");
  private static final List<String> KEYS =
      IntStream.range(0, 20).mapToObj(i -> "key-" + i).toList();
  private static final String ODD_KEY = "odd\033[2J;$(x)%/?\\";
  private static final String ODD_KEY_SHOWN = "odd\\x1b[2J;$(x)%/?\\x5c";

  private static final Cache cache = new Cache(APPS, "tokens");
  private static final Cache mutual = new Cache(APPS, "mutual");
  private static Path certificate;
  private static String whyWithoutSecrets;
  private static Plugin looker;
  private static Plugin connector;
  private static Plugin keyholder;

  @BeforeAll
  static void start(@TempDir Path folder) throws IOException {
    Installation.ensure();
    APPS.run("delete", "secret", "tokens-users", "tokens-tls", "--ignore-not-found");
    APPS.apply(Files.readString(Path.of("../examples/secured.yaml")));
    APPS.apply(
        Files.readString(Path.of("../docs/kubectl.md"))
            .replaceFirst("(?s).*```yaml\n(.*?)```.*", "$1"));
    Plugin plugin = Plugin.install(folder);
    looker = plugin.withRoles("look");
    whyWithoutSecrets =
        eventually().until(() -> looker.run("why", "tokens"), it -> it.contains("cannot start"));
    certificate = createSecrets(folder);
    Cache.apply(
        mutual.name(),
        "{replicas: 1, memory: 16Mi, tls: {secretName: tokens-tls, clients: mutual}}");
    connector = plugin.withRoles("look", "connect");
    keyholder = plugin.withRoles("look", "connect", "secrets");
    cache.awaitSteady();
  }

  @AfterAll
  static void stop() throws IOException {
    APPS.run("delete", mutual.id(), "--ignore-not-found");
    cache.close();
    mutual.close();
  }

  @Test
  @Order(1)
  void secretsReachThePodsAndNoLogOrStatus() throws Exception {
    try (Child first = forward("pod/tokens-0");
        Child second = forward("pod/tokens-1");
        TextClient writer = connect(first, certificate);
        TextClient reader = connect(second, certificate);
        TextClient stranger = connect(second, certificate)) {
      assertThat(stranger.ask("get key-0")).startsWith("CLIENT_ERROR");
      assertThat(writer.set("auth", "app " + PASSWORD)).isEqualTo("STORED");
      assertThat(reader.set("auth", "app " + PASSWORD)).isEqualTo("STORED");
      for (String key : KEYS) {
        assertThat(writer.set(key, "value-" + key)).isEqualTo("STORED");
        assertThat(reader.get(key)).isEqualTo("value-" + key);
      }
    }

    String admin = "/api/v1/namespaces/" + APPS.namespace() + "/pods/tokens-0:9150/proxy";
    assertThat(APPS.run("get", "--raw", admin + "/metrics")).contains("shiftcache_items");
    assertThat(APPS.attempt("get", "--raw", admin + "/v1/view").status()).isNotZero();

    String encodedKey = APPS.get("secret/tokens-peer-key", "{.data.key}");
    assertThat(cache.logs() + Installation.operatorLogs() + APPS.run("describe", cache.id()))
        .doesNotContain(
            PASSWORD,
            "PRIVATE KEY",
            encodedKey,
            new String(Base64.getDecoder().decode(encodedKey), UTF_8));
  }

  @Test
  @Order(2)
  void whyNamesTheMissingSecretAndTheNextStep() {
    assertThat(whyWithoutSecrets)
        .contains("tokens is not Ready", "Next: Create that Secret")
        .containsPattern("secret \"tokens-(users|tls)\" not found");
  }

  @Test
  @Order(3)
  void statusHotKeysAndLocateAgreeOnABusyKey() throws Exception {
    String status;
    String hotKeys;
    try (Child tunnel = forward("pod/tokens-0");
        TextClient client = connect(tunnel, certificate)) {
      client.set("auth", "app " + PASSWORD);
      client.set(ODD_KEY, "value");
      client.get(Collections.nCopies(HitRatioCurve.MIN_READS * 2, ODD_KEY));
      status = whileReading(client, connector, "status", "tokens", "-o", "json");
      hotKeys = whileReading(client, keyholder, "hot-keys", "tokens");
    }

    JsonNode figures = new ObjectMapper().readTree(status);
    assertThat(figures.path("pods").findValuesAsText("machine")).isEqualTo(cache.machines());
    assertThat(figures.path("pods").findValuesAsText("slots")).containsExactly("32768", "32768");
    assertThat(figures.at("/total/items").asInt()).isEqualTo(KEYS.size() + 1);
    assertThat(figures.at("/total/memoryBytes").asLong()).isEqualTo(512 << 20);
    assertThat(figures.at("/pods/0/hitRatio").asDouble()).isEqualTo(1);
    assertThat(figures.at("/pods/0/requestsPerSecond").asDouble()).isPositive();
    assertThat(figures.at("/pods/1/requestsPerSecond").asDouble()).isZero();
    assertThat(figures.at("/advice/verdict").asText()).as(status).isEqualTo("shrink");

    JsonNode location = looker.json("locate", ODD_KEY_SHOWN, "tokens");
    assertThat(location.path("key").asText()).isEqualTo(ODD_KEY_SHOWN);
    assertThat(hotKeys.lines().filter(line -> line.endsWith(ODD_KEY_SHOWN)))
        .as(hotKeys)
        .hasSize(2)
        .allMatch(line -> line.contains(" " + location.at("/holders/0/pod").asText() + " "));
  }

  @Test
  @Order(4)
  void keysLogsInAndListsEveryPod() {
    assertThat(keyholder.run("keys", "tokens").lines())
        .containsAll(KEYS)
        .contains(ODD_KEY_SHOWN)
        .hasSize(KEYS.size() + 1);
  }

  @Test
  @Order(5)
  void aMissingRightIsNamed() {
    assertThat(looker.failure("status", "tokens"))
        .contains("tokens-1", "32768", "you need the right to create pods/portforward");
    assertThat(connector.failure("hot-keys", "tokens"))
        .contains("you need the right to get secrets named tokens-peer-key");
    assertThat(looker.failure("restart", "tokens")).contains("you need the right to patch");
  }

  @Test
  @Order(6)
  void keysShowsACertificateWhereOneIsWanted() {
    mutual.awaitSteady();

    assertThat(keyholder.run("keys", mutual.name())).isEmpty();
  }

  @Test
  @Order(7)
  @Tag(Faults.OWN_CLUSTER)
  void aFrozenPodIsNamedAndTheOtherIsStillShown() {
    try (Fault _ = Faults.freeze(Faults.processOf(cache, 1));
        Child hotKeys = keyholder.start("hot-keys", "tokens")) {
      assertThat(connector.run("status", "tokens"))
          .containsPattern("tokens-0 .* 256 MiB")
          .contains("No figures from tokens-1: it did not answer");
      Child.Result ranked = hotKeys.awaitExit();
      assertThat(ranked.status()).isOne();
      assertThat(ranked.output()).contains("tokens-1 is left out").doesNotContain("error:");
    }
  }

  /** Last, as it leaves a rollout under way. {@link PlannedChangeTest} follows one to its end. */
  @Test
  @Order(8)
  void restartNeedsOnlyItsRoleAndRefusesAPausedCache() {
    Plugin restarter = looker.withRoles("look", "restart");
    cache.patch("paused: true");
    assertThat(restarter.failure("restart", "tokens")).contains("tokens is paused");
    assertThat(cache.get("{.spec.podTemplate}")).isEmpty();

    cache.patch("paused: false");
    restarter.run("restart", "tokens", "--wait=false");
    assertThat(cache.get("{.spec.podTemplate}")).contains("restartedAt");
  }

  private static String whileReading(TextClient client, Plugin plugin, String... arguments) {
    Child command = plugin.start(arguments);
    command.awaitThat(
        () -> !client.get(Collections.nCopies(1000, ODD_KEY)).isEmpty() && !command.isAlive());
    return Plugin.outputOf(command, 0);
  }

  private static Path createSecrets(Path folder) {
    Path certificate = folder.resolve("tls.crt");
    Path key = folder.resolve("tls.key");
    Child.Result made =
        Child.run(
            "openssl",
            "req",
            "-x509",
            "-newkey",
            "rsa:2048",
            "-nodes",
            "-subj",
            "/CN=tokens",
            "-keyout",
            key.toString(),
            "-out",
            certificate.toString());
    assertThat(made.status()).as(made.output()).isZero();
    APPS.run("create", "secret", "generic", "tokens-users", "--from-literal=users=app:" + PASSWORD);
    APPS.run(
        "create",
        "secret",
        "generic",
        "tokens-tls",
        "--from-file=" + certificate,
        "--from-file=" + key,
        "--from-file=ca.crt=" + certificate);
    return certificate;
  }

  private static Child forward(String pod) {
    Child child = APPS.start("kubectl", "port-forward", "--address=127.0.0.1", pod, ":11211");
    child.awaitThat(() -> FORWARDING.matcher(child.output()).find());
    return child;
  }

  private static TextClient connect(Child forward, Path certificate)
      throws IOException, GeneralSecurityException {
    Matcher port = FORWARDING.matcher(forward.output());
    assertThat(port.find()).isTrue();
    KeyStore trusted = KeyStore.getInstance("PKCS12");
    trusted.load(null, null);
    try (InputStream pem = Files.newInputStream(certificate)) {
      trusted.setCertificateEntry(
          "ca", CertificateFactory.getInstance("X.509").generateCertificate(pem));
    }
    TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(trusted);
    SSLContext tls = SSLContext.getInstance("TLS");
    tls.init(null, trust.getTrustManagers(), null);
    return new TextClient(
        tls.getSocketFactory()
            .createSocket(InetAddress.getLoopbackAddress(), Integer.parseInt(port.group(1))));
  }
}

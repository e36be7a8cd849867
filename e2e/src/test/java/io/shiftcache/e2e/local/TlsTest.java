package io.shiftcache.e2e.local;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import io.shiftcache.e2e.fixture.Authority;
import io.shiftcache.e2e.fixture.Authority.KeyFormat;
import io.shiftcache.e2e.fixture.Child;
import io.shiftcache.e2e.fixture.Launcher;
import io.shiftcache.e2e.fixture.LocalCluster;
import io.shiftcache.e2e.fixture.LoneNode;
import io.shiftcache.e2e.fixture.TextClient;
import java.io.IOException;
import java.net.InetAddress;
import java.net.SocketTimeoutException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TlsTest {
  @TempDir Path folder;

  private Authority ours;

  @BeforeEach
  void createAuthority() throws IOException {
    ours = Authority.create(folder.resolve("ours"));
  }

  @Test
  void mutualTlsAdmitsOnlyOurClientsAndPeers() throws Exception {
    Path server = ours.issue("server", KeyFormat.SEC1_EC);
    SSLContext member = ours.client(ours.issue("member", KeyFormat.PKCS8_EC));
    // It has our authority's name, or the client would not even offer the certificate.
    Authority impostor = Authority.create(folder.resolve("other/ours"));
    SSLContext stranger = ours.client(impostor.issue("stranger", KeyFormat.PKCS8_EC));
    String flags = "-t 2 --churn 20ms --tls-clients mutual --tls-peers --tls-dir ";
    try (LocalCluster cluster = LocalCluster.start(2, (flags + server).split(" ", -1));
        TextClient first = connect(member, cluster.port(0));
        TextClient second = connect(member, cluster.port(1))) {
      for (int i = 0; i < 40; i++) {
        String value = (i + " ").repeat(i * i * 100);
        assertThat(first.set("key" + i, value)).isEqualTo("STORED");
        assertThat(value.equals(second.get("key" + i))).isTrue();
      }
      assertThat(first.stat("forwarded")).isPositive();

      for (int port : new int[] {cluster.port(0), cluster.node(0).peerPort()}) {
        assertRefused(ours.anonymousClient(), port);
        assertRefused(stranger, port);
        try (TextClient plain = new TextClient(port)) {
          plain.send("version\r\n");
          assertThat(plain.readToEnd()).doesNotContain("VERSION");
        }
      }
      assertThat(cluster.process().output()).doesNotContain("ERROR");
    }
  }

  @Test
  void aRotationReachesNewConnectionsAndABrokenOneIsIgnored() throws Exception {
    Path mounted = folder.resolve("mounted");
    Authority.rotate(mounted, ours.issue("first", KeyFormat.PKCS1_RSA));
    Path users = Files.writeString(folder.resolve("users"), "ann:secret\r\n");
    try (LoneNode node = LoneNode.start("--tls-dir", "" + mounted, "-Y", "" + users);
        TextClient early = connect(ours.anonymousClient(), node.port())) {
      assertThat(early.ask("get k")).startsWith("CLIENT_ERROR");
      assertThat(early.set("login", "ann secret")).isEqualTo("STORED");
      assertThat(nameShownBy(node)).isEqualTo("CN=first");

      Authority.rotate(mounted, ours.issue("second", KeyFormat.PKCS8_EC));
      node.process().awaitThat(() -> nameShownBy(node).equals("CN=second"));
      Authority.rotate(mounted, withWrongKey());
      node.process().awaitThat(() -> node.process().output().contains("Keeping the old"));

      assertThat(nameShownBy(node)).isEqualTo("CN=second");
      assertThat(early.set("k", "v")).isEqualTo("STORED");
    }
  }

  @Test
  void memcachedsFlagsServeTlsAsAsked() throws Exception {
    Path mounted = folder.resolve("mounted");
    Authority.rotate(mounted, ours.issue("first", KeyFormat.PKCS8_EC));
    SSLContext member = ours.client(ours.issue("member", KeyFormat.PKCS8_EC));
    Authority impostor = Authority.create(folder.resolve("other/ours"));
    SSLContext stranger = ours.client(impostor.issue("stranger", KeyFormat.PKCS8_EC));
    String files =
        "ssl_chain_cert=@/tls.crt,ssl_key=@/tls.key,ssl_ca_cert=@/ca.crt"
            .replace("@", "" + mounted);
    try (LoneNode node =
            LoneNode.start("-Z", "-o", files + ",ssl_verify_mode=1,ssl_min_version=3");
        TextClient known = connect(member, node.port());
        TextClient old = connect(member, node.port())) {
      ((SSLSocket) old.socket()).setEnabledProtocols(new String[] {"TLSv1.2"});
      assertThatIOException()
          .isThrownBy(((SSLSocket) old.socket())::startHandshake)
          .withMessageContaining("protocol_version");
      assertThat(known.set("k", "v")).isEqualTo("STORED");
      assertThat(nameShownBy(node)).isEqualTo("CN=first");
      assertRefused(stranger, node.port());

      Authority.rotate(mounted, ours.issue("second", KeyFormat.PKCS8_EC));
      assertThat(known.ask("refresh_certs")).startsWith("OK");
      node.process().awaitThat(() -> nameShownBy(node).equals("CN=second"));
      assertThat(known.get("k")).isEqualTo("v");
    }
  }

  @Test
  void unusableFilesGetOneLine() throws IOException {
    Child.Result wrongKey = Launcher.run("node", "--tls-dir", "" + withWrongKey());
    Child.Result noFiles = Launcher.run("node", "--tls-dir", "" + folder);

    assertThat(wrongKey.output()).contains("tls.key is not the key of tls.crt").hasLineCount(1);
    assertThat(noFiles.output()).contains("cannot read", "tls.crt").hasLineCount(1);
  }

  private Path withWrongKey() throws IOException {
    Path secret = ours.issue("broken", KeyFormat.PKCS8_EC);
    Files.copy(
        ours.folder().resolve("tls.key"),
        secret.resolve("tls.key"),
        StandardCopyOption.REPLACE_EXISTING);
    return secret;
  }

  private String nameShownBy(LoneNode node) throws Exception {
    try (TextClient client = connect(ours.anonymousClient(), node.port())) {
      return ((SSLSocket) client.socket()).getSession().getPeerPrincipal().getName();
    }
  }

  /** In TLS 1.3 a client learns of the refusal only when it reads, and an orderly close is none. */
  private static void assertRefused(SSLContext context, int port) {
    assertThatIOException()
        .isThrownBy(
            () -> {
              try (TextClient client = connect(context, port)) {
                client.readToEnd();
              }
            })
        .isNotInstanceOf(SocketTimeoutException.class);
  }

  private static TextClient connect(SSLContext context, int port) throws IOException {
    return new TextClient(
        context.getSocketFactory().createSocket(InetAddress.getLoopbackAddress(), port));
  }
}

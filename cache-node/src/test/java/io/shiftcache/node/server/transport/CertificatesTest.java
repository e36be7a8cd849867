package io.shiftcache.node.server.transport;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.SslHandler;
import io.shiftcache.node.server.transport.TlsFiles.KeyFormat;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CertificatesTest {
  private static final String SELF_SIGN =
      "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=node"
          + " -keyout tls.key -out tls.crt";

  @TempDir static Path folder;

  @BeforeAll
  static void selfSign() throws Exception {
    run(SELF_SIGN);
    Files.copy(folder.resolve("tls.crt"), folder.resolve("ca.crt"));
  }

  @Test
  void ciphersAndVersionsAreTheJdksOnBothSides() throws Exception {
    var certificates = new Certificates(TlsFiles.in(folder, true), TlsPolicy.JDK_DEFAULTS);

    for (SslHandler handler :
        List.of(
            certificates.forAccepting(ClientAuth.NONE),
            certificates.forAccepting(ClientAuth.REQUIRE),
            certificates.forConnecting())) {
      SSLEngine ours = handler.engine();
      SSLEngine jdks = SSLContext.getDefault().createSSLEngine();
      jdks.setUseClientMode(ours.getUseClientMode());

      assertThat(ours.getEnabledCipherSuites()).containsExactly(jdks.getEnabledCipherSuites());
      assertThat(ours.getEnabledProtocols()).containsExactly(jdks.getEnabledProtocols());
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "HIGH:!aNULL:!MD5:!RSA:@STRENGTH",
        "ECDHE-RSA-AES128-GCM-SHA256:DHE-RSA-AES256-SHA256:AES256-SHA",
        "EECDH+AESGCM:EDH+CHACHA20:!AES128",
        "DEFAULT:!SHA1:!SHA256:-kDHE:+aRSA",
        "ALL:-AES:AES256+aECDSA:!SHA384",
        "!SSLv3:!TLSv1.2:ALL",
        "DH:ECDSA:!CBC"
      })
  void aCipherListChoosesWhatOpenSslDoes(String list) throws Exception {
    List<String> theirs =
        run("openssl ciphers -stdname " + list).lines().map(it -> it.split(" ", 2)[0]).toList();
    List<String> expected =
        Stream.of(accepting(TlsPolicy.JDK_DEFAULTS).getEnabledCipherSuites())
            .filter(it -> theirs.contains(it) && !it.contains("_DSS_"))
            .toList();

    assertThat(accepting(new TlsPolicy(null, new CipherList(list))).getEnabledCipherSuites())
        .containsExactlyElementsOf(expected);
  }

  @Test
  void aPolicyThatLeavesNothingIsRefused() {
    assertThatIOException()
        .isThrownBy(() -> accepting(new TlsPolicy(null, new CipherList("RC4-SHA"))))
        .withMessageContaining("leaves no cipher");
    assertThatIOException()
        .isThrownBy(() -> accepting(new TlsPolicy("TLSv1.4", null)))
        .withMessageContaining("no version from TLSv1.4");
  }

  @ParameterizedTest
  @ValueSource(strings = {"ec", "pkcs8 -topk8 -nocrypt"})
  void aKeyMayBeDer(String tool) throws Exception {
    run("openssl " + tool + " -in tls.key -outform DER -out key.der");
    var files =
        new TlsFiles(folder.resolve("tls.crt"), folder.resolve("key.der"), KeyFormat.DER, null);

    assertThat(new Certificates(files, TlsPolicy.JDK_DEFAULTS).forAccepting(ClientAuth.NONE))
        .isNotNull();
  }

  private static SSLEngine accepting(TlsPolicy policy) throws IOException {
    return new Certificates(TlsFiles.in(folder, false), policy)
        .forAccepting(ClientAuth.NONE)
        .engine();
  }

  private static String run(String command) throws Exception {
    Process process = new ProcessBuilder(command.split(" ", -1)).directory(folder.toFile()).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(command).isZero();
    return output;
  }
}

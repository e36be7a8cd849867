package io.shiftcache.node.server.transport;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.handler.ssl.SslHandler;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CertificatesTest {
  private static final String SELF_SIGN =
      "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=node"
          + " -keyout tls.key -out tls.crt";

  @Test
  void ciphersAndVersionsAreTheJdksOnBothSides(@TempDir Path folder) throws Exception {
    Process openssl =
        new ProcessBuilder(SELF_SIGN.split(" ", -1)).directory(folder.toFile()).start();
    assertThat(openssl.waitFor()).isZero();
    Files.copy(folder.resolve("tls.crt"), folder.resolve("ca.crt"));
    var certificates = new Certificates(folder, true);

    for (SslHandler handler :
        List.of(
            certificates.forAccepting(false),
            certificates.forAccepting(true),
            certificates.forConnecting())) {
      SSLEngine ours = handler.engine();
      SSLEngine jdks = SSLContext.getDefault().createSSLEngine();
      jdks.setUseClientMode(ours.getUseClientMode());

      assertThat(ours.getEnabledCipherSuites()).containsExactly(jdks.getEnabledCipherSuites());
      assertThat(ours.getEnabledProtocols()).containsExactly(jdks.getEnabledProtocols());
    }
  }
}

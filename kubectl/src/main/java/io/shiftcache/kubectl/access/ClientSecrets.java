package io.shiftcache.kubectl.access;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.shiftcache.kubectl.state.Pod;
import io.shiftcache.kubectl.state.SecretSource;
import io.shiftcache.node.cli.remote.ClientTls;
import io.shiftcache.node.cli.remote.Credentials;
import io.shiftcache.node.server.transport.Pem;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.cert.CertificateParsingException;
import java.security.cert.X509Certificate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a pod's client port asks for. Whatever the user has not given comes from the Secrets that
 * the pod mounts, and stays in memory.
 */
public record ClientSecrets(
    ApiServer api, @Nullable Credentials givenLogin, @Nullable ClientTls givenTls) {
  /** The tags of a DNS name and an IP address among a certificate's alternative names. */
  private static final Set<Object> HOST_TAGS = Set.of(2, 7);

  @Nullable Credentials login(Pod pod) throws IOException {
    SecretSource users = pod.secretBehind("-Y").orElse(null);
    if (users == null || givenLogin != null) {
      return givenLogin;
    }
    return Credentials.parse(api.secret(users.name(), users.key()), "Secret " + users.name());
  }

  @Nullable ClientTls tls(Pod pod) throws IOException {
    String mode = pod.flag("--tls-clients").orElse("off");
    SecretSource source = pod.secretBehind("--tls-dir").orElse(null);
    if (mode.equals("off")) {
      return null;
    }
    if (source == null || givenTls != null) {
      return givenTls;
    }
    String secret = source.name();
    String chain = new String(api.secret(secret, "tls.crt"), ISO_8859_1);
    // A Secret need not have ca.crt, and after a renewal the pods may not have tls.crt yet.
    String authorities =
        api.optionalSecret(secret, "ca.crt").map(it -> new String(it, ISO_8859_1)).orElse("");
    Map<String, String> files = new HashMap<>(Map.of("ca.crt", chain + "\n" + authorities));
    if (mode.equals("mutual")) {
      files.put("tls.crt", chain);
      files.put("tls.key", new String(api.secret(secret, "tls.key"), ISO_8859_1));
    }
    try {
      return ClientTls.of(files, hostOf(Pem.certificates(chain, "tls.crt").getFirst()));
    } catch (GeneralSecurityException e) {
      throw new IOException("bad TLS files in Secret " + secret + ": " + e.getMessage(), e);
    }
  }

  /** A tunnel has no name of its own, so any that the pods' certificate is good for will do. */
  private static String hostOf(X509Certificate certificate) throws CertificateParsingException {
    String subject = certificate.getSubjectX500Principal().getName();
    return Optional.ofNullable(certificate.getSubjectAlternativeNames()).orElse(List.of()).stream()
        .filter(name -> HOST_TAGS.contains(name.getFirst()))
        .map(name -> name.get(1).toString())
        .findFirst()
        .orElse(subject.replaceFirst("^(?:.*?,)??CN=([^,]*).*", "$1"))
        .replace("*", "any");
  }
}

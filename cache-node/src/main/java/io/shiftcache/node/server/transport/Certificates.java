package io.shiftcache.node.server.transport;

import io.netty.buffer.ByteBufAllocator;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslHandler;
import io.netty.handler.ssl.SslProvider;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.util.List;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.TrustManager;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The node's TLS identity, from a directory laid out like a Kubernetes TLS Secret.
 *
 * <p>{@link #reload} compares contents, not times, because the kubelet swaps a symbolic link. New
 * connections get the new identity and open ones keep theirs. Files that do not make an identity,
 * as halfway through a rotation by hand, leave the old one in force.
 */
public final class Certificates {
  private static final Logger LOG = LoggerFactory.getLogger(Certificates.class);

  private record Texts(String chain, String key, String authorities) {}

  private record Contexts(
      SslContext accepting, SslContext acceptingMutual, SslContext connecting) {}

  private final Path directory;
  private final boolean verifiesOthers;
  private Texts lastRead;
  private String lastComplaint = "";
  private volatile Contexts contexts;

  /** Reads tls.crt and tls.key, and ca.crt if the other side's certificate will be verified. */
  public Certificates(Path directory, boolean verifiesOthers) throws IOException {
    this.directory = directory;
    this.verifiesOthers = verifiesOthers;
    lastRead = read();
    contexts = parse(lastRead);
  }

  /** Adopts the files if they have changed. Reads the disk, so not for a worker's thread. */
  public void reload() {
    try {
      Texts texts = read();
      if (!texts.equals(lastRead)) {
        lastRead = texts;
        contexts = parse(texts);
        lastComplaint = "";
        LOG.info("Loaded new TLS certificates from {}", directory);
      }
    } catch (IOException e) {
      String complaint = String.valueOf(e.getMessage());
      if (!complaint.equals(lastComplaint)) {
        lastComplaint = complaint;
        LOG.warn("Keeping the old TLS certificates: {}", complaint);
      }
    }
  }

  SslHandler forAccepting(boolean mutual) {
    SslContext context = mutual ? contexts.acceptingMutual() : contexts.accepting();
    return context.newHandler(ByteBufAllocator.DEFAULT);
  }

  SslHandler forConnecting() {
    return contexts.connecting().newHandler(ByteBufAllocator.DEFAULT);
  }

  private Texts read() throws IOException {
    return new Texts(read("tls.crt"), read("tls.key"), verifiesOthers ? read("ca.crt") : "");
  }

  private String read(String name) throws IOException {
    Path file = directory.resolve(name);
    if (!Files.isReadable(file)) {
      throw new IOException("cannot read " + file + ", which TLS needs");
    }
    return Files.readString(file, StandardCharsets.ISO_8859_1);
  }

  private Contexts parse(Texts texts) throws IOException {
    try {
      List<X509Certificate> chain = Pem.certificates(texts.chain(), "tls.crt");
      PrivateKey key = Pem.privateKey(texts.key(), chain.getFirst());
      SslContextBuilder server = SslContextBuilder.forServer(key, chain);
      // Peers are dialled by pod address, which no certificate names. The authority vouches for
      // the other side, and the peer handshake then proves its cluster and incarnation.
      SslContextBuilder client =
          SslContextBuilder.forClient()
              .keyManager(key, chain)
              .endpointIdentificationAlgorithm(null);
      if (verifiesOthers) {
        List<X509Certificate> authorities = Pem.certificates(texts.authorities(), "ca.crt");
        server.trustManager(authorities);
        client.trustManager(authorities);
      }
      return new Contexts(
          build(server, /* isClient= */ false),
          build(server.clientAuth(ClientAuth.REQUIRE), /* isClient= */ false),
          build(client, /* isClient= */ true));
    } catch (GeneralSecurityException | IllegalArgumentException e) {
      throw new IOException("bad TLS files in " + directory + ": " + e.getMessage(), e);
    }
  }

  private static SslContext build(SslContextBuilder builder, boolean isClient)
      throws IOException, GeneralSecurityException {
    SSLEngine defaults = jdkDefaults(isClient);
    return builder
        .sslProvider(SslProvider.JDK)
        .protocols(defaults.getEnabledProtocols())
        .ciphers(List.of(defaults.getEnabledCipherSuites()))
        // The JDK's default of 20,480 cached sessions would take a good part of the heap.
        .sessionCacheSize(256)
        .build();
  }

  /** Netty has lists of its own, which it would use in place of the JDK's. */
  private static SSLEngine jdkDefaults(boolean isClient) throws GeneralSecurityException {
    SSLContext context = SSLContext.getInstance("TLS");
    // With null for trust managers, it would read the JDK's store of authorities.
    context.init(null, new TrustManager[0], null);
    SSLEngine engine = context.createSSLEngine();
    engine.setUseClientMode(isClient);
    return engine;
  }
}

package io.shiftcache.node.server.transport;

import static java.util.Objects.requireNonNull;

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
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.TrustManager;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The node's TLS identity, from its {@link TlsFiles}.
 *
 * <p>{@link #reload} compares contents, not times, because the kubelet swaps a symbolic link. New
 * connections get the new identity and open ones keep theirs. Files that do not make an identity,
 * as halfway through a rotation by hand, leave the old one in force.
 */
public final class Certificates {
  private static final Logger LOG = LoggerFactory.getLogger(Certificates.class);

  private record Texts(String chain, String key, String authorities) {}

  private record Contexts(Map<ClientAuth, SslContext> accepting, SslContext connecting) {}

  private final TlsFiles files;
  private final TlsPolicy policy;
  private Texts lastRead;
  private String lastComplaint = "";
  private volatile Contexts contexts;

  public Certificates(TlsFiles files, TlsPolicy policy) throws IOException {
    this.files = files;
    this.policy = policy;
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
        LOG.info("Loaded new TLS certificates from {}", files.chain());
      }
    } catch (IOException e) {
      String complaint = String.valueOf(e.getMessage());
      if (!complaint.equals(lastComplaint)) {
        lastComplaint = complaint;
        LOG.warn("Keeping the old TLS certificates: {}", complaint);
      }
    }
  }

  SslHandler forAccepting(ClientAuth clientAuth) {
    SslContext context = requireNonNull(contexts.accepting().get(clientAuth), "no authorities");
    return context.newHandler(ByteBufAllocator.DEFAULT);
  }

  SslHandler forConnecting() {
    return contexts.connecting().newHandler(ByteBufAllocator.DEFAULT);
  }

  private Texts read() throws IOException {
    Path authorities = files.authorities();
    return new Texts(
        read(files.chain()), read(files.key()), authorities == null ? "" : read(authorities));
  }

  private static String read(Path file) throws IOException {
    if (!Files.isReadable(file) || Files.isDirectory(file)) {
      throw new IOException("cannot read " + file + ", which TLS needs");
    }
    return Files.readString(file, StandardCharsets.ISO_8859_1);
  }

  private Contexts parse(Texts texts) throws IOException {
    try {
      List<X509Certificate> chain = Pem.certificates(texts.chain(), name(files.chain()));
      byte[] der =
          switch (files.keyFormat()) {
            case PEM -> Pem.keyBytes(texts.key(), name(files.key()));
            case DER -> texts.key().getBytes(StandardCharsets.ISO_8859_1);
          };
      PrivateKey key =
          Pem.privateKey(der, name(files.key()), chain.getFirst(), name(files.chain()));
      SslContextBuilder server = SslContextBuilder.forServer(key, chain);
      // Peers are dialled by pod address, which no certificate names. The authority vouches for
      // the other side, and the peer handshake then proves its cluster and incarnation.
      SslContextBuilder client =
          SslContextBuilder.forClient()
              .keyManager(key, chain)
              .endpointIdentificationAlgorithm(null);
      Map<ClientAuth, SslContext> accepting = new EnumMap<>(ClientAuth.class);
      Path trusted = files.authorities();
      if (trusted != null) {
        List<X509Certificate> authorities = Pem.certificates(texts.authorities(), name(trusted));
        server.trustManager(authorities);
        client.trustManager(authorities);
      }
      for (ClientAuth mode : ClientAuth.values()) {
        // With no authorities of its own, a context would check clients against the JDK's.
        if (trusted != null || mode == ClientAuth.NONE) {
          accepting.put(mode, build(server.clientAuth(mode), /* isClient= */ false));
        }
      }
      return new Contexts(accepting, build(client, /* isClient= */ true));
    } catch (GeneralSecurityException | IllegalArgumentException e) {
      throw new IOException("cannot serve TLS with " + files.chain() + ": " + e.getMessage(), e);
    }
  }

  private static String name(Path file) {
    return String.valueOf(file.getFileName());
  }

  private SslContext build(SslContextBuilder builder, boolean isClient)
      throws IOException, GeneralSecurityException {
    SSLEngine defaults = jdkDefaults(isClient);
    return builder
        .sslProvider(SslProvider.JDK)
        .protocols(policy.versions(defaults.getEnabledProtocols()))
        .ciphers(policy.suites(defaults.getEnabledCipherSuites()))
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

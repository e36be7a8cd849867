package io.shiftcache.node.cli.remote;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.shiftcache.node.server.transport.Pem;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.util.List;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;

/** The client's side of TLS. Every server must have a certificate for {@code name}. */
public record ClientTls(SSLSocketFactory factory, String name) {
  private static final char[] NO_PASSWORD = {};

  /** Trusts the JDK's authorities, and shows no certificate. */
  public static ClientTls trustingTheJdk(String name) {
    return new ClientTls((SSLSocketFactory) SSLSocketFactory.getDefault(), name);
  }

  /** Trusts the directory's ca.crt, and shows its tls.crt if it has a tls.key. */
  public static ClientTls read(Path directory, String name) throws IOException {
    try {
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(identity(directory), authorities(directory), null);
      return new ClientTls(context.getSocketFactory(), name);
    } catch (GeneralSecurityException | IllegalArgumentException e) {
      throw new IOException("bad TLS files in " + directory + ": " + e.getMessage(), e);
    }
  }

  Socket secure(Socket plain) throws IOException {
    SSLSocket socket = (SSLSocket) factory.createSocket(plain, name, plain.getPort(), true);
    SSLParameters parameters = socket.getSSLParameters();
    parameters.setEndpointIdentificationAlgorithm("HTTPS");
    socket.setSSLParameters(parameters);
    socket.startHandshake();
    return socket;
  }

  private static KeyManager[] identity(Path directory)
      throws IOException, GeneralSecurityException {
    if (!Files.exists(directory.resolve("tls.key"))) {
      return new KeyManager[0];
    }
    List<X509Certificate> chain = certificates(directory, "tls.crt");
    String key = Files.readString(directory.resolve("tls.key"), ISO_8859_1);
    KeyStore store = emptyStore();
    store.setKeyEntry(
        "client",
        Pem.privateKey(key, chain.getFirst()),
        NO_PASSWORD,
        chain.toArray(X509Certificate[]::new));
    KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    keys.init(store, NO_PASSWORD);
    return keys.getKeyManagers();
  }

  private static TrustManager[] authorities(Path directory)
      throws IOException, GeneralSecurityException {
    KeyStore store = emptyStore();
    for (X509Certificate authority : certificates(directory, "ca.crt")) {
      store.setCertificateEntry("authority-" + store.size(), authority);
    }
    TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(store);
    return trust.getTrustManagers();
  }

  private static List<X509Certificate> certificates(Path directory, String file)
      throws IOException, GeneralSecurityException {
    return Pem.certificates(Files.readString(directory.resolve(file), ISO_8859_1), file);
  }

  private static KeyStore emptyStore() throws IOException, GeneralSecurityException {
    KeyStore store = KeyStore.getInstance("PKCS12");
    store.load(null, null);
    return store;
  }
}

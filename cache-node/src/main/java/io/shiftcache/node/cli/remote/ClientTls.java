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
import java.util.HashMap;
import java.util.List;
import java.util.Map;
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
    Map<String, String> files = new HashMap<>();
    boolean hasKey = Files.exists(directory.resolve("tls.key"));
    for (String file : hasKey ? List.of("tls.crt", "tls.key", "ca.crt") : List.of("ca.crt")) {
      files.put(file, Files.readString(directory.resolve(file), ISO_8859_1));
    }
    try {
      return of(files, name);
    } catch (GeneralSecurityException | IllegalArgumentException e) {
      throw new IOException("bad TLS files in " + directory + ": " + e.getMessage(), e);
    }
  }

  /** The same from the text of each file, by its name. */
  public static ClientTls of(Map<String, String> files, String name)
      throws IOException, GeneralSecurityException {
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(identity(files), authorities(files), null);
    return new ClientTls(context.getSocketFactory(), name);
  }

  Socket secure(Socket plain) throws IOException {
    SSLSocket socket = (SSLSocket) factory.createSocket(plain, name, plain.getPort(), true);
    SSLParameters parameters = socket.getSSLParameters();
    parameters.setEndpointIdentificationAlgorithm("HTTPS");
    socket.setSSLParameters(parameters);
    socket.startHandshake();
    return socket;
  }

  private static KeyManager[] identity(Map<String, String> files)
      throws IOException, GeneralSecurityException {
    String key = files.get("tls.key");
    if (key == null) {
      return new KeyManager[0];
    }
    List<X509Certificate> chain = certificates(files, "tls.crt");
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

  private static TrustManager[] authorities(Map<String, String> files)
      throws IOException, GeneralSecurityException {
    KeyStore store = emptyStore();
    for (X509Certificate authority : certificates(files, "ca.crt")) {
      store.setCertificateEntry("authority-" + store.size(), authority);
    }
    TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(store);
    return trust.getTrustManagers();
  }

  private static List<X509Certificate> certificates(Map<String, String> files, String file)
      throws GeneralSecurityException {
    return Pem.certificates(files.getOrDefault(file, ""), file);
  }

  private static KeyStore emptyStore() throws IOException, GeneralSecurityException {
    KeyStore store = KeyStore.getInstance("PKCS12");
    store.load(null, null);
    return store;
  }
}

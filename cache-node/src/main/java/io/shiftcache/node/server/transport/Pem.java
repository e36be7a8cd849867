package io.shiftcache.node.server.transport;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayInputStream;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.InvalidKeySpecException;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads certificates and keys from PEM text.
 *
 * <p>cert-manager writes keys as PKCS #1 or SEC 1 by default, and the JDK reads only PKCS #8. That
 * is a wrapper (RFC 5208, section 5) around those same bytes and an algorithm identifier, which the
 * certificate's public key already holds.
 */
public final class Pem {
  private static final Pattern CERTIFICATE = block("CERTIFICATE");
  private static final Pattern KEY = block("(?:RSA |EC )?PRIVATE KEY");
  private static final byte[] VERSION_0 = {0x02, 0x01, 0x00};
  private static final byte OCTET_STRING = 0x04;
  private static final byte SEQUENCE = 0x30;

  private Pem() {}

  public static List<X509Certificate> certificates(String text, String file)
      throws GeneralSecurityException {
    CertificateFactory factory = CertificateFactory.getInstance("X.509");
    List<X509Certificate> found = new ArrayList<>();
    for (Matcher block = CERTIFICATE.matcher(text); block.find(); ) {
      found.add(
          (X509Certificate) factory.generateCertificate(new ByteArrayInputStream(body(block))));
    }
    if (found.isEmpty()) {
      throw new GeneralSecurityException(file + " holds no PEM certificate");
    }
    return found;
  }

  /** Reads a Secret's tls.key, and checks that it is the one that belongs to the certificate. */
  public static PrivateKey privateKey(String text, X509Certificate certificate)
      throws GeneralSecurityException {
    return privateKey(keyBytes(text, "tls.key"), "tls.key", certificate, "tls.crt");
  }

  /** The DER inside the first private key. */
  static byte[] keyBytes(String text, String file) throws GeneralSecurityException {
    Matcher block = KEY.matcher(text);
    if (!block.find()) {
      throw new GeneralSecurityException(file + " holds no unencrypted PEM private key");
    }
    return body(block);
  }

  /** DER has no label to tell its form by, so it is tried as PKCS #8 and then wrapped. */
  static PrivateKey privateKey(
      byte[] der, String file, X509Certificate certificate, String certificateFile)
      throws GeneralSecurityException {
    PublicKey publicKey = certificate.getPublicKey();
    KeyFactory factory = KeyFactory.getInstance(publicKey.getAlgorithm());
    for (byte[] pkcs8 : List.of(der, wrap(der, publicKey))) {
      try {
        PrivateKey key = factory.generatePrivate(new PKCS8EncodedKeySpec(pkcs8));
        if (arePair(key, publicKey)) {
          return key;
        }
      } catch (InvalidKeySpecException ofAnotherFormOrAlgorithm) {
        // Reported below, in the same words as a wrong key of the right algorithm.
      }
    }
    throw new GeneralSecurityException(file + " is not the key of " + certificateFile);
  }

  private static boolean arePair(PrivateKey key, PublicKey publicKey)
      throws GeneralSecurityException {
    Signature signature =
        Signature.getInstance(
            switch (key.getAlgorithm()) {
              case "RSA" -> "SHA256withRSA";
              case "EC" -> "SHA256withECDSA";
              default -> key.getAlgorithm();
            });
    byte[] message = "a pair?".getBytes(ISO_8859_1);
    signature.initSign(key);
    signature.update(message);
    byte[] signed = signature.sign();
    signature.initVerify(publicKey);
    signature.update(message);
    return signature.verify(signed);
  }

  private static byte[] wrap(byte[] key, PublicKey publicKey) {
    byte[] info = publicKey.getEncoded();
    int start = info[1] >= 0 ? 2 : 2 + (info[1] & 0x7f);
    byte[] algorithm = Arrays.copyOfRange(info, start, start + 2 + info[start + 1]);
    return element(SEQUENCE, VERSION_0, algorithm, element(OCTET_STRING, key));
  }

  private static byte[] element(byte tag, byte[]... parts) {
    int length = Arrays.stream(parts).mapToInt(part -> part.length).sum();
    int lengthBytes = length < 0x80 ? 0 : length < 0x100 ? 1 : 2;
    ByteBuffer out = ByteBuffer.allocate(2 + lengthBytes + length).put(tag);
    out.put((byte) (lengthBytes == 0 ? length : 0x80 | lengthBytes));
    for (int i = lengthBytes - 1; i >= 0; i--) {
      out.put((byte) (length >> (8 * i)));
    }
    for (byte[] part : parts) {
      out.put(part);
    }
    return out.array();
  }

  private static Pattern block(String label) {
    return Pattern.compile("-----BEGIN " + label + "-----(?<body>[A-Za-z0-9+/=\\s]+)-----END ");
  }

  private static byte[] body(Matcher block) {
    return Base64.getMimeDecoder().decode(block.group("body"));
  }
}

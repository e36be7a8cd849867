package io.shiftcache.node.protocol.config;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The users in memcached's {@code -Y} file, a {@code user:password} on each line. Only digests are
 * kept, and a check compares all of them, so its duration tells nothing about names or passwords.
 */
public final class PasswordFile {
  private static final String UTF_8_MARK = "\u00ef\u00bb\u00bf";
  private static final int MAX_LINE_BYTES = 1024;

  private volatile List<byte[]> digests;

  private PasswordFile(List<byte[]> digests) {
    this.digests = digests;
  }

  /**
   * Reads a file however an editor saved it: any line ends, a byte-order mark, UTF-16, blank lines,
   * and spaces around a line. A legacy code page is refused, since nothing says which it is.
   *
   * @throws IllegalArgumentException naming the bad line, but nothing on it
   */
  public static PasswordFile parse(byte[] file) {
    List<byte[]> digests = new ArrayList<>();
    List<String> lines = asSentByClients(file).lines().map(String::trim).toList();
    for (int i = 0; i < lines.size(); i++) {
      String line = lines.get(i);
      if (line.isEmpty()) {
        continue;
      }
      int colon = line.indexOf(':');
      if (colon <= 0 || colon == line.length() - 1 || line.indexOf(0) >= 0) {
        throw badLine(i, "is not user:password");
      }
      if (line.length() > MAX_LINE_BYTES) {
        throw badLine(i, "is longer than " + MAX_LINE_BYTES + " bytes");
      }
      if (!isUtf8(line)) {
        throw badLine(i, "is not UTF-8, which clients send: save the file as UTF-8");
      }
      digests.add(digest(line.substring(0, colon), line.substring(colon + 1)));
    }
    if (digests.isEmpty()) {
      throw new IllegalArgumentException("-Y: there is no user:password line");
    }
    return new PasswordFile(digests);
  }

  /** Takes the other's users for the logins to come. Any thread may call it. */
  public void replaceWith(PasswordFile other) {
    digests = other.digests;
  }

  /** Each character of the arguments is one byte from the client. */
  public boolean accepts(String user, String password) {
    byte[] offered = digest(user, password);
    boolean accepted = false;
    for (byte[] digest : digests) {
      accepted |= MessageDigest.isEqual(digest, offered);
    }
    return accepted;
  }

  /** One character for each byte. Clients send UTF-8, so UTF-16 is recoded; the rest is kept. */
  public static String asSentByClients(byte[] file) {
    String bytes = new String(file, ISO_8859_1);
    String text;
    if (bytes.startsWith("\u00ff\u00fe") || bytes.startsWith("\u00fe\u00ff")) {
      text = new String(file, UTF_16);
    } else if (file.length >= 2 && (file[0] == 0) != (file[1] == 0)) {
      text = new String(file, file[0] == 0 ? UTF_16BE : UTF_16LE);
    } else {
      return bytes.startsWith(UTF_8_MARK) ? bytes.substring(UTF_8_MARK.length()) : bytes;
    }
    return new String(text.getBytes(UTF_8), ISO_8859_1);
  }

  private static boolean isUtf8(String line) {
    byte[] bytes = line.getBytes(ISO_8859_1);
    return Arrays.equals(bytes, new String(bytes, UTF_8).getBytes(UTF_8));
  }

  private static IllegalArgumentException badLine(int index, String fault) {
    return new IllegalArgumentException("-Y: line " + (index + 1) + " " + fault);
  }

  private static byte[] digest(String user, String password) {
    try {
      return MessageDigest.getInstance("SHA-256")
          .digest((user + '\0' + password).getBytes(ISO_8859_1));
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError("every Java platform has SHA-256", e);
    }
  }
}

package io.shiftcache.node.protocol.reply;

import java.util.HexFormat;

/**
 * Makes any key fit in a line: all but the unreserved characters of RFC 3986 become {@code %XX}.
 */
public final class PercentEncoding {
  private static final HexFormat HEX = HexFormat.of().withUpperCase();

  private PercentEncoding() {}

  public static String of(byte[] key, int offset, int length) {
    StringBuilder text = new StringBuilder(length);
    for (int i = offset; i < offset + length; i++) {
      byte b = key[i];
      if (b > 0 && (Character.isLetterOrDigit(b) || "-._~".indexOf(b) >= 0)) {
        text.append((char) b);
      } else {
        text.append('%').append(HEX.toHighHexDigit(b)).append(HEX.toLowHexDigit(b));
      }
    }
    return text.toString();
  }
}

package io.shiftcache.node.admin;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Keys as people read and type them. Clients choose keys and a terminal will show them, so a space,
 * a backslash and any byte that is not printable ASCII are written as {@code \xNN}.
 */
public final class KeyText {
  private static final Pattern ESCAPE = Pattern.compile("\\\\x(\\p{XDigit}{2})");
  private static final char UNDECODABLE = 0xfffd;

  private KeyText() {}

  /** Each character of the argument is one byte. */
  public static String escape(String key) {
    StringBuilder text = new StringBuilder(key.length());
    for (int i = 0; i < key.length(); i++) {
      char next = key.charAt(i);
      if (next > ' ' && next <= '~' && next != '\\') {
        text.append(next);
      } else {
        text.append("\\x").append(HexFormat.of().toHexDigits((byte) next));
      }
    }
    return text.toString();
  }

  /** The bytes of what was typed, in UTF-8, one in each character. */
  public static String parse(String typed) {
    if (typed.indexOf(UNDECODABLE) >= 0) {
      throw new IllegalArgumentException(
          "this locale cannot pass on that key: write its bytes as \\xNN");
    }
    return ESCAPE
        .matcher(new String(typed.getBytes(UTF_8), ISO_8859_1))
        .replaceAll(
            escape ->
                Matcher.quoteReplacement(
                    Character.toString(HexFormat.fromHexDigits(escape.group(1)))));
  }
}

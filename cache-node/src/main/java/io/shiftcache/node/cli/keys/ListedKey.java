package io.shiftcache.node.cli.keys;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.net.URLDecoder;

/**
 * One line of a metadump.
 *
 * @param key one byte in each character
 * @param expires in Unix time by the server's clock, or {@link #NEVER}
 * @param size of the whole item, as memcached counts it
 */
public record ListedKey(String key, long expires, long size) {
  public static final long NEVER = -1;

  /** Throws {@link IllegalArgumentException} for any other line. */
  static ListedKey parse(String line) {
    int end = line.indexOf(' ');
    if (!line.startsWith("key=") || end < 0) {
      throw new IllegalArgumentException("no key");
    }
    return new ListedKey(
        URLDecoder.decode(line.substring("key=".length(), end), ISO_8859_1),
        number(line, " exp="),
        number(line, " size="));
  }

  private static long number(String line, String label) {
    int at = line.indexOf(label);
    if (at < 0) {
      throw new IllegalArgumentException("no" + label);
    }
    int end = line.indexOf(' ', at + label.length());
    return Long.parseLong(line, at + label.length(), end < 0 ? line.length() : end, 10);
  }
}

package io.shiftcache.node.admin;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.shiftcache.node.cluster.hot.HotKey;

/**
 * One line of {@code /v1/hot-keys}.
 *
 * @param copies where the key has copies: "none", "workers" or "nodes"
 * @param key as {@link KeyText} writes it
 */
public record HotKeyLine(long requestsPerSecond, long bytesPerSecond, String copies, String key) {
  static HotKeyLine of(HotKey hot) {
    return new HotKeyLine(
        Math.round(hot.requestsPerSecond()),
        Math.round(hot.bytesPerSecond()),
        hot.shared() ? "nodes" : hot.copied() ? "workers" : "none",
        KeyText.escape(new String(hot.key(), ISO_8859_1)));
  }

  static HotKeyLine parse(String line) {
    String[] fields = line.split(" ", 4);
    return new HotKeyLine(
        Long.parseLong(fields[0]), Long.parseLong(fields[1]), fields[2], fields[3]);
  }

  String format() {
    return requestsPerSecond + " " + bytesPerSecond + " " + copies + " " + key + "\n";
  }
}

package io.shiftcache.node.cli.remote;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A client port. The host is looked up anew for each connection. */
public record ServerAddress(String host, int port) {
  private static final int DEFAULT_PORT = 11211;
  private static final Pattern FORM =
      Pattern.compile("(?:\\[(?<six>[\\w:.%]+)]|(?<name>[\\w.-]+))(?::(?<port>\\d{1,5}))?");

  public ServerAddress {
    if (port < 1 || port > 65_535) {
      throw new IllegalArgumentException("a port must be from 1 to 65535, not " + port);
    }
  }

  /** Reads {@code host}, {@code host:port} or {@code [::1]:port}. */
  public static ServerAddress parse(String text) {
    Matcher parts = FORM.matcher(text.strip());
    if (!parts.matches()) {
      throw new IllegalArgumentException(
          "'" + text + "' is not an address such as cache, cache:11211 or [::1]:11211");
    }
    String port = parts.group("port");
    return new ServerAddress(
        parts.group(parts.group("six") != null ? "six" : "name"),
        port == null ? DEFAULT_PORT : Integer.parseInt(port));
  }

  @Override
  public String toString() {
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }
}

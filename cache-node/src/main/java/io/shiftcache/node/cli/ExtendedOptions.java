package io.shiftcache.node.cli;

import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The values of memcached's {@code -o}, each a {@code name} or a {@code name=value}. */
record ExtendedOptions(Duration idleTimeout, SslOptions ssl, List<String> ignored) {
  static ExtendedOptions parse(List<String> options) {
    Duration idleTimeout = Duration.ZERO;
    Map<String, String> ssl = new LinkedHashMap<>();
    List<String> ignored = new ArrayList<>();
    for (String option : options) {
      String[] parts = option.split("=", 2);
      String name = parts[0].strip();
      String value = parts.length == 2 ? parts[1].strip() : "";
      if (name.equals("idle_timeout")) {
        idleTimeout = seconds(name, value);
      } else if (name.startsWith("ssl_")) {
        ssl.put(name, value);
      } else if (!name.isEmpty()) {
        ignored.add(name);
      }
    }
    return new ExtendedOptions(idleTimeout, new SslOptions(ssl), ignored);
  }

  private static Duration seconds(String name, String value) {
    Require.that(
        value.matches("\\d{1,10}") && Long.parseLong(value) <= Integer.MAX_VALUE,
        "-o " + name + " needs a number of seconds, not '" + value + "'");
    return Duration.ofSeconds(Long.parseLong(value));
  }
}

package io.shiftcache.node.cli.keys;

import io.shiftcache.node.cli.remote.Patience;
import io.shiftcache.node.cli.remote.ServerConnection;
import java.io.IOException;
import java.util.function.Consumer;

/** The keys of one server. */
final class Metadump {
  /** With {@code all}, memcached walks its LRUs, and misses the items that move meanwhile. */
  private static final String COMMAND = "lru_crawler metadump hash";

  private Metadump() {}

  static void read(ServerConnection server, Consumer<ListedKey> sink) throws IOException {
    Patience patience = new Patience();
    String line = start(server);
    while (isBusy(line) && patience.awaitNextAttempt()) {
      line = start(server);
    }
    if (isBusy(line) || line.contains("ERROR ") || line.startsWith("BADCLASS")) {
      throw server.refusal("it will not list its keys: " + line.replaceAll("[^ -~]", "?"));
    }
    for (; !line.equals("END"); line = server.readLine()) {
      sink.accept(parse(line, server));
    }
  }

  /** Later releases of memcached put a line before the first key. */
  private static String start(ServerConnection server) throws IOException {
    String line = server.ask(COMMAND);
    return line.equals("OK") ? server.readLine() : line;
  }

  /** memcached has one crawler, which must also wait while the hash table grows. */
  private static boolean isBusy(String line) {
    return line.startsWith("BUSY") || line.startsWith("ERROR locked");
  }

  private static ListedKey parse(String line, ServerConnection server) throws IOException {
    try {
      return ListedKey.parse(line);
    } catch (IllegalArgumentException e) {
      throw server.unexpected(line);
    }
  }
}

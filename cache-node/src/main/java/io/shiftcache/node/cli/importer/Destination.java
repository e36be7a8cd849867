package io.shiftcache.node.cli.importer;

import io.shiftcache.node.cli.remote.Server;
import io.shiftcache.node.cli.remote.ServerConnection;
import io.shiftcache.node.command.ItemSize;
import java.io.IOException;

/** The cache that is being filled. */
public record Destination(Server server, long maxItemBytes) {
  private static final String LIMIT = "STAT item_size_max ";

  /** Fails if the cache cannot be reached, or does not let us in. */
  public static Destination probe(Server server) throws IOException {
    long limit = Long.MAX_VALUE;
    try (ServerConnection cache = server.connect()) {
      for (String line = cache.ask("stats settings");
          !line.equals("END");
          line = cache.readLine()) {
        if (!line.startsWith("STAT ")) {
          throw cache.unexpected(line);
        }
        if (line.matches(LIMIT + "\\d{1,18}")) {
          limit = Long.parseLong(line.substring(LIMIT.length()));
        }
      }
    }
    return new Destination(server, limit);
  }

  /** An item that does not fit is never sent, as its refusal would remove the key's value. */
  boolean fits(String key, ItemConnection.Found item) {
    return ItemSize.of(key.length(), (int) item.flags(), item.length()) <= maxItemBytes;
  }
}

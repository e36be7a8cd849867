package io.shiftcache.node.cli.importer;

import io.shiftcache.node.cli.keys.ListedKey;
import io.shiftcache.node.cli.remote.Server;
import io.shiftcache.node.cli.remote.ServerConnection;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * The commands that an import needs, in one of memcached's protocols. They are pipelined: ask any
 * number of times, and then read as many replies.
 */
interface ItemConnection {
  /** No server gives an item this CAS value. */
  long ANY_CAS = 0;

  /** Opens a connection in one protocol. */
  interface Opener {
    ItemConnection open(Server server) throws IOException;
  }

  /** What comes before a value. */
  record Found(long flags, long secondsLeft, long cas, int length) {
    private static final long LONGEST_RELATIVE = Duration.ofDays(30).toSeconds();

    /** The lifetime as the protocols spell it: 0 for none, and Unix time beyond 30 days. */
    int expiry() {
      if (secondsLeft <= LONGEST_RELATIVE) {
        return secondsLeft == ListedKey.NEVER ? 0 : (int) secondsLeft;
      }
      return (int) Math.min(Integer.MAX_VALUE, Instant.now().getEpochSecond() + secondsLeft);
    }
  }

  /** The reply to an add. */
  sealed interface Added {
    record Stored(long cas) implements Added {}

    record Exists() implements Added {}

    /** The owner was silent, so it may or may not have the item. */
    record InDoubt() implements Added {}

    record Rejected(Outcome outcome) implements Added {}
  }

  ServerConnection wire();

  void askPresent(String key) throws IOException;

  boolean readPresent() throws IOException;

  void askItem(String key, boolean withValue) throws IOException;

  /** Null unless the item is live. If its value was asked for, {@link #relayValue} comes next. */
  @Nullable Found readItem(ListedKey listed, boolean withValue) throws IOException;

  /** Passes the value on to a connection that has begun an add, or with null, discards it. */
  void relayValue(Found item, @Nullable ServerConnection to) throws IOException;

  /** Undoes any harm that reading has done to the server. No reply may be outstanding. */
  void finishReads() throws IOException;

  void beginAdd(String key, Found item) throws IOException;

  void endAdd() throws IOException;

  Added readAdd() throws IOException;

  void askDelete(String key, long cas) throws IOException;

  /** False if the item may still be there. */
  boolean readDelete() throws IOException;
}

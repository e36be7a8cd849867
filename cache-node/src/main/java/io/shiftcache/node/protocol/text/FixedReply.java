package io.shiftcache.node.protocol.text;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.shiftcache.node.bytes.Output;
import io.shiftcache.node.command.Command;
import io.shiftcache.node.command.Op;
import io.shiftcache.node.command.Status;
import io.shiftcache.node.command.Wording;
import io.shiftcache.node.protocol.config.ProtocolConfig;
import io.shiftcache.node.protocol.query.Counter;
import io.shiftcache.node.protocol.query.Counters;
import org.jspecify.annotations.Nullable;

/** The text replies that are one fixed line. Clients match some of them to the letter. */
public enum FixedReply implements Wording {
  OK("OK"),
  END("END"),
  META_NOOP("MN"),
  VERSION("VERSION " + ProtocolConfig.MEMCACHED_VERSION),
  /** Says nothing, and ends the connection. */
  QUIT(""),
  /** The same for what is not a memcached client. */
  CLOSE(""),

  ERROR("ERROR"),
  BAD_LINE("CLIENT_ERROR bad command line"),
  BAD_FORMAT("CLIENT_ERROR bad command line format"),
  BAD_CHUNK("CLIENT_ERROR bad data chunk", Counter.CMD_SET),
  BAD_EXPIRY("CLIENT_ERROR invalid exptime argument"),
  BAD_DELTA("CLIENT_ERROR invalid numeric delta argument"),
  DELETE_USAGE("CLIENT_ERROR bad command line format.  Usage: delete <key> [noreply]"),
  NOT_NUMERIC("CLIENT_ERROR cannot increment or decrement non-numeric value"),
  DETAIL_USAGE("CLIENT_ERROR usage: stats detail on|off|dump"),
  BAD_SHUTDOWN_MODE("CLIENT_ERROR invalid shutdown mode"),
  BAD_SLAB("CLIENT_ERROR Illegal slab id"),
  BAD_CLASS("BADCLASS invalid class id"),
  BAD_PARTITION("CLIENT_ERROR no such partition"),

  TOO_MANY_GET_FLAGS("CLIENT_ERROR options flags are too long"),
  TOO_MANY_FLAGS("CLIENT_ERROR options flags too long"),
  DUPLICATE_FLAG("CLIENT_ERROR duplicate flag"),
  INVALID_FLAG("CLIENT_ERROR invalid flag"),
  INVALID_OR_DUPLICATE_FLAG("CLIENT_ERROR invalid or duplicate flag"),
  BAD_TOKEN("CLIENT_ERROR bad token in command line format"),
  BAD_BASE64("CLIENT_ERROR error decoding key"),
  BAD_MODE_LENGTH("CLIENT_ERROR incorrect length for M token"),
  BAD_SET_MODE("CLIENT_ERROR invalid mode for ms M token"),
  BAD_ARITHMETIC_MODE("CLIENT_ERROR invalid mode for ma M token"),
  BAD_INITIAL_TOKEN("CLIENT_ERROR invalid numeric initial value"),
  BAD_DELTA_TOKEN("CLIENT_ERROR invalid numeric delta value"),
  LONG_OPAQUE("CLIENT_ERROR opaque token too long"),

  TOO_LARGE("SERVER_ERROR object too large for cache", Counter.STORE_TOO_LARGE),
  NO_MEMORY("SERVER_ERROR out of memory storing object", Counter.STORE_NO_MEMORY),
  OUT_OF_MEMORY("SERVER_ERROR out of memory"),
  UNAVAILABLE("SERVER_ERROR temporary failure"),

  NO_FLUSH("CLIENT_ERROR flush_all not allowed", Counter.CMD_FLUSH),
  NO_CACHEDUMP("CLIENT_ERROR stats cachedump not allowed"),
  NO_METADUMP("ERROR metadump not allowed"),
  NO_MGDUMP("ERROR key dump not allowed"),
  NO_DETAIL("CLIENT_ERROR stats detail not allowed"),
  TOO_MANY_WATCHERS("WATCHER_TOO_MANY log watcher limit reached"),
  NO_WATCH("CLIENT_ERROR watch commands not allowed"),
  NO_SHUTDOWN("ERROR: shutdown not enabled"),
  LIMIT_TOO_SMALL("MEMLIMIT_TOO_SMALL cannot set maxbytes to less than 8m"),
  LIMIT_IN_BYTES("MEMLIMIT_ADJUST_FAILED input value is megabytes not bytes"),

  AUTHENTICATED("STORED", Counter.AUTH_SUCCESSES),
  UNAUTHENTICATED("CLIENT_ERROR unauthenticated"),
  AUTH_FAILURE("CLIENT_ERROR authentication failure", Counter.AUTH_ERRORS),
  AUTH_BAD_FORMAT("CLIENT_ERROR bad authentication token format"),
  AUTH_BAD_TERMINATION("CLIENT_ERROR bad command line termination");

  @SuppressWarnings("ImmutableEnumChecker") // Private, and never written.
  private final byte[] line;

  private final @Nullable Counter counter;

  FixedReply(String text) {
    this(text, null);
  }

  FixedReply(String text, @Nullable Counter counter) {
    this.line = (text.isEmpty() ? "" : text + "\r\n").getBytes(US_ASCII);
    this.counter = counter;
  }

  /** The line for a status that is an error in both the classic and the meta protocol. */
  static FixedReply ofFailure(Command command, Status status) {
    return switch (status) {
      case NOT_NUMERIC -> NOT_NUMERIC;
      case UNAVAILABLE -> UNAVAILABLE;
      case NO_MEMORY, OUT_OF_BUFFERS -> command.op.carriesValue() ? NO_MEMORY : OUT_OF_MEMORY;
      case OK, NOT_FOUND, NOT_STORED, EXISTS ->
          throw new IllegalArgumentException(status + " is no failure");
    };
  }

  /** Makes this all that comes of a command. */
  void answer(Command command) {
    command.op = Op.LOCAL;
    command.wording = this;
  }

  public @Nullable Counter counter() {
    return counter;
  }

  public boolean closes() {
    return this == QUIT || this == CLOSE;
  }

  public void write(Command command, Output out, Counters counters) {
    if (counter != null) {
      counters.add(counter);
    }
    if (!command.quiet) {
      write(out);
    }
  }

  public void write(Output out) {
    out.put(line);
  }
}

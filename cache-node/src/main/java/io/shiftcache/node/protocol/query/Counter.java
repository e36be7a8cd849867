package io.shiftcache.node.protocol.query;

import java.util.Locale;

/** The events that {@link Counters} counts. */
public enum Counter {
  CMD_SET,
  CMD_FLUSH,
  CMD_META,
  GET_HITS,
  GET_MISSES,
  DELETE_MISSES,
  DELETE_HITS,
  INCR_MISSES,
  INCR_HITS,
  DECR_MISSES,
  DECR_HITS,
  CAS_MISSES,
  CAS_HITS,
  CAS_BADVAL,
  TOUCH_HITS,
  TOUCH_MISSES,
  STORE_TOO_LARGE,
  STORE_NO_MEMORY,
  AUTH_SUCCESSES,
  AUTH_ERRORS,
  IDLE_KICKS,
  CONN_YIELDS,
  SSL_HANDSHAKE_ERRORS;

  /** The name in {@code stats}. */
  String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}

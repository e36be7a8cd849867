package io.shiftcache.node.protocol.watch;

import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;

/** What {@code watch} can be asked for. */
public enum Topic {
  FETCHERS,
  MUTATIONS,
  DELETIONS,
  EVICTIONS,
  CONNEVENTS,
  // These are memcached's too, and nothing here gives rise to them.
  RAWCMDS,
  SYSEVENTS,
  PROXYREQS,
  PROXYEVENTS,
  PROXYUSER;

  public static Optional<Topic> named(String name) {
    return Arrays.stream(values())
        .filter(it -> it.name().toLowerCase(Locale.ROOT).equals(name))
        .findAny();
  }
}

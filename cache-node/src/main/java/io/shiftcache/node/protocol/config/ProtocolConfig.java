package io.shiftcache.node.protocol.config;

import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a node allows its clients.
 *
 * @param maxItemBytes {@code -I}
 * @param binding {@code -B}
 * @param passwords {@code -Y}; null lets everyone in
 */
public record ProtocolConfig(
    int maxItemBytes,
    Set<Privilege> privileges,
    Binding binding,
    @Nullable PasswordFile passwords) {

  /** What {@code version} answers. Clients parse it, and choose features by it. */
  public static final String MEMCACHED_VERSION = "1.6.45";

  public static final Set<Privilege> DEFAULT_PRIVILEGES =
      Set.of(Privilege.FLUSH, Privilege.DUMP, Privilege.WATCH);

  /** The protocols that a connection may speak. */
  public enum Binding {
    AUTO,
    ASCII,
    BINARY
  }

  /** The commands that a flag turns on or off. */
  public enum Privilege {
    /** Unless {@code -F}. */
    FLUSH,
    /** Whatever lists keys or their prefixes, unless {@code -X}. */
    DUMP,
    /** Unless {@code -W}. */
    WATCH,
    /** With {@code -A}. */
    SHUTDOWN
  }

  public ProtocolConfig withBinding(Binding other) {
    return new ProtocolConfig(maxItemBytes, privileges, other, passwords);
  }

  public boolean allows(Privilege privilege) {
    return privileges.contains(privilege);
  }
}

package io.shiftcache.node.cli;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import io.shiftcache.node.server.process.Libc;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.MemorySegment;

/** The process's user and session, for memcached's {@code -u} and {@code -d}. */
final class Identity {
  /** In {@code struct passwd}, the two ids follow the pointers to the name and the password. */
  private static final long UID_OFFSET = 2 * ADDRESS.byteSize();

  private static final long GID_OFFSET = UID_OFFSET + Integer.BYTES;

  private Identity() {}

  static void detachFromTerminal() {
    Libc.call("setsid", FunctionDescriptor.of(JAVA_INT));
  }

  /** The C library applies the change to every thread. */
  @SuppressWarnings("restricted") // getpwnam returns a struct of at least this size.
  static void becomeIfRoot(String user) {
    if (!Libc.call("geteuid", FunctionDescriptor.of(JAVA_INT)).equals(0)) {
      return;
    }
    // Looking for what no jar holds opens them all, while root can still reach their directory.
    var _ = ClassLoader.getSystemResource("no such resource");
    MemorySegment entry;
    try (Arena arena = Arena.ofConfined()) {
      FunctionDescriptor lookUp = FunctionDescriptor.of(ADDRESS, ADDRESS);
      entry = (MemorySegment) Libc.call("getpwnam", lookUp, arena.allocateFrom(user));
    }
    if (entry.address() != 0) {
      entry = entry.reinterpret(GID_OFFSET + Integer.BYTES);
      become(entry.get(JAVA_INT, UID_OFFSET), entry.get(JAVA_INT, GID_OFFSET));
    } else {
      // Charts pass a number, which needs no entry in a container.
      Require.that(user.matches("\\d{1,9}"), "-u names an unknown user: " + user);
      become(Integer.parseInt(user), Integer.parseInt(user));
    }
  }

  private static void become(int uid, int gid) {
    if (uid != 0) {
      FunctionDescriptor setId = FunctionDescriptor.of(JAVA_INT, JAVA_INT);
      FunctionDescriptor setGroups = FunctionDescriptor.of(JAVA_INT, JAVA_LONG, ADDRESS);
      Libc.require("setgroups", setGroups, 0L, MemorySegment.NULL);
      Libc.require("setgid", setId, gid);
      Libc.require("setuid", setId, uid);
    }
  }
}

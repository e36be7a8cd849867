package io.shiftcache.node.cluster.membership;

import io.shiftcache.node.cluster.runtime.NodeClock;
import java.nio.ByteBuffer;

/**
 * What every heartbeat and its answer say of their sender.
 *
 * @param released every change that it made before this epoch is confirmed
 * @param flush where it stands on {@code flush_all}
 * @param session see {@link Sessions}
 * @param polled the coordinator reaches it, so it can pass on reports
 * @param permit in an answer: the asker may answer reads as its backup
 */
record Gossip(
    long epoch, long released, Flushes.State flush, long session, boolean polled, boolean permit) {
  /** Where version 1 has a floor for its CAS values, which do without one. */
  private static final long UNUSED = 0;

  static Gossip read(ByteBuffer from, int now) {
    long epoch = from.getLong();
    long released = from.getLong();
    long _ = from.getLong();
    long session = from.getLong();
    int theirNow = from.getInt();
    var flush =
        new Flushes.State(
            from.getLong(),
            from.getLong(),
            from.getLong(),
            NodeClock.translate(from.getInt(), theirNow, now));
    return new Gossip(epoch, released, flush, session, flag(from), flag(from));
  }

  Gossip withPermit() {
    return new Gossip(epoch, released, flush, session, polled, true);
  }

  ByteBuffer write(ByteBuffer to, int now) {
    to.putLong(epoch).putLong(released).putLong(UNUSED).putLong(session).putInt(now);
    to.putLong(flush.generation()).putLong(flush.confirmed());
    to.putLong(flush.scheduled()).putInt(flush.dueAt());
    return to.put((byte) (polled ? 1 : 0)).put((byte) (permit ? 1 : 0));
  }

  private static boolean flag(ByteBuffer from) {
    return from.hasRemaining() && from.get() != 0;
  }
}

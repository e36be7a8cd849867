package io.shiftcache.node.cluster.membership;

import io.shiftcache.node.cluster.runtime.StoreClock;
import java.nio.ByteBuffer;

/**
 * What every heartbeat and its answer say of their sender.
 *
 * @param released every change that it made before this epoch is confirmed
 * @param flush where it stands on {@code flush_all}
 * @param session see {@link Sessions}
 * @param now its time, in its store's seconds
 * @param polled the coordinator reaches it, so it can pass on reports
 * @param permit in an answer: the asker may answer reads as its backup
 */
record Gossip(
    long epoch,
    long released,
    Flushes.State flush,
    long session,
    int now,
    boolean polled,
    boolean permit) {
  /** Where version 1 has a floor for its CAS values, which do without one. */
  private static final long UNUSED = 0;

  static Gossip read(ByteBuffer from, StoreClock clock) {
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
            clock.translate(from.getInt(), theirNow));
    return new Gossip(epoch, released, flush, session, theirNow, flag(from), flag(from));
  }

  Gossip withPermit() {
    return new Gossip(epoch, released, flush, session, now, polled, true);
  }

  ByteBuffer write(ByteBuffer to) {
    to.putLong(epoch).putLong(released).putLong(UNUSED).putLong(session).putInt(now);
    to.putLong(flush.generation()).putLong(flush.confirmed());
    to.putLong(flush.scheduled()).putInt(flush.dueAt());
    return to.put((byte) (polled ? 1 : 0)).put((byte) (permit ? 1 : 0));
  }

  private static boolean flag(ByteBuffer from) {
    return from.hasRemaining() && from.get() != 0;
  }
}

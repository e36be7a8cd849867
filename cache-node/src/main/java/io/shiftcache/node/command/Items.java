package io.shiftcache.node.command;

import io.shiftcache.node.bytes.Blob;
import io.shiftcache.node.store.Partition;

/** A partition addressed by command: the steps that reads, writes and arithmetic share. */
final class Items {
  private final Partition partition;

  Items(Partition partition) {
    this.partition = partition;
  }

  long find(Command command, int now) {
    return partition.find(command.key, command.keyOffset, command.keyLength, now);
  }

  /** Whether the command names a CAS value that is not the item's. */
  boolean conflicts(Command command, long item) {
    return command.has(Options.COMPARE) && command.cas != partition.cas(item);
  }

  static long newCas(Command command) {
    return command.has(Options.NEW_CAS) ? command.newCas : Partition.NEXT_CAS;
  }

  /** Stores a value under the command's key, and tells the reply. Returns the item, or 0. */
  long put(
      Command command,
      Reply reply,
      byte[] value,
      int offset,
      int length,
      int flags,
      int expiresAt,
      int state,
      int now) {
    long item =
        partition.put(
            command.slot(),
            command.key,
            command.keyOffset,
            command.keyLength,
            value,
            offset,
            length,
            flags,
            expiresAt,
            newCas(command),
            state,
            now);
    tell(reply, item, length);
    return item;
  }

  void put(Command command, Reply reply, Blob value, int flags, int expiresAt, int state, int now) {
    long item =
        partition.put(
            command.slot(),
            command.key,
            command.keyOffset,
            command.keyLength,
            value,
            flags,
            expiresAt,
            newCas(command),
            state,
            now);
    tell(reply, item, value.length());
  }

  /** The deadline once all of a command's flags have acted on an item that had {@code before}. */
  static int finalDeadline(Command command, int before, boolean created, int now) {
    return deadline(command, before, command.has(Options.TOUCH), created, now);
  }

  /** The lifetime to report, which only the flags to the left of {@code t} have changed. */
  static int reportedTtl(Command command, int before, boolean created, int now) {
    boolean touched = command.has(Options.TOUCH) && !command.has(Options.TTL_BEFORE_TOUCH);
    boolean vivified = created && !command.has(Options.TTL_BEFORE_VIVIFY);
    return Expiry.remaining(deadline(command, before, touched, vivified, now), now);
  }

  private void tell(Reply reply, long item, int length) {
    reply.changed = true;
    if (item == 0) {
      reply.status = Status.NO_MEMORY;
    } else {
      reply.cas = partition.cas(item);
      reply.size = length;
    }
  }

  private static int deadline(
      Command command, int before, boolean touched, boolean vivified, int now) {
    if (vivified && (!touched || command.has(Options.TOUCH_BEFORE_VIVIFY))) {
      return Expiry.deadline(command.vivifyExpiry, now);
    }
    return touched ? Expiry.deadline(command.expiry, now) : before;
  }
}

package io.shiftcache.node.command;

import io.shiftcache.node.bytes.Blob;
import io.shiftcache.node.store.ItemState;
import io.shiftcache.node.store.Partition;

/** The commands that store, extend and delete values. */
final class Writes {
  private final Partition partition;
  private final Items items;
  private final int maxItemBytes;

  Writes(Partition partition, Items items, int maxItemBytes) {
    this.partition = partition;
    this.items = items;
    this.maxItemBytes = maxItemBytes;
  }

  void store(Command command, Reply reply, int now) {
    int expiresAt = Expiry.deadline(command.expiry, now);
    if (command.op == Op.SET && !command.has(Options.COMPARE)) {
      put(command, reply, expiresAt, 0, now);
      return;
    }
    long old = items.find(command, now);
    if (command.op == Op.ADD) {
      if (old == 0) {
        put(command, reply, expiresAt, 0, now);
      } else {
        reply.status = Status.NOT_STORED;
      }
    } else if (old == 0) {
      reply.status = command.has(Options.COMPARE) ? Status.NOT_FOUND : Status.NOT_STORED;
    } else if (!items.conflicts(command, old)) {
      put(command, reply, expiresAt, 0, now);
    } else if (command.has(Options.INVALIDATE) && isOlder(command.cas, partition.cas(old))) {
      // A late refill is better than nothing, but the item stays as due for another as it was.
      int state = ItemState.STALE | (partition.state(old) & ItemState.WIN_SENT);
      put(command, reply, partition.expiresAt(old), state, now);
    } else {
      reply.status = Status.EXISTS;
    }
  }

  void concatenate(Command command, Reply reply, int now) {
    long old = items.find(command, now);
    if (old == 0) {
      if (command.has(Options.VIVIFY)) {
        put(command, reply, Expiry.deadline(command.vivifyExpiry, now), 0, now);
      } else {
        reply.status = Status.NOT_STORED;
      }
      return;
    }
    int flags = partition.flags(old);
    int oldLength = partition.valueLength(old);
    int added = command.valueLength;
    if (items.conflicts(command, old)) {
      reply.status = Status.EXISTS;
    } else if (ItemSize.of(command.keyLength, flags, (long) oldLength + added) > maxItemBytes) {
      reply.status = Status.NOT_STORED;
    } else if (oldLength + added > Blob.THRESHOLD) {
      concatenateLarge(command, reply, old, now);
    } else {
      boolean append = command.op == Op.APPEND;
      byte[] joined = new byte[oldLength + added];
      partition.copyValue(old, 0, oldLength, joined, append ? 0 : added);
      System.arraycopy(command.value, command.valueOffset, joined, append ? oldLength : 0, added);
      items.put(command, reply, joined, 0, joined.length, flags, partition.expiresAt(old), 0, now);
    }
  }

  void delete(Command command, Reply reply, int now) {
    long item = items.find(command, now);
    if (item == 0) {
      reply.status = Status.NOT_FOUND;
    } else if (items.conflicts(command, item)) {
      reply.status = Status.EXISTS;
    } else if (command.has(Options.EMPTY)) {
      int state = command.has(Options.INVALIDATE) ? ItemState.STALE : 0;
      int expiresAt = Expiry.deadline(command.expiry, now);
      items.put(command, reply, Command.NO_BYTES, 0, 0, command.flags, expiresAt, state, now);
    } else if (command.has(Options.INVALIDATE)) {
      invalidate(command, reply, item, now);
    } else {
      reply.size = partition.valueLength(item);
      partition.remove(item);
      reply.changed = true;
    }
  }

  private void invalidate(Command command, Reply reply, long item, int now) {
    int state = (partition.state(item) | ItemState.STALE) & ~ItemState.WIN_SENT;
    int expiresAt =
        command.has(Options.TOUCH)
            ? Expiry.deadline(command.expiry, now)
            : partition.expiresAt(item);
    if (partition.trySetCas(item, Items.newCas(command))) {
      partition.setState(item, state);
      partition.setExpiresAt(item, expiresAt);
      reply.changed = true;
      return;
    }
    // The record has to grow. If there is no memory for that, the item is gone, which will do.
    int flags = partition.flags(item);
    int length = partition.valueLength(item);
    if (length > Blob.THRESHOLD) {
      Blob value = partition.pin(item);
      items.put(command, reply, value, flags, expiresAt, state, now);
      value.release();
    } else {
      byte[] value = new byte[length];
      partition.copyValue(item, 0, length, value, 0);
      items.put(command, reply, value, 0, length, flags, expiresAt, state, now);
    }
    reply.reset(Status.OK);
    reply.changed = true;
  }

  private void concatenateLarge(Command command, Reply reply, long old, int now) {
    int flags = partition.flags(old);
    int expiresAt = partition.expiresAt(old);
    // Making room may move or evict the item, so its value is secured first.
    Reply before = new Reply();
    before.size = partition.valueLength(old);
    before.setValue(partition, old);
    before.detach();
    Blob joined = partition.allocate(before.size + command.valueLength, now);
    if (joined == null) {
      reply.status = Status.NO_MEMORY;
    } else {
      boolean append = command.op == Op.APPEND;
      before.copyValue(joined, append ? 0 : command.valueLength);
      command.copyValue(joined, append ? before.size : 0);
      items.put(command, reply, joined, flags, expiresAt, 0, now);
      joined.release();
    }
    before.clear();
  }

  private void put(Command command, Reply reply, int expiresAt, int state, int now) {
    int bits = command.has(Options.BINARY_KEY) ? state | ItemState.BINARY_KEY : state;
    if (command.blob != null) {
      items.put(command, reply, command.blob, command.flags, expiresAt, bits, now);
    } else {
      items.put(
          command,
          reply,
          command.value,
          command.valueOffset,
          command.valueLength,
          command.flags,
          expiresAt,
          bits,
          now);
    }
  }

  private static boolean isOlder(long cas, long than) {
    return cas != 0 && Long.compareUnsigned(cas, than) < 0;
  }
}

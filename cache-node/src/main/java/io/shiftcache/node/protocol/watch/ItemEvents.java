package io.shiftcache.node.protocol.watch;

import io.shiftcache.node.command.Command;
import io.shiftcache.node.command.Expiry;
import io.shiftcache.node.command.Options;
import io.shiftcache.node.command.Reply;
import io.shiftcache.node.command.Status;
import io.shiftcache.node.protocol.reply.PercentEncoding;
import io.shiftcache.node.store.ItemState;
import io.shiftcache.node.store.Partition;

/** Tells watchers what happens to items, in memcached's words. Every item is in slab class 1. */
public record ItemEvents(Watchers watchers, int now) {
  public void answered(long client, Command command, Reply reply, boolean isMeta) {
    switch (command.op) {
      case GET, INCREMENT, DECREMENT ->
          watchers.publish(Topic.FETCHERS, () -> fetched(client, command, reply));
      case SET, ADD, REPLACE, APPEND, PREPEND ->
          watchers.publish(
              Topic.MUTATIONS, () -> stored(client, command, word(reply.status), reply.size));
      case DELETE -> {
        if (reply.status == Status.OK && !command.has(Options.INVALIDATE | Options.EMPTY)) {
          watchers.publish(Topic.DELETIONS, () -> deleted(command, reply, isMeta));
        }
      }
      case FLUSH, LOCAL -> {}
    }
  }

  /** A value was turned away unread, which leaves its command without its op. */
  public void refused(long client, Command command, boolean isTooLarge) {
    watchers.publish(
        Topic.MUTATIONS, () -> stored(client, command, isTooLarge ? "too_large" : "no_memory", 0));
  }

  /** Called under the latch, before the item goes. */
  public void evicted(Partition partition, long item) {
    watchers.publish(Topic.EVICTIONS, () -> eviction(partition, item));
  }

  private static String fetched(long client, Command command, Reply reply) {
    boolean found = reply.status == Status.OK || reply.status == Status.NOT_NUMERIC;
    return "type=item_get key="
        + key(command)
        + (found ? " status=found clsid=1" : " status=not_found clsid=0")
        + " cfd="
        + client
        + " size="
        + reply.size;
  }

  /** A command that had to wait has let go of its value by now, and then the reply has the size. */
  private String stored(long client, Command command, String status, int size) {
    int ttl = Math.max(0, Expiry.remaining(Expiry.deadline(command.expiry, now), now));
    return "type=item_store key="
        + key(command)
        + " status="
        + status
        + " cmd="
        + verb(command)
        + " ttl="
        + ttl
        + " clsid=1 cfd="
        + client
        + " size="
        + Math.max(size, command.valueLength);
  }

  private static String deleted(Command command, Reply reply, boolean isMeta) {
    return "type=deleted key="
        + key(command)
        + (isMeta ? " cmd=md" : " cmd=delete")
        + " clsid=1 size="
        + reply.size;
  }

  private String eviction(Partition partition, long item) {
    byte[] key = new byte[partition.keyLength(item)];
    partition.copyKey(item, key, 0);
    boolean wasRead = (partition.state(item) & ItemState.FETCHED) != 0;
    return "type=eviction key="
        + PercentEncoding.of(key, 0, key.length)
        + (wasRead ? " fetch=yes" : " fetch=no")
        + " ttl="
        + Expiry.remaining(partition.expiresAt(item), now)
        + " la="
        + Math.max(0, now - partition.lastAccess(item))
        + " clsid=1 size="
        + partition.valueLength(item);
  }

  private static String verb(Command command) {
    return switch (command.op) {
      case ADD -> "add";
      case REPLACE -> "replace";
      case APPEND -> "append";
      case PREPEND -> "prepend";
      default -> command.has(Options.COMPARE) ? "cas" : "set";
    };
  }

  private static String word(Status status) {
    return switch (status) {
      case OK -> "stored";
      case EXISTS -> "exists";
      case NOT_FOUND -> "not_found";
      case NO_MEMORY, OUT_OF_BUFFERS -> "no_memory";
      case NOT_STORED, NOT_NUMERIC -> "not_stored";
      case UNAVAILABLE -> "unavailable";
    };
  }

  private static String key(Command command) {
    return PercentEncoding.of(command.key, command.keyOffset, command.keyLength);
  }
}

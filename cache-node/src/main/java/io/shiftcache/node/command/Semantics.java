package io.shiftcache.node.command;

import io.shiftcache.node.store.Partition;

/**
 * What keyed commands do to one partition: the only implementation, whichever protocol asked and
 * whichever node it asked. The caller holds the latch, which makes each command atomic.
 */
public final class Semantics {
  private final Reads reads;
  private final Writes writes;
  private final Arithmetic arithmetic;

  public Semantics(Partition partition, int maxItemBytes) {
    Items items = new Items(partition);
    this.reads = new Reads(partition, items);
    this.writes = new Writes(partition, items, maxItemBytes);
    this.arithmetic = new Arithmetic(partition, items);
  }

  public void execute(Command command, Reply reply, int now) {
    reply.reset(Status.OK);
    switch (command.op) {
      case GET -> reads.get(command, reply, now);
      case SET, ADD, REPLACE -> writes.store(command, reply, now);
      case APPEND, PREPEND -> writes.concatenate(command, reply, now);
      case DELETE -> writes.delete(command, reply, now);
      case INCREMENT, DECREMENT -> arithmetic.apply(command, reply, now);
      case FLUSH, LOCAL -> throw new IllegalArgumentException(command.op + " has no key");
    }
  }
}

package io.shiftcache.node.protocol.text;

import io.shiftcache.node.bytes.Output;
import io.shiftcache.node.command.ItemSize;
import io.shiftcache.node.protocol.query.NodeInfo;
import io.shiftcache.node.protocol.query.Query;
import io.shiftcache.node.protocol.query.Query.KeyFormat;
import io.shiftcache.node.protocol.query.Statistics;
import io.shiftcache.node.protocol.reply.LongReply;
import io.shiftcache.node.protocol.reply.PercentEncoding;
import io.shiftcache.node.store.ItemState;
import io.shiftcache.node.store.Partition;
import io.shiftcache.node.store.Seconds;

/** A list of this node's own keys. A key that is there throughout is listed at least once. */
public final class KeyListing implements LongReply {
  private static final int ITEMS_PER_STEP = 128;

  private final KeyFormat format;
  private final NodeInfo info;
  private final byte[] key = new byte[ItemSize.MAX_KEY_BYTES];
  private long remaining;
  private int partitionIndex;
  private long cursor;

  public KeyListing(Query.Keys query, NodeInfo info) {
    this.format = query.format();
    this.remaining = query.limit();
    this.info = info;
  }

  @Override
  public boolean step(Output out) {
    if (remaining == 0 || partitionIndex == info.store().partitionCount()) {
      out.putAscii(format == KeyFormat.MGDUMP ? "EN\r\n" : "END\r\n");
      return false;
    }
    Partition partition = info.store().partition(partitionIndex);
    int now = info.now();
    partition.lock();
    try {
      cursor =
          partition.scan(cursor, info::owns, ITEMS_PER_STEP, now, (p, item) -> write(p, item, out));
    } finally {
      partition.unlock();
    }
    if (cursor == 0) {
      partitionIndex++;
    }
    return true;
  }

  /** The fields that {@code me} and {@code metadump} have in common. */
  static void writeParticulars(long lastAccess, long cas, int state, long size, Output out) {
    out.putAscii(" la=");
    out.putDecimal(lastAccess);
    out.putAscii(" cas=");
    out.putDecimal(cas);
    out.putAscii((state & ItemState.FETCHED) != 0 ? " fetch=yes" : " fetch=no");
    out.putAscii(" cls=" + Statistics.SLAB_CLASS + " size=");
    out.putDecimal(size);
  }

  private void write(Partition partition, long item, Output out) {
    if (remaining == 0) {
      return;
    }
    remaining--;
    int length = partition.keyLength(item);
    partition.copyKey(item, key, 0);
    int expiresAt = partition.expiresAt(item);
    long expiry = expiresAt == 0 ? 0 : Seconds.toUnix(expiresAt);
    switch (format) {
      case METADUMP -> {
        out.putAscii("key=");
        out.putAscii(PercentEncoding.of(key, 0, length));
        out.putAscii(" exp=" + (expiry == 0 ? -1 : expiry));
        writeParticulars(
            Seconds.toUnix(partition.lastAccess(item)),
            partition.cas(item),
            partition.state(item),
            ItemSize.of(length, partition.flags(item), partition.valueLength(item)),
            out);
        out.putByte('\n');
      }
      case MGDUMP -> {
        out.putAscii("mg ");
        if (Base64Key.isPrintable(key, 0, length)) {
          out.put(key, 0, length);
        } else {
          Base64Key.write(key, 0, length, out);
          out.putAscii(" b");
        }
        out.putAscii("\r\n");
      }
      case CACHEDUMP -> {
        out.putAscii("ITEM ");
        if (Base64Key.isPrintable(key, 0, length)) {
          out.put(key, 0, length);
        } else {
          out.putAscii(PercentEncoding.of(key, 0, length));
        }
        out.putAscii(" [" + partition.valueLength(item) + " b; " + expiry + " s]\r\n");
      }
    }
  }
}

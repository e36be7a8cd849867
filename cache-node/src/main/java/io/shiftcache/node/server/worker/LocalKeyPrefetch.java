package io.shiftcache.node.server.worker;

import io.shiftcache.node.protocol.text.Lookahead;
import io.shiftcache.node.store.Prefetcher;
import io.shiftcache.placement.Slots;
import java.util.function.IntPredicate;

/** Warms the CPU's cache for those of the coming keys that this node will look up itself. */
record LocalKeyPrefetch(Prefetcher prefetcher, IntPredicate held) implements Lookahead.KeySink {
  @Override
  public void add(byte[] bytes, int offset, int length) {
    int slot = Slots.ofHash(Slots.hash(bytes, offset, length));
    if (held.test(slot)) {
      prefetcher.add(slot, bytes, offset, length);
    }
  }

  @Override
  public void endBatch() {
    prefetcher.run();
  }
}

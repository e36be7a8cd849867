package io.shiftcache.node.cluster.runtime;

/** The store's time, as a thread that reads peers' frames sees it. */
public interface StoreClock {
  /** In seconds. */
  int now();

  /** See {@link NodeClock#translate}. */
  int translate(int time, int theirNow);
}

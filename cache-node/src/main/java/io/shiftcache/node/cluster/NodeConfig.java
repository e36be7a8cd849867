package io.shiftcache.node.cluster;

import io.shiftcache.node.cluster.hot.HotCacheMode;
import io.shiftcache.node.cluster.runtime.NodeClock;
import java.time.Duration;
import java.util.List;

/**
 * What a node is told at its start.
 *
 * @param clusterId empty for a node that is a complete cache alone
 * @param secrets peers must prove that they know one of these; the newest is first
 * @param readDeadline how long an owner may be silent before reads of its keys miss
 * @param seed must differ between processes, as incarnations are drawn from it
 * @param handoverBytesPerSecond 0 for no limit
 */
public record NodeConfig(
    String name,
    String clusterId,
    List<byte[]> secrets,
    Duration readDeadline,
    HotCacheMode hotCache,
    NodeClock.Start start,
    long seed,
    long handoverBytesPerSecond) {

  public static final Duration DEFAULT_READ_DEADLINE = Duration.ofSeconds(1);

  public boolean isStandalone() {
    return clusterId.isEmpty();
  }
}

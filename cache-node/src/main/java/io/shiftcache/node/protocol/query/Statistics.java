package io.shiftcache.node.protocol.query;

import io.shiftcache.node.protocol.config.ProtocolConfig;
import io.shiftcache.node.protocol.watch.Watchers;
import io.shiftcache.node.store.Seconds;
import io.shiftcache.node.store.StoreStats;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/**
 * The replies to {@code stats}, under memcached's names. They describe this node. The store has no
 * size classes, so tools that expect them see everything in one.
 */
public final class Statistics {
  public static final int SLAB_CLASS = 1;

  private static final int PAGE_BYTES = 1 << 20;
  private static final List<Counter> PER_CLASS =
      List.of(
          Counter.GET_HITS,
          Counter.CMD_SET,
          Counter.DELETE_HITS,
          Counter.INCR_HITS,
          Counter.DECR_HITS,
          Counter.CAS_HITS,
          Counter.CAS_BADVAL,
          Counter.TOUCH_HITS);

  /** memcached's counts of what never happens here. Monitoring expects to find them. */
  private static final List<String> ALWAYS_ZERO =
      List.of(
          "get_flushed",
          "listen_disabled_num",
          "time_in_listen_disabled_us",
          "reserved_fds",
          "response_obj_oom",
          "response_obj_count",
          "response_obj_bytes",
          "read_buf_count",
          "read_buf_bytes",
          "read_buf_bytes_free",
          "read_buf_oom",
          "hash_is_expanding",
          "malloc_fails",
          "log_worker_dropped",
          "unexpected_napi_ids",
          "round_robin_fallback",
          "slab_global_page_pool",
          "slab_reassign_rescues",
          "slab_reassign_chunk_rescues",
          "slab_reassign_inline_reclaim",
          "slab_reassign_busy_items",
          "slab_reassign_busy_deletes",
          "slab_reassign_busy_nomem",
          "slab_reassign_running",
          "slabs_moved",
          "lru_crawler_running",
          "lru_crawler_starts",
          "lru_maintainer_juggles",
          "crawler_reclaimed",
          "crawler_items_checked",
          "lrutail_reflocked",
          "moves_to_cold",
          "moves_to_warm",
          "moves_within_lru",
          "direct_reclaims",
          "lru_bumps_dropped");

  public enum Group {
    GENERAL,
    SETTINGS,
    ITEMS,
    SLABS,
    SIZES,
    RESET;

    public static Optional<Group> named(String name) {
      return Arrays.stream(values()).filter(group -> group.argument().equals(name)).findAny();
    }

    private String argument() {
      return this == GENERAL ? "" : name().toLowerCase(Locale.ROOT);
    }
  }

  private final ProtocolConfig config;
  private final NodeInfo info;
  private final StoreStats store;
  private final Map<String, Object> lines = new LinkedHashMap<>();

  public Statistics(ProtocolConfig config, NodeInfo info) {
    this.config = config;
    this.info = info;
    this.store = info.store().stats();
  }

  /** Returns the names and values of a group, in order. {@code RESET} resets, and has none. */
  public Map<String, Object> collect(Group group) {
    switch (group) {
      case GENERAL -> general(info.serverStats());
      case SETTINGS -> lines.putAll(SettingsReport.of(config, info));
      case ITEMS -> items("items:" + SLAB_CLASS + ":");
      case SLABS -> slabs(SLAB_CLASS + ":");
      case SIZES -> lines.put("sizes_status", "disabled");
      case RESET -> reset();
    }
    return lines;
  }

  private void general(NodeInfo.ServerStats server) {
    lines.put("pid", server.pid());
    lines.put("uptime", server.uptimeSeconds());
    lines.put("time", Seconds.toUnix(info.now()));
    lines.put("version", ProtocolConfig.MEMCACHED_VERSION);
    lines.put("libevent", "none");
    lines.put("pointer_size", Long.SIZE);
    lines.put("rusage_user", seconds(server.userMicros()));
    lines.put("rusage_system", seconds(server.systemMicros()));
    lines.put("max_connections", server.maxConnections());
    lines.put("curr_connections", server.connections());
    lines.put("total_connections", server.totalConnections());
    lines.put("rejected_connections", server.rejectedConnections());
    lines.put("connection_structures", server.connections());
    commands();
    lines.put("get_expired", store.expiredLookups());
    lines.put("bytes_read", server.bytesRead());
    lines.put("bytes_written", server.bytesWritten());
    lines.put("limit_maxbytes", store.limitBytes());
    // A node turns surplus clients away at once, and never stops listening.
    lines.put("accepting_conns", 1);
    lines.put("threads", server.threads());
    long indexCells = Math.max(1, store.indexBytes() / Long.BYTES);
    lines.put("hash_power_level", Long.numberOfTrailingZeros(Long.highestOneBit(indexCells)));
    lines.put("hash_bytes", store.indexBytes());
    lines.put("bytes", ownedBytes());
    lines.put("curr_items", info.ownedItems());
    lines.put("total_items", store.totalItems());
    lines.put("expired_unfetched", store.expiredUnfetched());
    lines.put("evicted_unfetched", store.evictedUnfetched());
    lines.put("evicted_active", store.recentEvictions());
    lines.put("evictions", store.evictions());
    lines.put("reclaimed", store.expirations());
    watchers();
    ALWAYS_ZERO.forEach(name -> lines.put(name, 0));
    lines.put("slab_reassign_last_busy_status", "none");
    lines.put("hot_copy_hits", server.hotCopyHits());
    lines.putAll(info.extraStats());
  }

  private void commands() {
    lines.put("cmd_get", total(Counter.GET_HITS) + total(Counter.GET_MISSES));
    lines.put("cmd_touch", total(Counter.TOUCH_HITS) + total(Counter.TOUCH_MISSES));
    lines.put("auth_cmds", total(Counter.AUTH_SUCCESSES) + total(Counter.AUTH_ERRORS));
    for (Counter counter : Counter.values()) {
      if (counter != Counter.AUTH_SUCCESSES) {
        lines.put(counter.label(), total(counter));
      }
    }
  }

  private void watchers() {
    Watchers.LineCounts counts = info.watchers().lineCounts();
    lines.put("log_watchers", info.watchers().count());
    lines.put("log_worker_written", counts.written());
    lines.put("log_watcher_sent", counts.sent());
    lines.put("log_watcher_skipped", counts.skipped());
  }

  private void items(String prefix) {
    if (info.ownedItems() == 0) {
      return;
    }
    lines.put(prefix + "number", info.ownedItems());
    lines.put(prefix + "mem_requested", ownedBytes());
    lines.put(prefix + "evicted", store.evictions());
    lines.put(prefix + "outofmemory", store.outOfMemory());
    lines.put(prefix + "reclaimed", store.expirations());
    lines.put(prefix + "expired_unfetched", store.expiredUnfetched());
    lines.put(prefix + "evicted_unfetched", store.evictedUnfetched());
    lines.put(prefix + "evicted_active", store.recentEvictions());
  }

  /** Items are packed end to end, so a chunk is an item of the mean size, and none is free. */
  private void slabs(String prefix) {
    long items = info.ownedItems();
    lines.put(prefix + "chunk_size", items == 0 ? 0 : ownedBytes() / items);
    lines.put(prefix + "total_pages", Math.ceilDiv(ownedBytes(), PAGE_BYTES));
    lines.put(prefix + "total_chunks", items);
    lines.put(prefix + "used_chunks", items);
    lines.put(prefix + "free_chunks", 0);
    lines.put(prefix + "free_chunks_end", 0);
    for (Counter counter : PER_CLASS) {
      lines.put(prefix + counter.label(), total(counter));
    }
    lines.put("active_slabs", 1);
    lines.put("total_malloced", store.liveBytes());
  }

  private void reset() {
    info.counters().forEach(Counters::reset);
    info.store().resetStats();
    info.prefixes().reset();
    info.watchers().resetLineCounts();
    info.resetServerStats();
  }

  private long ownedBytes() {
    return Math.max(0, store.liveBytes() - store.protectedBytes());
  }

  private long total(Counter counter) {
    return info.counters().stream().mapToLong(worker -> worker.sinceReset(counter)).sum();
  }

  private static String seconds(long micros) {
    return String.format(Locale.ROOT, "%d.%06d", micros / 1_000_000, micros % 1_000_000);
  }
}

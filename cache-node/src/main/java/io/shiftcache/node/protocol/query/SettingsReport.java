package io.shiftcache.node.protocol.query;

import io.shiftcache.node.protocol.config.ProtocolConfig;
import io.shiftcache.node.protocol.config.ProtocolConfig.Privilege;
import io.shiftcache.node.protocol.watch.Watcher;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The reply to {@code stats settings}. It has each of memcached's names, since tools look them up.
 */
final class SettingsReport {
  /** Tuning of slabs, the LRU, its crawler and other machinery that is not here. */
  private static final List<String> ZERO =
      List.of(
          "oldest",
          "growth_factor",
          "chunk_size",
          "reqs_per_event",
          "hashpower_init",
          "slab_automove",
          "slab_automove_ratio",
          "slab_automove_window",
          "slab_chunk_max",
          "lru_crawler_sleep",
          "lru_crawler_tocrawl",
          "tail_repair_time",
          "hot_lru_pct",
          "warm_lru_pct",
          "hot_max_factor",
          "warm_max_factor",
          "temporary_ttl",
          "worker_logbuf_size",
          "num_napi_ids",
          "ext_item_size",
          "ext_item_age",
          "ext_low_ttl",
          "ext_recache_rate",
          "ext_wbuf_size",
          "ext_compact_under",
          "ext_drop_under",
          "ext_max_sleep",
          "ext_max_frag",
          "slab_automove_freeratio");

  private static final List<String> OFF =
      List.of(
          "slab_reassign",
          "lru_maintainer_thread",
          "lru_segmented",
          "temp_lru",
          "track_sizes",
          "inline_ascii_response",
          "ext_drop_unread");

  private SettingsReport() {}

  static Map<String, Object> of(ProtocolConfig config, NodeInfo info) {
    Map<String, Object> lines = new LinkedHashMap<>();
    lines.put("maxbytes", info.store().stats().limitBytes());
    lines.putAll(info.serverSettings());
    lines.put("evictions", info.store().config().evict() ? "on" : "off");
    lines.put("item_size_max", config.maxItemBytes());
    lines.put(
        "binding_protocol",
        switch (config.binding()) {
          case AUTO -> "auto-negotiate";
          case ASCII -> "ascii";
          case BINARY -> "binary";
        });
    lines.put("auth_enabled_sasl", config.passwords() != null);
    lines.put("auth_enabled_ascii", config.passwords() != null);
    lines.put("shutdown_command", config.allows(Privilege.SHUTDOWN));
    lines.put("flush_enabled", config.allows(Privilege.FLUSH));
    lines.put("dump_enabled", config.allows(Privilege.DUMP));
    lines.put("stat_key_prefix", info.prefixes().delimiter());
    lines.put("detail_enabled", info.prefixes().isEnabled());
    lines.put("watcher_logbuf_size", Watcher.BUFFER_BYTES);
    lines.put("cas_enabled", true);
    lines.put("maxconns_fast", true);
    lines.put("lru_crawler", true);
    lines.put("hash_algorithm", "xxh3");
    lines.put("client_flags_size", Integer.BYTES);
    lines.put("memory_file", "NULL");
    ZERO.forEach(name -> lines.put(name, 0));
    OFF.forEach(name -> lines.put(name, false));
    lines.replaceAll((_, value) -> value instanceof Boolean on ? (on ? "yes" : "no") : value);
    return lines;
  }
}

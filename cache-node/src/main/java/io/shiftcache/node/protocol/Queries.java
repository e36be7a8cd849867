package io.shiftcache.node.protocol;

import io.shiftcache.node.bytes.Output;
import io.shiftcache.node.command.Command;
import io.shiftcache.node.protocol.binary.BinaryReply;
import io.shiftcache.node.protocol.config.ProtocolConfig;
import io.shiftcache.node.protocol.query.NodeInfo;
import io.shiftcache.node.protocol.query.PrefixCounts;
import io.shiftcache.node.protocol.query.Query;
import io.shiftcache.node.protocol.query.Statistics;
import io.shiftcache.node.protocol.reply.LongReply;
import io.shiftcache.node.protocol.text.FixedReply;
import io.shiftcache.node.protocol.text.KeyListing;
import io.shiftcache.node.protocol.text.TextReply;
import io.shiftcache.node.protocol.text.Topology;
import io.shiftcache.node.protocol.watch.Watcher;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Answers one connection's {@link Query queries}, and keeps what outlasts them. */
final class Queries {
  private final ProtocolConfig config;
  private final NodeInfo info;
  private @Nullable LongReply unfinished;
  private @Nullable Watcher watcher;
  private int boundPartition = -1;

  Queries(ProtocolConfig config, NodeInfo info) {
    this.config = config;
    this.info = info;
  }

  void answer(Query query, Command command, Output out) {
    switch (query) {
      case Query.Stats(Statistics.Group group, boolean binary) -> {
        Map<String, Object> lines = new Statistics(config, info).collect(group);
        if (binary) {
          BinaryReply.writeStats(lines, command, out);
        } else {
          TextReply.writeStats(group, lines, out);
        }
      }
      case Query.Connections _ -> unfinished = LongReply.of(info.sockets(), TextReply::describe);
      case Query.Detail detail -> detail(detail, command, out);
      case Query.Keys keys -> unfinished = new KeyListing(keys, info);
      case Query.Watch watch -> {
        if (watcher == null) {
          watcher = info.watchers().add(watch.topics());
        }
        (watcher == null ? FixedReply.TOO_MANY_WATCHERS : FixedReply.OK).write(out);
      }
      case Query.LimitMemory(long bytes) -> {
        String outcome = limitMemory(bytes);
        if (!command.quiet) {
          out.putAscii(outcome + "\r\n");
        }
      }
      case Query.ReloadCertificates _ ->
          (info.reloadCertificates() ? FixedReply.OK : FixedReply.ERROR).write(out);
      case Query.Shutdown _ -> info.shutDown();
      case Query.Members members -> Topology.writeMembers(members, info.discovery(), out);
      case Query.BinaryMembers members ->
          BinaryReply.writeMembers(members, info.discovery().text(), command, out);
      case Query.View _ -> Topology.writeView(info.view(), out);
      case Query.Bind(int partition) -> {
        if (Topology.writeBinding(partition, info.homes(), out)) {
          boundPartition = partition;
        }
      }
    }
  }

  boolean hasMoreOutput() {
    return unfinished != null;
  }

  boolean isWatching() {
    return watcher != null;
  }

  int boundPartition() {
    return boundPartition;
  }

  void continueOutput(Output out) {
    if (unfinished != null) {
      unfinished = unfinished.step(out) ? unfinished : null;
    } else if (watcher != null) {
      watcher.write(out);
    }
  }

  void close() {
    unfinished = null;
    if (watcher != null) {
      watcher.close();
      watcher = null;
    }
  }

  private String limitMemory(long bytes) {
    try {
      info.store().limitMemory(bytes);
      return "OK";
    } catch (IllegalArgumentException outOfRange) {
      return "MEMLIMIT_ADJUST_FAILED " + outOfRange.getMessage();
    }
  }

  private void detail(Query.Detail query, Command command, Output out) {
    PrefixCounts prefixes = info.prefixes();
    if (query.action() != Query.DetailAction.DUMP) {
      prefixes.enable(query.action() == Query.DetailAction.ON);
      if (query.binary()) {
        BinaryReply.writeStats(Map.of(), command, out);
      } else {
        FixedReply.OK.write(out);
      }
    } else if (query.binary()) {
      // One packet, which begins with its length.
      StringBuilder dump = new StringBuilder();
      prefixes.lines().forEachRemaining(dump::append);
      BinaryReply.writeStats(Map.of("detailed", dump.append("END\r\n")), command, out);
    } else {
      unfinished = LongReply.of(prefixes.lines(), line -> line);
    }
  }
}

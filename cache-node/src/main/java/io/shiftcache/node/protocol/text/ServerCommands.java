package io.shiftcache.node.protocol.text;

import static java.util.stream.Collectors.toSet;

import io.shiftcache.node.command.Command;
import io.shiftcache.node.command.Expiry;
import io.shiftcache.node.command.Op;
import io.shiftcache.node.protocol.config.ProtocolConfig;
import io.shiftcache.node.protocol.config.ProtocolConfig.Privilege;
import io.shiftcache.node.protocol.query.Query;
import io.shiftcache.node.protocol.query.Query.KeyFormat;
import io.shiftcache.node.protocol.query.Statistics;
import io.shiftcache.node.protocol.watch.Topic;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Reads the text commands that concern the server and not an item. They are rare, and allocate. */
final class ServerCommands {
  private static final int SLAB_CLASSES = 64;
  private static final long LEAST_MEBIBYTES = 8;
  private static final long MOST_MEBIBYTES = 1_000_000_000;
  private static final Pattern CLASS_LIST = Pattern.compile("[0-9,]+");

  private ServerCommands() {}

  static void read(RequestLine line, ProtocolConfig config, Command command) {
    switch (line.text(0)) {
      case "version" -> FixedReply.VERSION.answer(command);
      case "quit" -> FixedReply.QUIT.answer(command);
      case "flush_all" -> flush(line, config, command);
      case "verbosity" -> verbosity(line, command);
      case "cache_memlimit" -> limitMemory(line, command);
      case "stats" -> stats(line, config, command);
      case "lru_crawler" -> crawl(line, config, command);
      case "config" -> config(line, command);
      case "shiftcache" -> extension(line, command);
      case "shutdown" -> shutdown(line, config, command);
      case "watch" -> watch(line, config, command);
      case "refresh_certs" -> new Query.ReloadCertificates().ask(command);
      default -> {
        // Hanging up on HTTP keeps a web page from making a browser post commands here.
        boolean http = line.text(line.count() - 1).startsWith("HTTP/");
        (http ? FixedReply.CLOSE : FixedReply.ERROR).answer(command);
      }
    }
  }

  private static void flush(RequestLine line, ProtocolConfig config, Command command) {
    if (line.count() > 3) {
      FixedReply.ERROR.answer(command);
      return;
    }
    command.quiet = line.endsWithNoreply();
    boolean delayed = line.count() > (command.quiet ? 2 : 1);
    if (!config.allows(Privilege.FLUSH)) {
      FixedReply.NO_FLUSH.answer(command);
    } else if (delayed && !line.readSigned(1, 0)) {
      FixedReply.BAD_EXPIRY.answer(command);
    } else {
      command.op = Op.FLUSH;
      command.expiry = delayed ? Expiry.ofSigned(line.intNumber()) : 0;
      command.wording = TextReply.FLUSHED;
    }
  }

  private static void verbosity(RequestLine line, Command command) {
    if (hasOneArgument(line, command)) {
      (line.readUnsigned(1, 0) ? FixedReply.OK : FixedReply.BAD_FORMAT).answer(command);
    }
  }

  private static void limitMemory(RequestLine line, Command command) {
    if (!hasOneArgument(line, command)) {
      return;
    }
    if (!line.readUnsigned(1, 0)) {
      FixedReply.ERROR.answer(command);
    } else if (Long.compareUnsigned(line.number(), MOST_MEBIBYTES) > 0) {
      FixedReply.LIMIT_IN_BYTES.answer(command);
    } else if (line.number() < LEAST_MEBIBYTES) {
      FixedReply.LIMIT_TOO_SMALL.answer(command);
    } else {
      new Query.LimitMemory(line.number() << 20).ask(command);
    }
  }

  /** Notes a {@code noreply} after it. If there is not one, the command becomes an error. */
  private static boolean hasOneArgument(RequestLine line, Command command) {
    if (line.count() < 2 || line.count() > 3) {
      FixedReply.ERROR.answer(command);
      return false;
    }
    command.quiet = line.endsWithNoreply();
    return true;
  }

  private static void stats(RequestLine line, ProtocolConfig config, Command command) {
    String name = line.text(1);
    boolean mayDump = config.allows(Privilege.DUMP);
    switch (name) {
      case "cachedump" -> cachedump(line, mayDump, command);
      case "detail" -> detail(line, mayDump, command);
      case "conns" -> new Query.Connections().ask(command);
      default ->
          Statistics.Group.named(name)
              .ifPresentOrElse(
                  group -> new Query.Stats(group, false).ask(command),
                  () -> FixedReply.ERROR.answer(command));
    }
  }

  private static void detail(RequestLine line, boolean mayDump, Command command) {
    if (!mayDump) {
      FixedReply.NO_DETAIL.answer(command);
      return;
    }
    Query.DetailAction.named(line.text(2))
        .ifPresentOrElse(
            action -> new Query.Detail(action, false).ask(command),
            () -> FixedReply.DETAIL_USAGE.answer(command));
  }

  /** {@code stats cachedump <class> <limit>}, where a limit of 0 is none. */
  private static void cachedump(RequestLine line, boolean mayDump, Command command) {
    if (!mayDump) {
      FixedReply.NO_CACHEDUMP.answer(command);
      return;
    }
    if (line.count() < 4) {
      FixedReply.BAD_LINE.answer(command);
      return;
    }
    boolean valid = line.readUnsigned(2, 0);
    long slabClass = Integer.toUnsignedLong(line.intNumber());
    if (!valid || !line.readUnsigned(3, 0)) {
      FixedReply.BAD_FORMAT.answer(command);
    } else if (slabClass >= SLAB_CLASSES) {
      FixedReply.BAD_SLAB.answer(command);
    } else {
      long limit = line.number() > 0 ? line.number() : Long.MAX_VALUE;
      new Query.Keys(KeyFormat.CACHEDUMP, slabClass == Statistics.SLAB_CLASS ? limit : 0)
          .ask(command);
    }
  }

  /** {@code lru_crawler metadump|mgdump all|hash|<class>,...}. */
  private static void crawl(RequestLine line, ProtocolConfig config, Command command) {
    boolean metadump = line.text(1).equals("metadump");
    String classes = line.text(2);
    boolean all = classes.equals("all") || classes.equals("hash");
    if (line.count() != 3 || !(metadump || line.text(1).equals("mgdump"))) {
      FixedReply.ERROR.answer(command);
    } else if (!config.allows(Privilege.DUMP)) {
      (metadump ? FixedReply.NO_METADUMP : FixedReply.NO_MGDUMP).answer(command);
    } else if (!all && !CLASS_LIST.matcher(classes).matches()) {
      FixedReply.BAD_CLASS.answer(command);
    } else {
      boolean ours = all || ("," + classes + ",").contains("," + Statistics.SLAB_CLASS + ",");
      new Query.Keys(metadump ? KeyFormat.METADUMP : KeyFormat.MGDUMP, ours ? Long.MAX_VALUE : 0)
          .ask(command);
    }
  }

  private static void watch(RequestLine line, ProtocolConfig config, Command command) {
    List<Optional<Topic>> named =
        IntStream.range(1, line.count()).mapToObj(line::text).map(Topic::named).toList();
    Set<Topic> topics = named.stream().flatMap(Optional::stream).collect(toSet());
    if (!config.allows(Privilege.WATCH)) {
      FixedReply.NO_WATCH.answer(command);
    } else if (named.contains(Optional.empty())) {
      FixedReply.ERROR.answer(command);
    } else {
      new Query.Watch(topics.isEmpty() ? Set.of(Topic.FETCHERS) : topics).ask(command);
    }
  }

  /** A node always stops gracefully. */
  private static void shutdown(RequestLine line, ProtocolConfig config, Command command) {
    if (!config.allows(Privilege.SHUTDOWN)) {
      FixedReply.NO_SHUTDOWN.answer(command);
    } else if (line.count() == 1 || (line.count() == 2 && line.text(1).equals("graceful"))) {
      new Query.Shutdown().ask(command);
    } else {
      FixedReply.BAD_SHUTDOWN_MODE.answer(command);
    }
  }

  private static void config(RequestLine line, Command command) {
    if (line.count() == 3 && line.text(1).equals("get") && line.text(2).equals("cluster")) {
      new Query.Members(false).ask(command);
    } else {
      FixedReply.ERROR.answer(command);
    }
  }

  private static void extension(RequestLine line, Command command) {
    if (line.count() == 2 && line.text(1).equals("view")) {
      new Query.View().ask(command);
    } else if (line.count() != 3 || !line.text(1).equals("bind")) {
      FixedReply.ERROR.answer(command);
    } else if (line.readSigned(2, 0)) {
      new Query.Bind(Math.clamp(line.number(), -1, Integer.MAX_VALUE)).ask(command);
    } else {
      FixedReply.BAD_FORMAT.answer(command);
    }
  }
}

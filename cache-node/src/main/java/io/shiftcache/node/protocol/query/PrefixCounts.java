package io.shiftcache.node.protocol.query;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.shiftcache.node.command.Command;
import io.shiftcache.node.command.Op;
import io.shiftcache.node.command.Options;
import io.shiftcache.node.command.Status;
import io.shiftcache.node.protocol.reply.PercentEncoding;
import java.util.Iterator;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLongArray;
import org.jspecify.annotations.Nullable;

/**
 * The counts of {@code stats detail}: requests by the part of the key before a delimiter. Once its
 * memory is used up, new prefixes go uncounted until a reset. Any thread may use it.
 */
public final class PrefixCounts {
  public static final char DEFAULT_DELIMITER = ':';

  private static final int MAX_BYTES = 4 << 20;

  /** A map's entry, a string and the counts. */
  private static final int BYTES_PER_PREFIX = 128;

  private static final int GETS = 0;
  private static final int HITS = 1;
  private static final int SETS = 2;
  private static final int DELETES = 3;

  private record Tallies(Map<String, AtomicLongArray> byPrefix, AtomicInteger bytes) {
    Tallies() {
      this(new ConcurrentHashMap<>(), new AtomicInteger());
    }
  }

  private final char delimiter;
  private volatile Tallies tallies = new Tallies();
  private volatile boolean enabled;

  /** Naming a delimiter, as {@code -D} does, also starts the counting. */
  public PrefixCounts(@Nullable Character delimiter) {
    this.delimiter = delimiter == null ? DEFAULT_DELIMITER : delimiter;
    enabled = delimiter != null;
  }

  public boolean isEnabled() {
    return enabled;
  }

  public void enable(boolean on) {
    enabled = on;
  }

  public void count(Command command, Status status) {
    boolean onlyTouches = command.has(Options.TOUCH) && command.has(Options.NO_VALUE);
    if (command.op == Op.GET && !onlyTouches) {
      add(command, GETS, status == Status.OK);
    } else if (command.op.carriesValue()) {
      add(command, SETS, false);
    } else if (command.op == Op.DELETE) {
      add(command, DELETES, false);
    }
  }

  /** A line for each prefix, worded as it is asked for. */
  public Iterator<String> lines() {
    return tallies.byPrefix().entrySet().stream()
        .map(it -> line(it.getKey(), it.getValue()))
        .iterator();
  }

  char delimiter() {
    return delimiter;
  }

  void reset() {
    tallies = new Tallies();
  }

  private void add(Command command, int column, boolean hit) {
    for (int length = 0; length < command.keyLength; length++) {
      if (command.key[command.keyOffset + length] == (byte) delimiter) {
        AtomicLongArray counts =
            countsOf(new String(command.key, command.keyOffset, length, ISO_8859_1));
        if (counts != null) {
          counts.incrementAndGet(column);
          if (hit) {
            counts.incrementAndGet(HITS);
          }
        }
        return;
      }
    }
  }

  private @Nullable AtomicLongArray countsOf(String prefix) {
    Tallies current = tallies;
    AtomicLongArray counts = current.byPrefix().get(prefix);
    if (counts != null || current.bytes().get() >= MAX_BYTES) {
      return counts;
    }
    current.bytes().addAndGet(BYTES_PER_PREFIX + prefix.length());
    return current.byPrefix().computeIfAbsent(prefix, _ -> new AtomicLongArray(DELETES + 1));
  }

  private static String line(String prefix, AtomicLongArray counts) {
    boolean fitsALine = prefix.chars().allMatch(c -> c > ' ');
    return "PREFIX "
        + (fitsALine ? prefix : PercentEncoding.of(prefix.getBytes(ISO_8859_1), 0, prefix.length()))
        + " get "
        + counts.get(GETS)
        + " hit "
        + counts.get(HITS)
        + " set "
        + counts.get(SETS)
        + " del "
        + counts.get(DELETES)
        + "\r\n";
  }
}

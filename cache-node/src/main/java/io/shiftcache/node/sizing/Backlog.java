package io.shiftcache.node.sizing;

import java.util.function.LongConsumer;

/**
 * What has happened to followed keys and is not yet played, in order.
 *
 * <p>Copying one large value pushes the miniatures and their code out of the processor's caches.
 * Played one by one, each event would fetch them again; played together, they share that cost.
 */
final class Backlog {
  enum Kind {
    HIT,
    MISS,
    WRITE,
    TOUCH,
    DELETE
  }

  interface Player {
    void play(Kind kind, long hash, int size, int expiresAt, int now);
  }

  private static final int WORDS = 3;
  private static final Kind[] KINDS = Kind.values();

  private final long[] words;
  private int end;

  Backlog(int events) {
    words = new long[events * WORDS];
  }

  /** Tells whether it is now full. */
  @SuppressWarnings("EnumOrdinal") // Never leaves this class.
  boolean add(Kind kind, long hash, int size, int expiresAt, int now) {
    words[end++] = hash;
    words[end++] = pair(kind.ordinal(), size);
    words[end++] = pair(expiresAt, now);
    return end == words.length;
  }

  void forEachHash(LongConsumer action) {
    for (int at = 0; at < end; at += WORDS) {
      action.accept(words[at]);
    }
  }

  void drain(Player player) {
    for (int at = 0; at < end; at += WORDS) {
      long what = words[at + 1];
      long when = words[at + 2];
      player.play(KINDS[high(what)], words[at], (int) what, high(when), (int) when);
    }
    end = 0;
  }

  private static long pair(int high, int low) {
    return (long) high << Integer.SIZE | Integer.toUnsignedLong(low);
  }

  private static int high(long pair) {
    return (int) (pair >>> Integer.SIZE);
  }
}

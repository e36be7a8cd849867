package io.shiftcache.node.protocol.text;

import io.shiftcache.node.bytes.Ascii;

/**
 * Finds the keys that text requests are about to read or set, ahead of the decoder, so that their
 * memory can be fetched together. It only guesses: a value that looks like a request fools it, and
 * it gives up at a large value. One per worker; it allocates nothing.
 */
public final class Lookahead {
  /** Takes a batch of keys. */
  public interface KeySink {
    void add(byte[] bytes, int offset, int length);

    void endBatch();
  }

  private static final long GET = Ascii.word("get ");
  private static final long GETS = Ascii.word("gets ");
  private static final long SET = Ascii.word("set ");
  private static final long META_SET = Ascii.word("ms ");
  private static final long META_GET = Ascii.word("mg ");
  private static final int LONGEST_SKIPPED_LINE = 1024;
  private static final byte[] NONE = {};

  private final int batchSize;
  private final KeySink sink;
  private byte[] in = NONE;
  private int at;
  private int end;
  private int ahead;
  private boolean inKeyList;

  public Lookahead(int batchSize, KeySink sink) {
    this.batchSize = batchSize;
    this.sink = sink;
  }

  /** Begins on requests that are about to be decoded. */
  public void start(byte[] bytes, int from, int to) {
    in = bytes;
    at = from;
    end = to;
    inKeyList = false;
    scan();
  }

  /**
   * The decoder has yielded one more read or set. Once it has caught up, this moves ahead again.
   */
  public void advance() {
    if (--ahead == 0) {
      scan();
    }
  }

  private void scan() {
    int found = 0;
    while (found < batchSize && at < end) {
      inKeyList = inKeyList || startsWith(GET, 4) || startsWith(GETS, 5);
      boolean oneKey =
          !inKeyList && (startsWith(META_GET, 3) || startsWith(SET, 4) || startsWith(META_SET, 3));
      if (oneKey || inKeyList) {
        int keyEnd = Ascii.indexOfBlank(in, at, end);
        if (found == 0 && end - keyEnd <= 2) {
          break; // A lone key has nothing to overlap with.
        }
        if (keyEnd > at) {
          sink.add(in, at, keyEnd - at);
          found++;
        }
        inKeyList &= keyEnd < end && in[keyEnd] == ' ';
        at = inKeyList ? keyEnd + 1 : keyEnd;
      }
      if (!inKeyList) {
        skipLine();
      }
    }
    ahead = found;
    if (found > 0) {
      sink.endBatch();
    }
  }

  /** If the bytes at hand start with the word, moves past it. */
  private boolean startsWith(long word, int length) {
    boolean matches = end - at > length && Ascii.prefix(Ascii.word(in, at), length) == word;
    at += matches ? length : 0;
    return matches;
  }

  private void skipLine() {
    int limit = Math.min(end, at + LONGEST_SKIPPED_LINE);
    int newline = Ascii.indexOfNewline(in, at, limit);
    at = newline == limit ? end : newline + 1;
  }
}

package io.shiftcache.node.protocol.text;

import static io.shiftcache.node.command.ItemSize.MAX_KEY_BYTES;
import static java.nio.charset.StandardCharsets.US_ASCII;

import io.shiftcache.node.bytes.Ascii;
import io.shiftcache.node.command.Command;
import io.shiftcache.node.command.Expiry;
import io.shiftcache.node.command.Op;
import io.shiftcache.node.command.Options;
import io.shiftcache.node.protocol.decode.RequestDecoder;
import io.shiftcache.node.protocol.query.NodeInfo;
import io.shiftcache.node.protocol.query.Query;
import java.util.Arrays;

/**
 * The keys of a get, gets, gat or gats, read one at a time as they arrive, so that a list of any
 * length needs no memory. Each key is a command of its own.
 */
final class KeyList {
  private static final long GET = Ascii.word("get ");
  private static final long GETS = Ascii.word("gets ");
  private static final byte[] DISCOVERY_KEY = NodeInfo.Discovery.KEY.getBytes(US_ASCII);

  private enum ListState {
    CLOSED,
    READING,
    /** The reply is complete, and the rest of the line is ignored. */
    SKIPPING
  }

  private ListState state = ListState.CLOSED;
  private boolean withCas;
  private boolean touches;
  private int expiry;

  /**
   * The commonest request, {@code get <key>\r\n}, in one scan. Returns {@code at} for any other.
   */
  static int soleKey(byte[] in, int at, int end, Command command) {
    long word = Ascii.word(in, at);
    boolean withCas = Ascii.prefix(word, 5) == GETS;
    if (!withCas && Ascii.prefix(word, 4) != GET) {
      return at;
    }
    int key = at + (withCas ? 5 : 4);
    int stop = Ascii.indexOfBlank(in, key, end);
    int length = stop - key;
    if (end - stop < 2
        || in[stop] != '\r'
        || in[stop + 1] != '\n'
        || length == 0
        || length > MAX_KEY_BYTES
        || isDiscoveryKey(in, key, length)) {
      return at;
    }
    command.reset(Op.GET);
    command.setKey(in, key, length);
    command.wording = withCas ? TextReply.LAST_VALUE_WITH_CAS : TextReply.LAST_VALUE;
    return stop + 2;
  }

  boolean isOpen() {
    return state != ListState.CLOSED;
  }

  /** Starts on a line that is known up to {@code seen}, and returns where its keys begin. */
  int open(RequestLine line, Verb verb, int seen, Command command) {
    byte[] in = line.bytes();
    withCas = verb == Verb.GETS || verb == Verb.GATS;
    touches = verb == Verb.GAT || verb == Verb.GATS;
    int keys = line.end(touches ? 1 : 0);
    state = ListState.SKIPPING;
    if (touches && !line.readSigned(1, 0)) {
      FixedReply.BAD_EXPIRY.answer(command);
    } else if (hasLongKey(in, keys, seen)) {
      FixedReply.BAD_FORMAT.answer(command);
    } else if (verb == Verb.GET
        && line.count() == 2
        && in[seen - 1] == '\n'
        && isDiscoveryKey(in, line.start(1), line.length(1))) {
      new Query.Members(true).ask(command);
    } else {
      expiry = touches ? Expiry.ofSigned(line.intNumber()) : 0;
      state = ListState.READING;
    }
    return keys;
  }

  /** One step, in the sense of {@link RequestDecoder#next}. */
  int next(byte[] in, int at, int end, Command command) {
    if (state == ListState.SKIPPING) {
      int newline = Ascii.indexOfNewline(in, at, end);
      state = newline < end ? ListState.CLOSED : ListState.SKIPPING;
      return Math.min(newline + 1, end);
    }
    int key = at;
    while (key < end && in[key] == ' ') {
      key++;
    }
    int stop = endOfKey(in, key, end);
    if (stop == end && stop - key <= MAX_KEY_BYTES + 1) {
      return key;
    }
    boolean last = stop == end || in[stop] != ' ';
    boolean atReturn = stop < end && in[stop] == '\n' && stop > key && in[stop - 1] == '\r';
    int length = stop - key - (atReturn ? 1 : 0);
    command.reset(Op.GET);
    if (length == 0 || length > MAX_KEY_BYTES) {
      (length == 0 ? FixedReply.END : FixedReply.BAD_FORMAT).answer(command);
      last = true;
    } else {
      command.setKey(in, key, length);
      command.options = touches ? Options.TOUCH : 0;
      command.expiry = expiry;
      command.wording = TextReply.value(withCas, last);
    }
    if (!last) {
      return stop + 1;
    }
    state = ListState.SKIPPING;
    return next(in, stop, end, command);
  }

  private static int endOfKey(byte[] in, int from, int end) {
    int at = Ascii.indexOfBlank(in, from, end);
    while (at < end && in[at] != ' ' && in[at] != '\n' && in[at] != 0) {
      at = Ascii.indexOfBlank(in, at + 1, end);
    }
    return at;
  }

  /**
   * memcached answers a list with a key that is too long by an error alone, so this looks ahead. It
   * leaps by the longest key and steps back to a space: few bytes of a sound list are read.
   */
  private static boolean hasLongKey(byte[] in, int from, int seen) {
    int end = seen;
    if (in[end - 1] == '\n') {
      end -= in[end - 2] == '\r' ? 2 : 1;
    }
    int space = from;
    while (space + MAX_KEY_BYTES + 1 < end) {
      int at = space + MAX_KEY_BYTES + 1;
      while (at > space && in[at] != ' ') {
        at--;
      }
      if (at == space) {
        return true;
      }
      space = at;
    }
    return false;
  }

  private static boolean isDiscoveryKey(byte[] in, int key, int length) {
    return length == DISCOVERY_KEY.length
        && Arrays.equals(in, key, key + length, DISCOVERY_KEY, 0, length);
  }
}

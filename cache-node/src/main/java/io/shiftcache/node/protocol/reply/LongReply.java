package io.shiftcache.node.protocol.reply;

import io.shiftcache.node.bytes.Output;
import java.util.Iterator;
import java.util.function.Function;

/**
 * A reply that is written a part at a time, so that it holds neither a latch nor memory for long.
 */
public interface LongReply {
  /** Writes the next few lines. False once it has written the last. */
  boolean step(Output out);

  /** A reply with the text for each of the items, and then {@code END}. */
  static <T> LongReply of(Iterator<T> items, Function<T, String> text) {
    int itemsPerStep = 128;
    return out -> {
      for (int i = 0; i < itemsPerStep; i++) {
        if (!items.hasNext()) {
          out.putAscii("END\r\n");
          return false;
        }
        out.putAscii(text.apply(items.next()));
      }
      return true;
    };
  }
}

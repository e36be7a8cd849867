package io.shiftcache.node.protocol;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.shiftcache.node.protocol.config.PasswordFile;
import io.shiftcache.node.protocol.config.ProtocolConfig;
import java.util.List;
import java.util.Set;

/**
 * What the protocol fuzzers hold every input to, besides no exception and no hang. It gives the
 * same replies whole and in place as it does in pieces and forwarded; no more than the limit is
 * left unconsumed; and the budget is never overdrawn, and is whole again once the connection
 * closes.
 */
final class FuzzedSession {
  private static final int MAX_ITEM_BYTES = 3500;
  private static final long SCARCE_BYTES = 2500;

  /** A half-read line is scanned again for each piece, which would make long inputs slow. */
  private static final int MAX_PIECES = 100;

  private final TestNode open;
  private final TestConnection inPlace;
  private final TestConnection forwarded;
  private final List<TestNode> strict;
  private final List<TestConnection> strictConnections;

  FuzzedSession(ProtocolConfig.Binding binding) {
    PasswordFile passwords = PasswordFile.parse("u:p".getBytes(US_ASCII));
    open =
        new TestNode(
            new ProtocolConfig(MAX_ITEM_BYTES, ProtocolConfig.DEFAULT_PRIVILEGES, binding, null),
            1 << 20);
    inPlace = open.connect();
    forwarded = open.connect().forwarding();
    strict =
        List.of(
            new TestNode(new ProtocolConfig(MAX_ITEM_BYTES, Set.of(), binding, null), SCARCE_BYTES),
            new TestNode(
                new ProtocolConfig(
                    MAX_ITEM_BYTES, ProtocolConfig.DEFAULT_PRIVILEGES, binding, passwords),
                1));
    strictConnections = strict.stream().map(TestNode::connect).toList();
  }

  void check(String stream, int shortestPiece) {
    int pieceLength = Math.max(shortestPiece, stream.length() / MAX_PIECES);
    String whole = run(open, inPlace, stream, stream.length() + 1);
    String inPieces = run(open, forwarded, stream, pieceLength);
    // As in memcached, what becomes of an overlong line depends on how it arrives.
    boolean overlong = longestLine(stream) > ConnectionCodec.MAX_UNCONSUMED_BYTES;
    if (!whole.equals(inPieces) && !overlong && !whole.contains("hash_bytes")) {
      throw new AssertionError("whole: " + whole + "\nin pieces: " + inPieces);
    }
    for (int i = 0; i < strict.size(); i++) {
      run(strict.get(i), strictConnections.get(i), stream, pieceLength);
    }
  }

  private static String run(TestNode node, TestConnection connection, String stream, int piece) {
    node.wipe();
    String replies = connection.sendInPieces(stream, piece);
    long used = node.budget.used();
    if (used != connection.codec.bufferedBytes() || used > node.budget.limit()) {
      throw new AssertionError("the budget counts " + used + " bytes");
    }
    connection.reconnect();
    if (node.budget.used() != 0) {
      throw new AssertionError(node.budget.used() + " bytes leaked");
    }
    return replies;
  }

  private int longestLine(String stream) {
    int longest = 0;
    if (open.config.binding() == ProtocolConfig.Binding.ASCII) {
      for (String line : stream.split("\n", -1)) {
        longest = Math.max(longest, line.length());
      }
    }
    return longest;
  }
}

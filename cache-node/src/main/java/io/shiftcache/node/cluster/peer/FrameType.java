package io.shiftcache.node.cluster.peer;

/**
 * The kinds of frame in the peer protocol, with the fields of each header, and its payload after a
 * bar. Numbers are big-endian. Within a version a header may grow at its end, and kinds may be
 * added that a peer can do without; anything else takes a new version, which the handshake agrees
 * on. A {@code version} of a hot copy is {@code hash:8 loan:8 number:8}. Ordinals travel: only
 * append.
 */
public enum FrameType {
  /** {@code magic:4 lowestVersion:1 highestVersion:1 nonce:16} */
  KNOCK,
  /** {@code version:1 nonce:16} */
  CHALLENGE,
  /** A {@link Greeting}, then {@code | proof:32...} */
  HELLO,
  /** {@code | proof:32} */
  WELCOME,
  /** {@code transfer:4 | bytes}: a piece of a large payload, of any length. */
  CHUNK,
  /** Chunks are arriving. In version 1, there is room for one more. */
  CREDIT,
  /** {@code | view} */
  VIEW,

  /** {@code id:4 epoch:8 session:8 credit:4 command | value} */
  REQUEST,
  /** {@code id:4 reply | value} */
  REPLY,
  /**
   * {@code id:4 epoch:8 congested:1}: not executed, as the slot is not served here just now, or its
   * backups are catching up.
   */
  RETRY,
  /** {@code id:4 size:4}: not executed, as the value is larger than the credit. */
  TOO_LARGE,
  /** {@code | worker:1...}: sent only by version 1, and ignored. */
  HOMES,

  /** {@code stamp:8 gossip} */
  PING,
  /** {@code stamp:8 vote:1 gossip | report} */
  PONG,

  /** {@code feed:8 sequence:8 generation:8 how:1 item | value} */
  PUT,
  /** {@code feed:8 sequence:8 generation:8 how:1 key} */
  REMOVE,
  /** {@code feed:8 sequence:8 generation:8 how:1}: changes nothing but the generation. */
  MARK,
  /** {@code sequence:8} */
  APPLIED,
  /** {@code question:8 partition:4 cursor:8 digests:1 | slots} */
  LIST_KEYS,
  /**
   * {@code question:8 partition:4 cursor:8 digests:1 | (key digest:8)...}: with where to go on, or
   * partition -1 at the end.
   */
  KEYS,

  /** {@code generation:8 item loan:8 spread:1 | value} */
  COPY,
  /** {@code hash:8} */
  INVALIDATE,
  /** Drop every copy from this owner. */
  INVALIDATE_ALL,
  /** Changes nothing, and is acknowledged like an invalidation. */
  FENCE,
  /** Acknowledges the oldest invalidation or fence. */
  INVALIDATED,
  /** {@code stamp:8 | (hash:8 samples:4)...} */
  RENEW,
  /** {@code stamp:8 | version...}: it holds for no copy of an earlier version. */
  GRANT,
  /** {@code epoch:8}: the sender has this view, and sends it if asked. */
  VIEW_OFFER,
  /** Asks for the view that was last offered. */
  VIEW_WANTED,
  /** {@code epoch:8}: answers an offer, once the view is held, wherever it came from. */
  VIEW_HELD,
  /** The sender is holding replies back, and is not silent. */
  KEEPALIVE,

  /** {@code feed:8 first:8 last:8}: these changes are everywhere, and a backup may show them. */
  COMMIT,

  /** {@code count:4 | key...}: how many reads a backup has answered, and the keys of some. */
  HITS,

  /**
   * {@code id:4 version step:1 holders:1 (member:4)... hasItem:1 [item] | value}: the owner has run
   * the request with this id, and leaves the holders of its key's copies to whoever asked.
   */
  BROADCAST,

  /** {@code version reached:1}: whether every holder has suspended its copy. */
  BROADCAST_DONE,

  /** {@code version}: show nothing older than this. */
  SUSPEND,

  /** {@code found:1}: answers the oldest {@code SUSPEND}. */
  SUSPENDED,

  /** {@code version hasItem:1 [item] | value} */
  UPDATE,

  /** {@code hash:8 loan:8}: this copy was suspended, and its update has not come. */
  COPY_WANTED,
  /** Stands for any kind of a later release, and stays last. Such a frame is skipped. */
  UNKNOWN;

  private static final FrameType[] ALL = values();

  static FrameType of(byte code) {
    return code < 0 || code >= ALL.length ? UNKNOWN : ALL[code];
  }

  @SuppressWarnings("EnumOrdinal") // This enum promises its order.
  byte code() {
    return (byte) ordinal();
  }

  public IllegalArgumentException unexpected() {
    return new IllegalArgumentException("a " + this + " frame is out of place");
  }
}

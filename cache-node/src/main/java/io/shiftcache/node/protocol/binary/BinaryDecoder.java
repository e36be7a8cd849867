package io.shiftcache.node.protocol.binary;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.shiftcache.node.command.Command;
import io.shiftcache.node.command.ItemSize;
import io.shiftcache.node.command.Op;
import io.shiftcache.node.command.Options;
import io.shiftcache.node.protocol.config.PasswordFile;
import io.shiftcache.node.protocol.config.ProtocolConfig;
import io.shiftcache.node.protocol.config.ProtocolConfig.Privilege;
import io.shiftcache.node.protocol.decode.RequestDecoder;
import io.shiftcache.node.protocol.decode.Upload;
import io.shiftcache.node.protocol.query.Counter;
import io.shiftcache.node.protocol.query.NodeInfo.Discovery;
import io.shiftcache.node.protocol.query.Query;
import io.shiftcache.node.protocol.query.Statistics;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;

/** Reads the binary protocol. A header that makes no sense ends the connection, as in memcached. */
public final class BinaryDecoder extends RequestDecoder {
  /** A counter's expiry that means "do not create it". */
  private static final int NO_VIVIFY = -1;

  private static final String DETAIL = "detail ";
  private static final byte[] DISCOVERY_KEY = Discovery.KEY.getBytes(ISO_8859_1);

  public BinaryDecoder(ProtocolConfig config, Upload upload) {
    super(config, upload);
  }

  /** Whether a connection that begins with this byte speaks the binary protocol. */
  public static boolean beginsRequest(byte first) {
    return first == BinaryHeader.REQUEST_MAGIC;
  }

  @Override
  public int next(byte[] in, int start, int end, Command command) {
    if (end - start < BinaryHeader.BYTES) {
      return start;
    }
    int code = BinaryHeader.opcode(in, start);
    int extras = BinaryHeader.extrasLength(in, start);
    int key = BinaryHeader.keyLength(in, start);
    long value = BinaryHeader.bodyLength(in, start) - extras - key;
    int body = start + BinaryHeader.BYTES;
    Opcode opcode = Opcode.of(code);
    command.reset(Op.LOCAL);
    command.opaque = BinaryHeader.opaque(in, start);

    if (in[start] != BinaryHeader.REQUEST_MAGIC) {
      command.quiet = true; // As quitq: whoever sent this would not understand a reply.
      hangUp(code, BinaryStatus.SUCCESS, command);
    } else if (value < 0) {
      hangUp(code, BinaryStatus.UNKNOWN_COMMAND, command);
    } else if (!authenticated && (opcode == null || !opcode.precedesLogin())) {
      hangUp(code, BinaryStatus.AUTH_ERROR, command);
    } else if (key > ItemSize.MAX_KEY_BYTES
        || (opcode != null && !opcode.body.allows(extras, key, value))) {
      hangUp(code, BinaryStatus.INVALID, command);
    } else if (opcode == null) {
      command.wording = FixedBinaryReply.of(code, BinaryStatus.UNKNOWN_COMMAND);
      upload.skip(extras + key + value);
    } else if (end - body < extras + key) {
      return start;
    } else {
      command.quiet = opcode.quiet;
      command.setKey(in, body + extras, key);
      return request(opcode, in, start, body + extras + key, end, value, command);
    }
    return body;
  }

  private int request(
      Opcode opcode, byte[] in, int start, int at, int end, long value, Command command) {
    command.op = opcode.op;
    command.wording = opcode;
    readArguments(opcode, in, start, command);
    if (opcode.op.carriesValue()) {
      return value(in, start, at, end, value, command);
    }
    if (opcode == Opcode.SASL_AUTH || opcode == Opcode.SASL_STEP) {
      return authenticate(opcode, in, start, at, end, value, command);
    }
    if (!opcode.op.isKeyed()) {
      unkeyed(opcode, command);
    } else if (isDiscovery(opcode, command)) {
      new Query.BinaryMembers(opcode.code, opcode.returnsKey ? Discovery.KEY : "").ask(command);
    }
    upload.skip(value);
    return at;
  }

  private static void readArguments(Opcode opcode, byte[] in, int start, Command command) {
    int extras = start + BinaryHeader.BYTES;
    command.cas = BinaryHeader.cas(in, start);
    boolean compares = command.cas != 0 && opcode.op != Op.GET;
    command.options = compares ? Options.COMPARE : 0;
    switch (opcode.body) {
      case ITEM -> {
        command.op = compares ? Op.SET : opcode.op;
        command.flags = BinaryHeader.intAt(in, extras);
        command.expiry = BinaryHeader.intAt(in, extras + 4);
      }
      case TOUCH -> {
        command.options = Options.TOUCH | (opcode == Opcode.TOUCH ? Options.NO_VALUE : 0);
        command.expiry = BinaryHeader.intAt(in, extras);
      }
      case COUNTER -> {
        command.delta = BinaryHeader.longAt(in, extras);
        command.initial = BinaryHeader.longAt(in, extras + 8);
        command.vivifyExpiry = BinaryHeader.intAt(in, extras + 16);
        command.options |= command.vivifyExpiry == NO_VIVIFY ? 0 : Options.VIVIFY;
      }
      case OPTIONAL_DELAY ->
          command.expiry =
              BinaryHeader.extrasLength(in, start) == 0 ? 0 : BinaryHeader.intAt(in, extras);
      case EMPTY, KEY, OPTIONAL_KEY, KEY_AND_VALUE -> {}
    }
  }

  private void unkeyed(Opcode opcode, Command command) {
    switch (opcode) {
      case FLUSH, FLUSHQ -> {
        if (!config.allows(Privilege.FLUSH)) {
          fail(command, false, FixedBinaryReply.of(opcode.code, BinaryStatus.AUTH_ERROR));
        }
      }
      case QUIT, QUITQ -> hangUp(opcode.code, BinaryStatus.SUCCESS, command);
      case VERSION ->
          command.wording = FixedBinaryReply.success(opcode, ProtocolConfig.MEMCACHED_VERSION);
      case STAT -> stats(keyText(command), command);
      case GET_CONFIG -> {
        if (keyText(command).equals("cluster")) {
          new Query.BinaryMembers(opcode.code, "").ask(command);
        } else {
          command.wording = FixedBinaryReply.of(opcode.code, BinaryStatus.NOT_FOUND);
        }
      }
      case SASL_LIST ->
          command.wording =
              config.passwords() == null
                  ? FixedBinaryReply.of(opcode.code, BinaryStatus.UNKNOWN_COMMAND)
                  : FixedBinaryReply.success(opcode, "PLAIN");
      default -> command.wording = FixedBinaryReply.success(opcode, "");
    }
  }

  private void stats(String name, Command command) {
    Optional<Query> query =
        name.startsWith(DETAIL) && config.allows(Privilege.DUMP)
            ? Query.DetailAction.named(name.substring(DETAIL.length()))
                .map(action -> new Query.Detail(action, true))
            : Statistics.Group.named(name).map(group -> new Query.Stats(group, true));
    query.ifPresentOrElse(
        it -> it.ask(command),
        () -> command.wording = FixedBinaryReply.of(Opcode.STAT.code, BinaryStatus.NOT_FOUND));
  }

  private static boolean isDiscovery(Opcode opcode, Command command) {
    int from = command.keyOffset;
    return command.keyLength == DISCOVERY_KEY.length
        && opcode.op == Op.GET
        && opcode.body == Opcode.Body.KEY
        && Arrays.equals(
            command.key, from, from + command.keyLength, DISCOVERY_KEY, 0, DISCOVERY_KEY.length);
  }

  private int authenticate(
      Opcode opcode, byte[] in, int start, int at, int end, long length, Command command) {
    PasswordFile passwords = config.passwords();
    if (passwords == null) {
      command.wording = FixedBinaryReply.of(opcode.code, BinaryStatus.UNKNOWN_COMMAND);
      upload.skip(length);
      return at;
    }
    boolean fits = at - start + length <= MAX_UNCONSUMED_BYTES;
    if (fits && end - at < length) {
      command.wording = null;
      return start;
    }
    logIn(
        fits
            && opcode == Opcode.SASL_AUTH
            && keyText(command).equals("PLAIN")
            && acceptsPlain(passwords, new String(in, at, (int) length, ISO_8859_1)));
    command.wording =
        authenticated
            ? FixedBinaryReply.success(opcode, "Authenticated").countedAs(Counter.AUTH_SUCCESSES)
            : FixedBinaryReply.of(opcode.code, BinaryStatus.AUTH_ERROR)
                .countedAs(Counter.AUTH_ERRORS);
    upload.skip(length);
    return at;
  }

  /** RFC 4616: an identity to act as, which means nothing here, the user, and the password. */
  private static boolean acceptsPlain(PasswordFile passwords, String message) {
    String[] parts = message.split("\0", -1);
    return parts.length == 3 && passwords.accepts(parts[1], parts[2]);
  }

  private static String keyText(Command command) {
    return new String(command.key, command.keyOffset, command.keyLength, ISO_8859_1);
  }

  private void hangUp(int code, BinaryStatus status, Command command) {
    command.wording = FixedBinaryReply.of(code, status).thenClose();
    end();
  }

  @Override
  protected void refuse(Command store, Refusal refusal) {
    Opcode opcode = (Opcode) Objects.requireNonNull(store.wording);
    FixedBinaryReply error =
        refusal == Refusal.TOO_LARGE
            ? FixedBinaryReply.of(opcode.code, BinaryStatus.TOO_LARGE)
                .countedAs(Counter.STORE_TOO_LARGE)
            : FixedBinaryReply.of(opcode.code, BinaryStatus.NO_MEMORY)
                .countedAs(Counter.STORE_NO_MEMORY);
    fail(store, opcode.op == Op.SET, error);
  }

  @Override
  protected int trailerLength() {
    return 0;
  }

  @Override
  protected void checkTrailer(byte[] in, int at, Command store) {}

  @Override
  public boolean isInsideLine() {
    return false;
  }
}

package io.shiftcache.node.protocol.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.shiftcache.node.command.Command;
import io.shiftcache.node.command.Op;
import io.shiftcache.node.command.Options;
import io.shiftcache.node.protocol.config.PasswordFile;
import io.shiftcache.node.protocol.config.ProtocolConfig;
import io.shiftcache.node.protocol.decode.RequestDecoder;
import io.shiftcache.node.protocol.decode.Upload;
import io.shiftcache.node.protocol.query.Query;
import java.util.Objects;
import java.util.StringTokenizer;

/** Frames the text protocol, classic and meta, and hands each line to the reader of its verb. */
public final class TextDecoder extends RequestDecoder {
  private final RequestLine line = new RequestLine();
  private final KeyList keys = new KeyList();
  private final MetaCommands meta = new MetaCommands(line);

  public TextDecoder(ProtocolConfig config, Upload upload) {
    super(config, upload);
  }

  @Override
  public int next(byte[] in, int at, int end, Command command) {
    if (keys.isOpen()) {
      return keys.next(in, at, end, command);
    }
    if (authenticated) {
      int next = KeyList.soleKey(in, at, end, command);
      if (next > at) {
        return next;
      }
    }
    return nextLine(in, at, end, command);
  }

  private int nextLine(byte[] in, int start, int end, Command command) {
    int next = line.read(in, start, end);
    if (next < 0 && end - start <= MAX_UNCONSUMED_BYTES) {
      return start;
    }
    Verb verb = line.count() == 0 ? Verb.OTHER : Verb.of(line.word(0));
    command.reset(verb.op);
    if (next < 0) {
      return longLine(verb, start, end, command);
    }
    if (!authenticated) {
      return authenticate(verb, start, next, end, command);
    }
    if (!verb.takes(line.count())) {
      FixedReply.ERROR.answer(command);
      return next;
    }
    int valueLength = -1;
    switch (verb) {
      case SET, ADD, REPLACE, APPEND, PREPEND, CAS ->
          valueLength = ClassicCommands.store(line, verb, command);
      case MS -> valueLength = meta.set(command);
      case GET, GETS, GAT, GATS -> {
        return keys.open(line, verb, next, command);
      }
      case DELETE -> ClassicCommands.delete(line, command);
      case INCR, DECR -> ClassicCommands.arithmetic(line, command);
      case TOUCH -> ClassicCommands.touch(line, command);
      case MG -> meta.get(command);
      case MD -> meta.delete(command);
      case MA -> meta.arithmetic(command);
      case ME -> meta.debug(command);
      case MN -> FixedReply.META_NOOP.answer(command);
      case OTHER -> {
        ServerCommands.read(line, config, command);
        if ((command.wording instanceof FixedReply fixed && fixed.closes())
            || command.wording instanceof Query.Shutdown) {
          end();
        }
      }
    }
    if (valueLength < 0) {
      return next;
    }
    if (command.op == Op.LOCAL) {
      upload.skip(valueLength + 2L);
      return next;
    }
    return value(in, start, next, end, valueLength, command);
  }

  /** Only a list of keys may go on and on. Anything else is not a memcached client. */
  private int longLine(Verb verb, int start, int end, Command command) {
    boolean touches = verb == Verb.GAT || verb == Verb.GATS;
    if (authenticated && verb.isRetrieval() && (!touches || line.count() > 1)) {
      return keys.open(line, verb, start + MAX_UNCONSUMED_BYTES, command);
    }
    FixedReply.CLOSE.answer(command);
    end();
    return end;
  }

  /** memcached's login is a {@code set} of any key, whose value is the user and the password. */
  private int authenticate(Verb verb, int start, int at, int end, Command command) {
    int length = verb == Verb.SET && line.count() >= 5 ? line.valueLength(4) : -1;
    if (length < 0) {
      FixedReply.UNAUTHENTICATED.answer(command);
      return at;
    }
    if (at - start + (length + 2L) > MAX_UNCONSUMED_BYTES) {
      FixedReply.AUTH_FAILURE.answer(command);
      upload.skip(length + 2L);
      return at;
    }
    if (end - at < length + 2) {
      return start;
    }
    login(line.bytes(), at, length).answer(command);
    return at + length + 2;
  }

  private FixedReply login(byte[] in, int at, int length) {
    if (!isLineEnd(in, at + length)) {
      return FixedReply.AUTH_BAD_TERMINATION;
    }
    StringTokenizer words = new StringTokenizer(new String(in, at, length, ISO_8859_1), " ");
    if (words.countTokens() < 2) {
      return FixedReply.AUTH_BAD_FORMAT;
    }
    PasswordFile passwords = Objects.requireNonNull(config.passwords());
    logIn(passwords.accepts(words.nextToken(), words.nextToken()));
    return authenticated ? FixedReply.AUTHENTICATED : FixedReply.AUTH_FAILURE;
  }

  @Override
  protected void refuse(Command store, Refusal refusal) {
    boolean isMeta = store.wording == MetaReply.SET;
    boolean removesOld = isMeta || (store.op == Op.SET && !store.has(Options.COMPARE));
    fail(
        store,
        removesOld,
        refusal == Refusal.TOO_LARGE ? FixedReply.TOO_LARGE : FixedReply.NO_MEMORY);
    store.quiet &= !isMeta;
  }

  @Override
  protected int trailerLength() {
    return 2;
  }

  @Override
  protected void checkTrailer(byte[] in, int at, Command store) {
    if (!isLineEnd(in, at)) {
      store.quiet &= store.wording != MetaReply.SET;
      fail(store, false, FixedReply.BAD_CHUNK);
    }
  }

  @Override
  public boolean isInsideLine() {
    return keys.isOpen();
  }

  private static boolean isLineEnd(byte[] in, int at) {
    return in[at] == '\r' && in[at + 1] == '\n';
  }
}

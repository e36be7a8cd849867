package io.shiftcache.node.protocol;

import io.shiftcache.node.bytes.Buffers;
import io.shiftcache.node.bytes.Filling;
import io.shiftcache.node.bytes.Output;
import io.shiftcache.node.command.Command;
import io.shiftcache.node.command.Reply;
import io.shiftcache.node.command.Wording;
import io.shiftcache.node.protocol.binary.BinaryDecoder;
import io.shiftcache.node.protocol.binary.BinaryReply;
import io.shiftcache.node.protocol.binary.FixedBinaryReply;
import io.shiftcache.node.protocol.binary.Opcode;
import io.shiftcache.node.protocol.config.ProtocolConfig;
import io.shiftcache.node.protocol.decode.RequestDecoder;
import io.shiftcache.node.protocol.decode.Upload;
import io.shiftcache.node.protocol.query.Counter;
import io.shiftcache.node.protocol.query.Counters;
import io.shiftcache.node.protocol.query.NodeInfo;
import io.shiftcache.node.protocol.query.PrefixCounts;
import io.shiftcache.node.protocol.query.Query;
import io.shiftcache.node.protocol.text.FixedReply;
import io.shiftcache.node.protocol.text.MetaReply;
import io.shiftcache.node.protocol.text.TextDecoder;
import io.shiftcache.node.protocol.text.TextReply;
import io.shiftcache.node.protocol.watch.ItemEvents;
import io.shiftcache.node.protocol.watch.Watchers;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * One client connection's protocol state. It knows no socket: bytes go into {@link #decode} and
 * come out as commands, and each command comes back to {@link #encode}, in order, with its reply.
 * Decoding executes nothing, so it may run ahead of encoding. One thread at a time may use it.
 */
public final class ConnectionCodec {
  /** The most that {@link #decode} leaves unconsumed while it waits for more bytes. */
  public static final int MAX_UNCONSUMED_BYTES = RequestDecoder.MAX_UNCONSUMED_BYTES;

  private final long id;
  private final ProtocolConfig config;
  private final NodeInfo info;
  private final Upload upload;
  private final Queries queries;
  private final PrefixCounts prefixes;
  private final Watchers watchers;
  private @Nullable RequestDecoder decoder;
  private boolean wantsClose;
  private boolean hasQuit;

  /**
   * Watchers know it by {@code id}. {@code connection} runs a task on this codec's thread, and then
   * has it decode again.
   */
  public ConnectionCodec(
      long id, ProtocolConfig config, Buffers buffers, NodeInfo info, Executor connection) {
    this.id = id;
    this.config = config;
    this.info = info;
    this.upload = new Upload(buffers, connection);
    queries = new Queries(config, info);
    prefixes = info.prefixes();
    watchers = info.watchers();
  }

  /**
   * Hands the commands in {@code in[offset, end)} to the sink, and returns the offset that it has
   * consumed up to; the caller offers the rest again. It stops early if the sink says so, or if a
   * reply {@link #hasMoreOutput}.
   */
  public int decode(byte[] in, int offset, int end, Command scratch, CommandSink sink) {
    RequestDecoder requests = decoder;
    if (requests == null) {
      if (offset == end) {
        return end;
      }
      requests = decoder = decoderFor(in[offset]);
    }
    int at = offset;
    while (!queries.hasMoreOutput() && (at < end || upload.isActive())) {
      if (queries.isWatching()) {
        return end;
      }
      scratch.wording = null;
      int next =
          upload.isActive()
              ? upload.resume(in, at, end, scratch, requests)
              : requests.hasEnded() ? end : requests.next(in, at, end, scratch);
      if (scratch.wording != null) {
        boolean more = sink.accept(scratch);
        if (scratch.valueLength > MAX_UNCONSUMED_BYTES) {
          scratch.clear();
        }
        if (!more) {
          return next;
        }
      } else if (next == at) {
        break;
      }
      at = next;
    }
    return at;
  }

  /** Words a reply. For a keyed command it may be called under a latch. */
  public void encode(Command command, Reply reply, Output out, Counters counters) {
    if (watchers.count() > 0 || prefixes.isEnabled()) {
      observe(command, reply);
    }
    Wording wording = command.wording;
    // A chain of tests, commonest first, is faster here than a switch on the type.
    if (wording instanceof TextReply text) {
      counters.count(command, reply.status);
      text.write(command, reply, out);
    } else if (wording instanceof MetaReply meta) {
      meta.count(command, reply, counters);
      meta.write(command, reply, out, boundPartition() >= 0);
    } else if (wording instanceof Opcode opcode) {
      counters.count(command, reply.status);
      BinaryReply.write(opcode, command, reply, out);
    } else {
      encodeLocal(command, out, counters);
    }
  }

  /** Whether a long reply is unfinished. Until it is, no other may be encoded. */
  public boolean hasMoreOutput() {
    return queries.hasMoreOutput();
  }

  /** Whether it has become a stream of events, to be fetched by {@link #continueOutput}. */
  public boolean isWatching() {
    return queries.isWatching();
  }

  /**
   * Writes a bounded part of the unfinished reply, or of the events. The caller must hold no latch.
   */
  public void continueOutput(Output out) {
    queries.continueOutput(out);
  }

  /** Whether the last reply has been encoded, after {@code quit} or a fatal error. */
  public boolean wantsClose() {
    return wantsClose;
  }

  /** Whether it closes because the client said so. */
  public boolean hasQuit() {
    return hasQuit;
  }

  public boolean needsLogin() {
    return decoder == null ? config.passwords() != null : !decoder.isLoggedIn();
  }

  public int failedLogins() {
    return decoder == null ? 0 : decoder.failedLogins();
  }

  /** The partition that the client said this connection carries, or -1. */
  public int boundPartition() {
    return queries.boundPartition();
  }

  /** Whether no value or list of keys is half read, unconsumed bytes aside. */
  public boolean isBetweenCommands() {
    return !upload.isActive() && (decoder == null || !decoder.isInsideLine());
  }

  /** Whether a request has begun, beyond a part of its first line, and more of it is to come. */
  public boolean isInsideRequest() {
    return !isBetweenCommands() || (decoder != null && decoder.awaitsSmallValue());
  }

  /**
   * Gives up a half-received value, if there is one, and frees its bytes. The next {@link #decode},
   * even of no bytes, yields the refusal, and the rest of the value is skipped.
   */
  public boolean refusePendingValue() {
    return upload.refuse();
  }

  /** Whether decoding stands still until a large value gets room. */
  public boolean waitsForRoom() {
    return upload.waitsForRoom();
  }

  /**
   * Where the next bytes may be put in place of being decoded. A {@link #decode}, even of no bytes,
   * must follow.
   */
  public @Nullable Filling filling() {
    return upload.filling();
  }

  /** The bytes that this connection has charged to the budget. */
  public long bufferedBytes() {
    return upload.bufferedBytes();
  }

  public void close() {
    upload.close();
    queries.close();
  }

  private RequestDecoder decoderFor(byte first) {
    boolean binary =
        switch (config.binding()) {
          case AUTO -> BinaryDecoder.beginsRequest(first);
          case ASCII -> false;
          case BINARY -> true;
        };
    return binary ? new BinaryDecoder(config, upload) : new TextDecoder(config, upload);
  }

  private void encodeLocal(Command command, Output out, Counters counters) {
    switch (command.wording) {
      case FixedReply fixed -> {
        fixed.write(command, out, counters);
        wantsClose |= fixed.closes();
        hasQuit |= fixed == FixedReply.QUIT;
      }
      case FixedBinaryReply fixed -> {
        fixed.write(command, out, counters);
        wantsClose |= fixed.closes();
        hasQuit |= fixed.isQuit();
      }
      case Query query -> {
        queries.answer(query, command, out);
        hasQuit |= query instanceof Query.Shutdown;
        wantsClose |= hasQuit;
      }
      case null, default -> throw new IllegalArgumentException("the command was not decoded here");
    }
  }

  /** Tells {@code stats detail} and the watchers. */
  private void observe(Command command, Reply reply) {
    ItemEvents events = new ItemEvents(watchers, info.now());
    switch (command.wording) {
      case TextReply _, MetaReply _, Opcode _ -> {
        if (prefixes.isEnabled()) {
          prefixes.count(command, reply.status);
        }
        events.answered(id, command, reply, command.wording instanceof MetaReply);
      }
      case FixedReply fixed -> observeRefusal(fixed.counter(), command, events);
      case FixedBinaryReply fixed -> observeRefusal(fixed.counter(), command, events);
      case null, default -> {}
    }
  }

  private void observeRefusal(@Nullable Counter counted, Command command, ItemEvents events) {
    if (counted == Counter.STORE_TOO_LARGE || counted == Counter.STORE_NO_MEMORY) {
      events.refused(id, command, counted == Counter.STORE_TOO_LARGE);
    }
  }
}

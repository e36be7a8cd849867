package io.shiftcache.node.protocol;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.shiftcache.node.bytes.Output;
import io.shiftcache.node.command.Command;
import io.shiftcache.node.command.CommandCodec;
import io.shiftcache.node.command.Reply;
import io.shiftcache.node.command.ReplyCodec;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;

/** Drives a {@link ConnectionCodec} as the server does. Each character of its strings is a byte. */
final class TestConnection implements AutoCloseable {
  static final int ID = 23;

  /** Small and odd, so that replies are drained at every kind of boundary. */
  private static final int OUTPUT_BYTES = 61;

  private final TestNode node;
  private final StringBuilder received = new StringBuilder();
  private final Output out =
      new Output(OUTPUT_BYTES, bytes -> received.append(ISO_8859_1.decode(bytes)));
  private final Command scratch = new Command();
  private final Reply reply = new Reply();
  private byte[] unconsumed = {};
  private boolean forwarding;
  ConnectionCodec codec;

  TestConnection(TestNode node) {
    this.node = node;
    this.codec = new ConnectionCodec(ID, node.config, node.buffers, node, Runnable::run);
  }

  /** From now on, commands and replies are copied and pass through the peer codecs. */
  TestConnection forwarding() {
    forwarding = true;
    return this;
  }

  /** Returns all that the node says to these bytes. */
  String send(String bytes) {
    byte[] in = Arrays.copyOf(unconsumed, unconsumed.length + bytes.length());
    System.arraycopy(bytes.getBytes(ISO_8859_1), 0, in, unconsumed.length, bytes.length());
    int at = codec.decode(in, 0, in.length, scratch, this::accept);
    while (codec.hasMoreOutput()) {
      codec.continueOutput(out);
      at = codec.decode(in, at, in.length, scratch, this::accept);
    }
    unconsumed = Arrays.copyOfRange(in, at, in.length);
    if (!codec.waitsForRoom() && unconsumed.length > ConnectionCodec.MAX_UNCONSUMED_BYTES) {
      throw new AssertionError(unconsumed.length + " bytes were left unconsumed");
    }
    out.flush();
    String answer = received.toString();
    received.setLength(0);
    return answer;
  }

  /** What a watcher is sent until nothing is left. */
  List<String> events() {
    for (int idle = 0; idle < 2; ) {
      int before = received.length();
      codec.continueOutput(out);
      out.flush();
      idle = received.length() == before ? idle + 1 : 0;
    }
    return send("").lines().toList();
  }

  String sendInPieces(String bytes, int pieceLength) {
    StringBuilder answer = new StringBuilder();
    for (int at = 0; at < bytes.length(); at += pieceLength) {
      answer.append(send(bytes.substring(at, Math.min(bytes.length(), at + pieceLength))));
    }
    return answer.toString();
  }

  /** Sends lines, and returns the lines of the answer joined by {@code |}. */
  String ask(String... lines) {
    return String.join("|", send(String.join("\r\n", lines) + "\r\n").lines().toList());
  }

  void reconnect() {
    close();
    unconsumed = new byte[0];
    codec = new ConnectionCodec(ID, node.config, node.buffers, node, Runnable::run);
  }

  @Override
  public void close() {
    codec.close();
  }

  private boolean accept(Command decoded) {
    Command command = decoded;
    if (forwarding && decoded.op.isKeyed()) {
      command = new Command();
      command.copyFrom(decoded);
      forward(command);
    } else {
      node.execute(command, reply);
    }
    node.cluster.accept(reply);
    codec.encode(command, reply, out, node.counters);
    reply.clear();
    command.clear();
    return true;
  }

  private void forward(Command command) {
    ByteBuffer wire = ByteBuffer.allocate(CommandCodec.MAX_BYTES);
    Command remote = new Command();
    CommandCodec.write(command, wire);
    CommandCodec.read(wire.flip(), remote);
    if (command.blob == null) {
      remote.setValue(command.value, command.valueOffset, command.valueLength);
    } else {
      remote.setValue(command.blob.toArray(), 0, command.valueLength);
    }

    Reply remoteReply = new Reply();
    node.execute(remote, remoteReply);
    byte[] value = new byte[remoteReply.valueLength()];
    remoteReply.copyValue(0, value.length, value, 0);

    wire = ByteBuffer.allocate(ReplyCodec.MAX_BYTES);
    ReplyCodec.write(remoteReply, wire);
    ReplyCodec.read(wire.flip(), remoteReply);
    remoteReply.setValue(value, 0, value.length);
    reply.copyFrom(remoteReply);
  }
}

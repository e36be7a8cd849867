package io.shiftcache.node.protocol.binary;

import io.shiftcache.node.bytes.Output;
import io.shiftcache.node.command.Command;
import io.shiftcache.node.command.Wording;
import io.shiftcache.node.protocol.query.Counter;
import io.shiftcache.node.protocol.query.Counters;
import org.jspecify.annotations.Nullable;

/** A binary reply that is settled when the request is read. */
public record FixedBinaryReply(
    int opcode, BinaryStatus status, String text, boolean closes, @Nullable Counter counter)
    implements Wording {

  static FixedBinaryReply of(int opcode, BinaryStatus status) {
    return new FixedBinaryReply(opcode, status, status.text, false, null);
  }

  static FixedBinaryReply success(Opcode opcode, String text) {
    return new FixedBinaryReply(opcode.code, BinaryStatus.SUCCESS, text, false, null);
  }

  FixedBinaryReply thenClose() {
    return new FixedBinaryReply(opcode, status, text, true, counter);
  }

  FixedBinaryReply countedAs(Counter event) {
    return new FixedBinaryReply(opcode, status, text, closes, event);
  }

  public boolean isQuit() {
    return status == BinaryStatus.SUCCESS
        && (opcode == Opcode.QUIT.code || opcode == Opcode.QUITQ.code);
  }

  public void write(Command command, Output out, Counters counters) {
    if (counter != null) {
      counters.add(counter);
    }
    if (status != BinaryStatus.SUCCESS || !command.quiet) {
      BinaryHeader.writeText(opcode, status, "", text, command.opaque, out);
    }
  }
}

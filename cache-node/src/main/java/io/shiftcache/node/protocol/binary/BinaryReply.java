package io.shiftcache.node.protocol.binary;

import io.shiftcache.node.bytes.Output;
import io.shiftcache.node.command.Command;
import io.shiftcache.node.command.Op;
import io.shiftcache.node.command.Reply;
import io.shiftcache.node.command.Status;
import io.shiftcache.node.protocol.query.Query;
import java.util.Map;

/** Words the replies of the binary protocol. A quiet read hides a miss; a quiet write, success. */
public final class BinaryReply {
  private BinaryReply() {}

  public static void write(Opcode opcode, Command command, Reply reply, Output out) {
    boolean success = reply.status == Status.OK;
    if (command.op == Op.GET && success) {
      writeHit(opcode, command, reply, out);
    } else if (command.op == Op.GET && reply.status.isMissFor(command)) {
      writeMiss(opcode, command, out);
    } else if (!success) {
      writeError(opcode, failure(command.op, reply.status), command, out);
    } else if (!command.quiet) {
      int length = command.op.isArithmetic() ? Long.BYTES : 0;
      BinaryHeader.write(
          opcode.code, BinaryStatus.SUCCESS, 0, 0, length, command.opaque, reply.cas, out);
      if (length > 0) {
        out.putBigEndianLong(reply.number);
      }
    }
  }

  /** Each statistic is a reply of its own, and one without a key ends them. */
  public static void writeStats(Map<String, Object> lines, Command command, Output out) {
    lines.forEach((name, value) -> writeStat(name, "" + value, command, out));
    writeStat("", "", command, out);
  }

  /** The list is worded as an item without flags. */
  public static void writeMembers(
      Query.BinaryMembers query, String list, Command command, Output out) {
    BinaryHeader.write(
        query.opcode(),
        BinaryStatus.SUCCESS,
        Integer.BYTES,
        query.key().length(),
        list.length(),
        command.opaque,
        0,
        out);
    out.putBigEndianInt(0);
    out.putAscii(query.key());
    out.putAscii(list);
  }

  private static void writeStat(String name, String value, Command command, Output out) {
    BinaryHeader.writeText(
        Opcode.STAT.code, BinaryStatus.SUCCESS, name, value, command.opaque, out);
  }

  private static void writeHit(Opcode opcode, Command command, Reply reply, Output out) {
    int key = opcode.returnsKey ? command.keyLength : 0;
    BinaryHeader.write(
        opcode.code,
        BinaryStatus.SUCCESS,
        Integer.BYTES,
        key,
        reply.valueLength(),
        command.opaque,
        reply.cas,
        out);
    out.putBigEndianInt(reply.flags);
    out.put(command.key, command.keyOffset, key);
    reply.writeValue(out);
  }

  private static void writeMiss(Opcode opcode, Command command, Output out) {
    if (command.quiet) {
      return;
    }
    if (opcode.returnsKey) {
      BinaryHeader.write(
          opcode.code, BinaryStatus.NOT_FOUND, 0, command.keyLength, 0, command.opaque, 0, out);
      out.put(command.key, command.keyOffset, command.keyLength);
    } else {
      writeError(opcode, BinaryStatus.NOT_FOUND, command, out);
    }
  }

  private static void writeError(Opcode opcode, BinaryStatus status, Command command, Output out) {
    BinaryHeader.writeText(opcode.code, status, "", status.text, command.opaque, out);
  }

  private static BinaryStatus failure(Op op, Status status) {
    return switch (status) {
      case NOT_STORED ->
          switch (op) {
            case ADD -> BinaryStatus.EXISTS;
            case REPLACE -> BinaryStatus.NOT_FOUND;
            default -> BinaryStatus.NOT_STORED;
          };
      case NOT_FOUND -> BinaryStatus.NOT_FOUND;
      case EXISTS -> BinaryStatus.EXISTS;
      case NOT_NUMERIC -> BinaryStatus.NOT_NUMERIC;
      case NO_MEMORY, OUT_OF_BUFFERS -> BinaryStatus.NO_MEMORY;
      case UNAVAILABLE -> BinaryStatus.UNAVAILABLE;
      case OK -> throw new IllegalArgumentException("OK is no failure");
    };
  }
}

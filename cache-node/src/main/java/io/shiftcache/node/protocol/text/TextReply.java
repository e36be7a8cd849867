package io.shiftcache.node.protocol.text;

import io.shiftcache.node.bytes.Ascii;
import io.shiftcache.node.bytes.Output;
import io.shiftcache.node.command.Command;
import io.shiftcache.node.command.Reply;
import io.shiftcache.node.command.Status;
import io.shiftcache.node.command.Wording;
import io.shiftcache.node.protocol.query.NodeInfo;
import io.shiftcache.node.protocol.query.Statistics;
import java.util.Map;

/** Words the replies of the classic text protocol. */
public enum TextReply implements Wording {
  VALUE,
  VALUE_WITH_CAS,
  /** The last key of a list brings the {@code END}, which saves a command. */
  LAST_VALUE,
  LAST_VALUE_WITH_CAS,
  STORED,
  DELETED,
  TOUCHED,
  NUMBER,
  FLUSHED;

  static final long CRLF = Ascii.word("\r\n");

  private static final long VALUE_WORD = Ascii.word("VALUE ");
  private static final long NO_FLAGS = Ascii.word(" 0 ");
  private static final long END = Ascii.word("END\r\n");
  private static final long CRLF_END = Ascii.word("\r\nEND\r\n");
  private static final long STORED_LINE = Ascii.word("STORED\r\n");
  private static final long DELETED_WORD = Ascii.word("DELETED");
  private static final long TOUCHED_WORD = Ascii.word("TOUCHED");

  static TextReply value(boolean withCas, boolean last) {
    if (last) {
      return withCas ? LAST_VALUE_WITH_CAS : LAST_VALUE;
    }
    return withCas ? VALUE_WITH_CAS : VALUE;
  }

  public void write(Command command, Reply reply, Output out) {
    if (command.returnsValue()) {
      writeValue(command, reply, out);
    } else if (!command.quiet) {
      switch (reply.status) {
        case OK -> writeSuccess(reply, out);
        case NOT_FOUND -> out.putAscii("NOT_FOUND\r\n");
        case NOT_STORED -> out.putAscii("NOT_STORED\r\n");
        case EXISTS -> out.putAscii("EXISTS\r\n");
        default -> FixedReply.ofFailure(command, reply.status).write(out);
      }
    }
  }

  public static void writeStats(Statistics.Group group, Map<String, Object> lines, Output out) {
    lines.forEach((name, value) -> out.putAscii("STAT " + name + " " + value + "\r\n"));
    out.putAscii(group == Statistics.Group.RESET ? "RESET\r\n" : "END\r\n");
  }

  /** The lines of one socket in {@code stats conns}. */
  public static String describe(NodeInfo.SocketStatus socket) {
    String stat = "STAT " + socket.id() + ":";
    String listenAddress = socket.listenAddress();
    return (stat + "addr " + socket.address() + "\r\n")
        + (listenAddress == null ? "" : stat + "listen_addr " + listenAddress + "\r\n")
        + (stat + "state " + socket.state() + "\r\n")
        + (stat + "secs_since_last_cmd " + socket.idleSeconds() + "\r\n");
  }

  /** Whatever went wrong is a miss, so that the other keys of the list still count. */
  private void writeValue(Command command, Reply reply, Output out) {
    boolean last = this == LAST_VALUE || this == LAST_VALUE_WITH_CAS;
    if (reply.status != Status.OK) {
      out.putWord(END, last ? 5 : 0);
      return;
    }
    out.putWord(VALUE_WORD, 6);
    out.put(command.key, command.keyOffset, command.keyLength);
    if (reply.flags == 0) {
      out.putWord(NO_FLAGS, 3);
    } else {
      out.putByte(' ');
      out.putDecimal(Integer.toUnsignedLong(reply.flags));
      out.putByte(' ');
    }
    out.putDecimal(reply.valueLength());
    if (this == VALUE_WITH_CAS || this == LAST_VALUE_WITH_CAS) {
      out.putByte(' ');
      out.putDecimal(reply.cas);
    }
    out.putWord(CRLF, 2);
    reply.writeValue(out);
    out.putWord(CRLF_END, last ? 7 : 2);
  }

  private void writeSuccess(Reply reply, Output out) {
    if (this == STORED) {
      out.putWord(STORED_LINE, 8);
      return;
    }
    switch (this) {
      case DELETED -> out.putWord(DELETED_WORD, 7);
      case TOUCHED -> out.putWord(TOUCHED_WORD, 7);
      case NUMBER -> out.putDecimal(reply.number);
      default -> out.putAscii("OK");
    }
    out.putWord(CRLF, 2);
  }
}

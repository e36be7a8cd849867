package io.shiftcache.node.protocol.binary;

import io.shiftcache.node.command.Op;
import io.shiftcache.node.command.Wording;
import org.jspecify.annotations.Nullable;

/** The requests of the binary protocol. Names that end in Q are quiet; a K returns the key. */
public enum Opcode implements Wording {
  GET(0x00, Op.GET, Body.KEY),
  GETQ(0x09, Op.GET, Body.KEY),
  GETK(0x0c, Op.GET, Body.KEY),
  GETKQ(0x0d, Op.GET, Body.KEY),
  TOUCH(0x1c, Op.GET, Body.TOUCH),
  GAT(0x1d, Op.GET, Body.TOUCH),
  GATQ(0x1e, Op.GET, Body.TOUCH),
  GATK(0x23, Op.GET, Body.TOUCH),
  GATKQ(0x24, Op.GET, Body.TOUCH),
  SET(0x01, Op.SET, Body.ITEM),
  SETQ(0x11, Op.SET, Body.ITEM),
  ADD(0x02, Op.ADD, Body.ITEM),
  ADDQ(0x12, Op.ADD, Body.ITEM),
  REPLACE(0x03, Op.REPLACE, Body.ITEM),
  REPLACEQ(0x13, Op.REPLACE, Body.ITEM),
  APPEND(0x0e, Op.APPEND, Body.KEY_AND_VALUE),
  APPENDQ(0x19, Op.APPEND, Body.KEY_AND_VALUE),
  PREPEND(0x0f, Op.PREPEND, Body.KEY_AND_VALUE),
  PREPENDQ(0x1a, Op.PREPEND, Body.KEY_AND_VALUE),
  DELETE(0x04, Op.DELETE, Body.KEY),
  DELETEQ(0x14, Op.DELETE, Body.KEY),
  INCREMENT(0x05, Op.INCREMENT, Body.COUNTER),
  INCREMENTQ(0x15, Op.INCREMENT, Body.COUNTER),
  DECREMENT(0x06, Op.DECREMENT, Body.COUNTER),
  DECREMENTQ(0x16, Op.DECREMENT, Body.COUNTER),
  FLUSH(0x08, Op.FLUSH, Body.OPTIONAL_DELAY),
  FLUSHQ(0x18, Op.FLUSH, Body.OPTIONAL_DELAY),
  QUIT(0x07, Op.LOCAL, Body.EMPTY),
  QUITQ(0x17, Op.LOCAL, Body.EMPTY),
  NOOP(0x0a, Op.LOCAL, Body.EMPTY),
  VERSION(0x0b, Op.LOCAL, Body.EMPTY),
  STAT(0x10, Op.LOCAL, Body.OPTIONAL_KEY),
  /** ElastiCache's {@code config get}. */
  GET_CONFIG(0x60, Op.LOCAL, Body.KEY),
  SASL_LIST(0x20, Op.LOCAL, Body.EMPTY),
  SASL_AUTH(0x21, Op.LOCAL, Body.KEY_AND_VALUE),
  SASL_STEP(0x22, Op.LOCAL, Body.KEY_AND_VALUE);

  /** What follows a request's header. */
  enum Body {
    EMPTY,
    KEY,
    OPTIONAL_KEY,
    KEY_AND_VALUE,
    /** expiry:4, key. */
    TOUCH,
    /** flags:4 expiry:4, key, value. */
    ITEM,
    /** delta:8 initial:8 expiry:4, key. */
    COUNTER,
    /** expiry:4, or nothing. */
    OPTIONAL_DELAY;

    boolean allows(int extras, int key, long value) {
      return switch (this) {
        case EMPTY -> extras == 0 && key == 0 && value == 0;
        case KEY -> extras == 0 && key > 0 && value == 0;
        case OPTIONAL_KEY -> extras == 0;
        case KEY_AND_VALUE -> extras == 0 && key > 0;
        case TOUCH -> extras == 4 && key > 0;
        case ITEM -> extras == 8 && key > 0;
        case COUNTER -> extras == 20 && key > 0 && value == 0;
        case OPTIONAL_DELAY -> (extras == 0 || extras == 4) && key == 0 && value == 0;
      };
    }
  }

  private static final @Nullable Opcode[] BY_CODE = new Opcode[256];

  static {
    for (Opcode opcode : values()) {
      BY_CODE[opcode.code] = opcode;
    }
  }

  public final int code;
  final Op op;
  final Body body;
  final boolean quiet;
  final boolean returnsKey;

  Opcode(int code, Op op, Body body) {
    this.code = code;
    this.op = op;
    this.body = body;
    this.quiet = name().endsWith("Q");
    this.returnsKey = name().endsWith("K") || name().endsWith("KQ");
  }

  static @Nullable Opcode of(int code) {
    return BY_CODE[code];
  }

  boolean precedesLogin() {
    return this == VERSION || this == SASL_LIST || this == SASL_AUTH || this == SASL_STEP;
  }
}

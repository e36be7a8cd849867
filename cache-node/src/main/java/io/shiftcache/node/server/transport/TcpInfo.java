package io.shiftcache.node.server.transport;

import java.nio.ByteOrder;

/** Linux's {@code TCP_INFO} option, whose first byte is the connection's state. */
final class TcpInfo {
  static final int LEVEL = 6;
  static final int OPTION = 11;

  /** Our FIN is queued or sent, and not yet acknowledged. */
  static final int FIN_WAIT_1 = 4;

  /** Our FIN has been acknowledged, and so has all that came before it. */
  static final int FIN_WAIT_2 = 5;

  private TcpInfo() {}

  /** Takes the option's first four bytes. */
  static int state(int head) {
    return ByteOrder.nativeOrder() == ByteOrder.LITTLE_ENDIAN ? head & 0xff : head >>> 24;
  }
}

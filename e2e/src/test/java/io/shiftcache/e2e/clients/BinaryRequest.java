package io.shiftcache.e2e.clients;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.ByteBuffer;

/** Requests of the binary protocol, with one character for each byte. */
final class BinaryRequest {
  static final String QUIT = of(0x07, "");

  private BinaryRequest() {}

  static String of(int opcode, String key) {
    ByteBuffer header = ByteBuffer.allocate(24);
    header
        .put((byte) 0x80)
        .put((byte) opcode)
        .putShort((short) key.length())
        .putInt(0)
        .putInt(key.length());
    return new String(header.array(), ISO_8859_1) + key;
  }
}

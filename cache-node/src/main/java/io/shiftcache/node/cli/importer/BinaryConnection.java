package io.shiftcache.node.cli.importer;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.shiftcache.node.cli.keys.ListedKey;
import io.shiftcache.node.cli.remote.Credentials;
import io.shiftcache.node.cli.remote.Server;
import io.shiftcache.node.cli.remote.ServerConnection;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * The binary protocol, for the long binary keys that no other can spell. It cannot read an item
 * without its value, nor its lifetime, which therefore comes from the listing.
 */
final class BinaryConnection implements ItemConnection {
  private static final int HEADER_BYTES = 24;
  private static final byte REQUEST = (byte) 0x80;
  private static final byte RESPONSE = (byte) 0x81;
  private static final byte[] NO_EXTRAS = {};

  private static final int GET = 0x00;
  private static final int ADD = 0x02;
  private static final int DELETE = 0x04;
  private static final int SASL_AUTH = 0x21;

  private static final int OK = 0x00;
  private static final int NOT_FOUND = 0x01;
  private static final int EXISTS = 0x02;
  private static final int TOO_LARGE = 0x03;
  private static final int NOT_STORED = 0x05;
  private static final int NO_MEMORY = 0x82;
  private static final int SILENT_OWNER = 0x86;

  private record Head(int status, int bodyLength, long cas) {}

  private final ServerConnection wire;

  BinaryConnection(Server server) throws IOException {
    wire = server.dial();
    Credentials login = server.credentials();
    if (login != null) {
      // A server without passwords does not know the command, and serves us all the same.
      String plain = "\0" + login.user() + "\0" + login.password();
      try {
        request(SASL_AUTH, NO_EXTRAS, "PLAIN", plain.length(), ANY_CAS);
        wire.write(plain);
        readWhole();
      } catch (IOException e) {
        wire.close();
        throw e;
      }
    }
  }

  @Override
  public ServerConnection wire() {
    return wire;
  }

  @Override
  public void askPresent(String key) throws IOException {
    askItem(key, true);
  }

  @Override
  public boolean readPresent() throws IOException {
    return readWhole().status() == OK;
  }

  @Override
  public void askItem(String key, boolean withValue) throws IOException {
    request(GET, NO_EXTRAS, key, 0, ANY_CAS);
  }

  @Override
  public @Nullable Found readItem(ListedKey listed, boolean withValue) throws IOException {
    Head head = readHead();
    if (head.status() == NOT_FOUND) {
      wire.skip(head.bodyLength());
      return null;
    }
    if (head.status() != OK) {
      throw unexpected(head);
    }
    long flags = Integer.toUnsignedLong(ByteBuffer.wrap(wire.read(Integer.BYTES)).getInt());
    long left =
        listed.expires() == ListedKey.NEVER
            ? ListedKey.NEVER
            : Math.max(0, listed.expires() - Instant.now().getEpochSecond());
    Found item = new Found(flags, left, head.cas(), head.bodyLength() - Integer.BYTES);
    if (!withValue || left == 0) {
      relayValue(item, null);
    }
    return left == 0 ? null : item;
  }

  @Override
  public void relayValue(Found item, @Nullable ServerConnection to) throws IOException {
    if (to == null) {
      wire.skip(item.length());
    } else {
      wire.transferTo(to, item.length());
    }
  }

  @Override
  public void finishReads() {}

  @Override
  public void beginAdd(String key, Found item) throws IOException {
    byte[] extras = ByteBuffer.allocate(8).putInt((int) item.flags()).putInt(item.expiry()).array();
    request(ADD, extras, key, item.length(), ANY_CAS);
  }

  @Override
  public void endAdd() {}

  @Override
  public Added readAdd() throws IOException {
    Head head = readWhole();
    return switch (head.status()) {
      case OK -> new Added.Stored(head.cas());
      case EXISTS, NOT_STORED -> new Added.Exists();
      case SILENT_OWNER -> new Added.InDoubt();
      case TOO_LARGE -> new Added.Rejected(Outcome.TOO_LARGE);
      case NO_MEMORY -> new Added.Rejected(Outcome.NO_MEMORY);
      default -> throw unexpected(head);
    };
  }

  @Override
  public void askDelete(String key, long cas) throws IOException {
    request(DELETE, NO_EXTRAS, key, 0, cas);
  }

  @Override
  public boolean readDelete() throws IOException {
    Head head = readWhole();
    return switch (head.status()) {
      case OK, NOT_FOUND, EXISTS -> true;
      case SILENT_OWNER -> false;
      default -> throw unexpected(head);
    };
  }

  private void request(int opcode, byte[] extras, String key, int valueLength, long cas)
      throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(HEADER_BYTES + extras.length + key.length());
    bytes.put(REQUEST).put((byte) opcode).putShort((short) key.length()).put((byte) extras.length);
    bytes.putInt(8, extras.length + key.length() + valueLength).putLong(16, cas);
    wire.write(bytes.position(HEADER_BYTES).put(extras).put(key.getBytes(ISO_8859_1)).flip());
  }

  private Head readHead() throws IOException {
    if (wire.read(1)[0] != RESPONSE) {
      throw wire.refusal("it does not speak the binary protocol, which long binary keys need");
    }
    ByteBuffer header = ByteBuffer.allocate(HEADER_BYTES).put(1, wire.read(HEADER_BYTES - 1));
    return new Head(header.getChar(6), header.getInt(8), header.getLong(16));
  }

  private Head readWhole() throws IOException {
    Head head = readHead();
    wire.skip(head.bodyLength());
    return head;
  }

  private IOException unexpected(Head head) {
    return wire.unexpected("binary status 0x" + Integer.toHexString(head.status()));
  }
}

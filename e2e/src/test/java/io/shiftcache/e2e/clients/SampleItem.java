package io.shiftcache.e2e.clients;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.shiftcache.e2e.fixture.TextClient;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.Gatherers;
import java.util.stream.Stream;

/**
 * An item that goes in and out by the binary protocol, which takes any key. Each character is one
 * byte.
 */
record SampleItem(String key, String value, int flags, int expiry) {
  private static final int HEADER_BYTES = 24;
  private static final int GET = 0x00;
  private static final int SET = 0x01;
  private static final int BATCH = 200;

  static void store(int port, Stream<SampleItem> items) throws IOException {
    try (TextClient client = new TextClient(port)) {
      store(client, items);
    }
  }

  static void store(TextClient client, Stream<SampleItem> items) throws IOException {
    for (List<SampleItem> batch : batches(items)) {
      StringBuilder requests = new StringBuilder();
      for (SampleItem item : batch) {
        byte[] extras = ByteBuffer.allocate(8).putInt(item.flags).putInt(item.expiry).array();
        requests.append(request(SET, new String(extras, ISO_8859_1), item.key, item.value));
      }
      client.send(requests.toString());
      for (SampleItem item : batch) {
        if (bytes(client.read(HEADER_BYTES)).getShort(6) != 0) {
          throw new AssertionError("not stored: " + item.key);
        }
      }
    }
  }

  /** How many of the items the port has. One with other flags or another value fails at once. */
  static long countIn(int port, Stream<SampleItem> items) throws IOException {
    long found = 0;
    try (TextClient client = new TextClient(port)) {
      for (List<SampleItem> batch : batches(items)) {
        StringBuilder requests = new StringBuilder();
        batch.forEach(item -> requests.append(request(GET, "", item.key, "")));
        client.send(requests.toString());
        for (SampleItem item : batch) {
          ByteBuffer header = bytes(client.read(HEADER_BYTES));
          String body = client.read(header.getInt(8));
          if (header.getShort(6) == 0) {
            item.verify(body);
            found++;
          }
        }
      }
    }
    return found;
  }

  private void verify(String body) {
    if (bytes(body).getInt() != flags || !body.substring(Integer.BYTES).equals(value)) {
      assertThat(bytes(body).getInt()).as("flags of " + key).isEqualTo(flags);
      throw new AssertionError("another value under " + key);
    }
  }

  private static String request(int opcode, String extras, String key, String value) {
    ByteBuffer header = ByteBuffer.allocate(HEADER_BYTES).put((byte) 0x80).put((byte) opcode);
    header.putShort((short) key.length()).put((byte) extras.length());
    header.putInt(8, extras.length() + key.length() + value.length());
    return new String(header.array(), ISO_8859_1) + extras + key + value;
  }

  private static ByteBuffer bytes(String text) {
    return ByteBuffer.wrap(text.getBytes(ISO_8859_1));
  }

  private static Iterable<List<SampleItem>> batches(Stream<SampleItem> items) {
    return () -> items.gather(Gatherers.windowFixed(BATCH)).iterator();
  }
}

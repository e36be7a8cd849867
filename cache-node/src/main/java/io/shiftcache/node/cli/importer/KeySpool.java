package io.shiftcache.node.cli.importer;

import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import io.shiftcache.node.cli.keys.ListedKey;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;

/**
 * A source's keys in a temporary file: all are added, and then taken. memcached's crawler holds
 * locks while it waits for a slow reader, so a listing cannot be read at the pace of the copying.
 */
final class KeySpool implements AutoCloseable {
  /** A batch's requests must fit the sockets' buffers, as no reply is read until all are sent. */
  private static final int BATCH_KEY_BYTES = 16 << 10;

  private static final int BATCH_ITEM_BYTES = 1 << 20;

  private final FileChannel file;
  private final DataOutputStream out;
  private final DataInputStream in;
  private long remaining;
  private boolean rewound;

  KeySpool() {
    try {
      file =
          FileChannel.open(
              Files.createTempFile("shiftcache-keys", ""), READ, WRITE, DELETE_ON_CLOSE);
    } catch (IOException e) {
      throw unwritable(e);
    }
    out = new DataOutputStream(new BufferedOutputStream(Channels.newOutputStream(file)));
    in = new DataInputStream(new BufferedInputStream(Channels.newInputStream(file)));
  }

  void add(ListedKey listed) {
    remaining++;
    try {
      out.writeUTF(listed.key());
      out.writeLong(listed.expires());
      out.writeLong(listed.size());
    } catch (IOException e) {
      throw unwritable(e);
    }
  }

  long remaining() {
    return remaining;
  }

  List<ListedKey> takeBatch(int mostKeys) throws IOException {
    if (!rewound) {
      out.flush();
      file.position(0);
      rewound = true;
    }
    List<ListedKey> batch = new ArrayList<>();
    long keyBytes = 0;
    long itemBytes = 0;
    while (batch.size() < Math.min(mostKeys, remaining)
        && keyBytes < BATCH_KEY_BYTES
        && itemBytes < BATCH_ITEM_BYTES) {
      ListedKey listed = new ListedKey(in.readUTF(), in.readLong(), in.readLong());
      batch.add(listed);
      keyBytes += listed.key().length();
      itemBytes += listed.size();
    }
    remaining -= batch.size();
    return batch;
  }

  @Override
  public void close() throws IOException {
    file.close();
  }

  private static UncheckedIOException unwritable(IOException cause) {
    String folder = System.getProperty("java.io.tmpdir");
    return new UncheckedIOException(
        "cannot keep the list of keys in " + folder + ": " + cause.getMessage(), cause);
  }
}

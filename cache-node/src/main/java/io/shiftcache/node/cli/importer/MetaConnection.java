package io.shiftcache.node.cli.importer;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.shiftcache.node.cli.keys.ListedKey;
import io.shiftcache.node.cli.remote.Server;
import io.shiftcache.node.cli.remote.ServerConnection;
import io.shiftcache.node.command.ItemSize;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The meta protocol, which tells an item's lifetime, and reads it without making it recent. */
final class MetaConnection implements ItemConnection {
  /** The limit on a key applies to its base64. */
  private static final int LONGEST_ENCODED_KEY = ItemSize.MAX_KEY_BYTES / 4 * 3;

  private static final String SILENT_OWNER = "SERVER_ERROR temporary failure";

  private final ServerConnection wire;

  /** The first to read an invalidated item wins the right to refill it, which we hand back. */
  private final List<String> winsToReturn = new ArrayList<>();

  MetaConnection(Server server) throws IOException {
    wire = server.connect();
  }

  static boolean canSpell(String key) {
    return key.length() <= LONGEST_ENCODED_KEY || isWord(key);
  }

  @Override
  public ServerConnection wire() {
    return wire;
  }

  @Override
  public void askPresent(String key) throws IOException {
    wire.write(command("me", key, ""));
  }

  @Override
  public boolean readPresent() throws IOException {
    String line = wire.readLine();
    if (line.equals("EN") || line.equals(SILENT_OWNER)) {
      return false;
    }
    expect(line.startsWith("ME "), line);
    return true;
  }

  @Override
  public void askItem(String key, boolean withValue) throws IOException {
    wire.write(command("mg", key, withValue ? " u f t c s v" : " u f t c s"));
  }

  @Override
  public @Nullable Found readItem(ListedKey listed, boolean withValue) throws IOException {
    String line = wire.readLine();
    if (line.equals("EN") || line.startsWith("EN ")) {
      return null;
    }
    expect(line.startsWith(withValue ? "VA " : "HD "), line);
    Found item =
        new Found(number(line, 'f'), number(line, 't'), number(line, 'c'), (int) number(line, 's'));
    if (line.contains(" W")) {
      winsToReturn.add(command("md", listed.key(), " I C" + Long.toUnsignedString(item.cas())));
    }
    boolean invalidated = line.contains(" X");
    boolean placeholder = line.contains(" Z") && item.length() == 0;
    if (!invalidated && !placeholder && item.secondsLeft() != 0) {
      return item;
    }
    if (withValue) {
      relayValue(item, null);
    }
    return null;
  }

  @Override
  public void relayValue(Found item, @Nullable ServerConnection to) throws IOException {
    if (to == null) {
      wire.skip(item.length());
    } else {
      wire.transferTo(to, item.length());
    }
    String end = wire.readLine();
    expect(end.isEmpty(), end);
  }

  @Override
  public void finishReads() throws IOException {
    for (String command : winsToReturn) {
      wire.write(command);
    }
    for (; !winsToReturn.isEmpty(); winsToReturn.removeLast()) {
      wire.readLine();
    }
  }

  @Override
  public void beginAdd(String key, Found item) throws IOException {
    String flags = " " + item.length() + " ME c F" + item.flags() + " T" + item.expiry();
    wire.write(command("ms", key, flags));
  }

  @Override
  public void endAdd() throws IOException {
    wire.write("\r\n");
  }

  @Override
  public Added readAdd() throws IOException {
    String line = wire.readLine();
    if (line.startsWith("HD")) {
      return new Added.Stored(number(line, 'c'));
    }
    if (line.startsWith("NS")) {
      return new Added.Exists();
    }
    if (line.equals(SILENT_OWNER)) {
      return new Added.InDoubt();
    }
    boolean tooLarge = line.startsWith("SERVER_ERROR object too large");
    expect(tooLarge || line.startsWith("SERVER_ERROR out of memory"), line);
    return new Added.Rejected(tooLarge ? Outcome.TOO_LARGE : Outcome.NO_MEMORY);
  }

  @Override
  public void askDelete(String key, long cas) throws IOException {
    wire.write(command("md", key, cas == ANY_CAS ? "" : " C" + Long.toUnsignedString(cas)));
  }

  @Override
  public boolean readDelete() throws IOException {
    String line = wire.readLine();
    expect(line.matches("(HD|NF|EX).*") || line.equals(SILENT_OWNER), line);
    return !line.equals(SILENT_OWNER);
  }

  private static String command(String verb, String key, String rest) {
    if (isWord(key)) {
      return verb + " " + key + rest + "\r\n";
    }
    String encoded = Base64.getEncoder().encodeToString(key.getBytes(ISO_8859_1));
    return verb + " " + encoded + rest + " b\r\n";
  }

  private static boolean isWord(String key) {
    return key.chars().allMatch(c -> c > ' ');
  }

  private long number(String line, char flag) throws IOException {
    int start = line.indexOf(" " + flag) + 2;
    expect(start > 1, line);
    int end = line.indexOf(' ', start);
    String digits = line.substring(start, end < 0 ? line.length() : end);
    try {
      return digits.equals("-1") ? ListedKey.NEVER : Long.parseUnsignedLong(digits);
    } catch (NumberFormatException e) {
      throw wire.unexpected(line);
    }
  }

  private void expect(boolean good, String line) throws IOException {
    if (!good) {
      throw wire.unexpected(line);
    }
  }
}

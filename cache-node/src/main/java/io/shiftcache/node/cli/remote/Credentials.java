package io.shiftcache.node.cli.remote;

import io.shiftcache.node.protocol.config.PasswordFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A user and a password. Each character is one byte. */
public record Credentials(String user, String password) {
  /** The first login in a file of the kind that {@code -Y} takes. */
  public static Credentials read(Path file) throws IOException {
    return parse(Files.readAllBytes(file), file.toString());
  }

  /** The same from its bytes. An error names the source. */
  public static Credentials parse(byte[] file, String source) {
    String line =
        PasswordFile.asSentByClients(file)
            .lines()
            .map(String::trim)
            .filter(text -> !text.isEmpty())
            .findFirst()
            .orElse("");
    if (!line.matches("[^: ]+:[^ ]+")) {
      throw new IllegalArgumentException(
          source + " must start with a line of user:password, with no space in it");
    }
    int colon = line.indexOf(':');
    return new Credentials(line.substring(0, colon), line.substring(colon + 1));
  }

  @Override
  public String toString() {
    return user;
  }
}

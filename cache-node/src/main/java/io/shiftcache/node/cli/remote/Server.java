package io.shiftcache.node.cli.remote;

import io.shiftcache.node.admin.KeyText;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** A client port, and what it takes to be let in. */
public record Server(
    ServerAddress address, @Nullable ClientTls tls, @Nullable Credentials credentials) {

  /** Another port that takes the same login and shows a certificate for the same name. */
  public Server at(ServerAddress other) {
    return new Server(other, tls, credentials);
  }

  /** A connection that has yet to say anything, so it may still choose its protocol. */
  public ServerConnection dial() throws IOException {
    return new ServerConnection(address, tls);
  }

  /** A connection that is ready for text and meta commands. */
  public ServerConnection connect() throws IOException {
    ServerConnection connection = dial();
    try {
      greet(connection);
      return connection;
    } catch (IOException e) {
      connection.close();
      throw e;
    }
  }

  /** The password goes only to a server that asks: any other would store it as an item. */
  private void greet(ServerConnection connection) throws IOException {
    String reply;
    try {
      // Until a login, memcached closes the connection at any shorter line.
      reply = connection.ask("version");
    } catch (IOException e) {
      String hint = tls == null ? "TLS, or speak only binary" : "a client certificate";
      throw new IOException(e.getMessage() + "; does it want " + hint + "?", e);
    }
    if (reply.startsWith("CLIENT_ERROR unauthenticated")) {
      logIn(connection);
    } else if (!reply.startsWith("VERSION ")) {
      throw connection.unexpected(reply);
    }
    reply = connection.ask("mn");
    if (reply.equals("ERROR")) {
      throw connection.refusal("it lacks the meta commands of memcached 1.6");
    }
    if (!reply.equals("MN")) {
      throw connection.unexpected(reply);
    }
  }

  private void logIn(ServerConnection connection) throws IOException {
    if (credentials == null) {
      throw connection.refusal("it wants a login");
    }
    String login = credentials.user() + " " + credentials.password();
    if (!connection.ask("set login 0 0 " + login.length() + "\r\n" + login).equals("STORED")) {
      throw connection.refusal("it refused the login of " + KeyText.escape(credentials.user()));
    }
  }
}

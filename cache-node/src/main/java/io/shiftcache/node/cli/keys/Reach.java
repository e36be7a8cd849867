package io.shiftcache.node.cli.keys;

import io.shiftcache.node.cli.remote.Server;
import io.shiftcache.node.cli.remote.ServerAddress;
import io.shiftcache.node.cli.remote.ServerConnection;
import io.shiftcache.placement.Endpoint;
import io.shiftcache.placement.Member;
import java.io.IOException;

/** A way to the client ports of a cluster. The caller closes each connection. */
public interface Reach {
  ServerConnection anyNode() throws IOException;

  ServerConnection member(Member member) throws IOException;

  /** Dials each member at the address that the view gives. */
  static Reach direct(Server seed) {
    return new Reach() {
      @Override
      public ServerConnection anyNode() throws IOException {
        return seed.connect();
      }

      @Override
      public ServerConnection member(Member member) throws IOException {
        Endpoint endpoint = member.endpoint();
        return seed.at(new ServerAddress(endpoint.host(), endpoint.clientPort())).connect();
      }
    };
  }
}

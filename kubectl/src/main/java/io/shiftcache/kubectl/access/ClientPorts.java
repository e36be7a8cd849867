package io.shiftcache.kubectl.access;

import io.shiftcache.kubectl.state.Cache;
import io.shiftcache.kubectl.state.Pod;
import io.shiftcache.node.cli.keys.Reach;
import io.shiftcache.node.cli.remote.ClientTls;
import io.shiftcache.node.cli.remote.Credentials;
import io.shiftcache.node.cli.remote.RefusedException;
import io.shiftcache.node.cli.remote.Server;
import io.shiftcache.node.cli.remote.ServerAddress;
import io.shiftcache.node.cli.remote.ServerConnection;
import io.shiftcache.placement.Member;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** The client ports of a cache's pods, for one connection at a time. */
public final class ClientPorts implements Reach {
  private final ApiServer api;
  private final Cache cache;
  private final Tunnels tunnels;
  private final ClientSecrets secrets;

  /** The pod that answered last comes first, so that a silent one is not waited for again. */
  private List<Pod> pods;

  public ClientPorts(ApiServer api, Cache cache, Tunnels tunnels, ClientSecrets secrets)
      throws IOException {
    this.api = api;
    this.cache = cache;
    this.tunnels = tunnels;
    this.secrets = secrets;
    pods = new ArrayList<>(api.pods(cache));
  }

  @Override
  public ServerConnection anyNode() throws IOException {
    String cause = "there is none";
    for (Pod pod : List.copyOf(pods)) {
      try {
        if (pod.isReady()) {
          return connect(pod);
        }
        cause = pod.name() + " is not ready";
      } catch (RefusedException e) {
        throw e;
      } catch (IOException e) {
        cause = pod.name() + " at " + e.getMessage();
      }
    }
    throw new IOException("no pod answered: " + cause);
  }

  @Override
  public ServerConnection member(Member member) throws IOException {
    if (pods.stream().noneMatch(pod -> pod.name().equals(member.name()) && pod.isRunning())) {
      pods = new ArrayList<>(api.pods(cache));
    }
    return connect(
        pods.stream()
            .filter(pod -> pod.name().equals(member.name()))
            .findAny()
            .orElseThrow(() -> new IOException(member.machine() + ": its pod is gone")));
  }

  private ServerConnection connect(Pod pod) throws IOException {
    try {
      ClientTls tls = secrets.tls(pod);
      Credentials login = secrets.login(pod);
      ServerConnection connection =
          tunnels.ask(
              pod,
              near ->
                  new Server(new ServerAddress(near.getHostString(), near.getPort()), tls, login)
                      .connect());
      pods.remove(pod);
      pods.addFirst(pod);
      return connection;
    } catch (MissingRightException e) {
      throw new RefusedException(String.valueOf(e.getMessage()));
    } catch (RefusedException e) {
      throw new RefusedException(pod.name() + " at " + e.getMessage());
    } catch (IOException e) {
      throw new IOException(pod.machine() + ": " + e.getMessage(), e);
    }
  }
}

package io.shiftcache.node.admin;

import io.shiftcache.node.cluster.NodeConfig;
import io.shiftcache.node.server.Node;
import io.shiftcache.node.server.transport.BindAddress;
import io.shiftcache.placement.AdminSignature;
import io.shiftcache.placement.AdminTarget;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;

/**
 * The admin port, on threads of its own. It lets anyone ask for health and metrics, and everything
 * else only with a signature.
 */
public final class AdminServer {
  /** The largest view, with every slot on its own, is about half of this. */
  static final int MAX_BODY_BYTES = 4 << 20;

  private static final int MAX_CONNECTIONS = 128;
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  private final HttpPort port;
  private final Routes routes;
  private final List<AdminSignature> signatures;
  private final UsedSignatures used = new UsedSignatures();
  private final String process;

  /** Takes the port. Requests wait until {@link #start}. */
  public AdminServer(BindAddress address, Node node, NodeConfig config) throws IOException {
    port = new HttpPort(address, new ConnectionLimiter(MAX_CONNECTIONS, MAX_BODY_BYTES, PATIENCE));
    routes = new Routes(node, config.clusterId());
    signatures = config.secrets().stream().map(AdminSignature::new).toList();
    process = Long.toHexString(new SplittableRandom(config.seed()).split().nextLong());
  }

  public int port() {
    return port.number();
  }

  public void start() {
    port.start(this::answer);
  }

  private Response answer(Request request) {
    String route = request.route();
    Optional<Response> open = routes.open(route);
    if (open.isPresent()) {
      return open.get();
    }
    String signed = request.signature();
    String path = request.target().toString();
    Instant now = Instant.now();
    Optional<AdminSignature> key =
        signatures.stream()
            .filter(each -> each.verifyRequest(signed, request.method(), path, request.body(), now))
            .findFirst();
    if (signed == null || key.isEmpty()) {
      return Response.text(401, "only /healthz, /readyz and /metrics need no signature\n");
    }
    if (!AdminTarget.isFor(process, request.target().getRawQuery())) {
      return Response.text(AdminTarget.MISDIRECTED, "this request is for another process\n")
          .with(AdminTarget.HEADER, process);
    }
    if (!used.use(signed, now)) {
      return Response.text(401, "this signature has been used\n");
    }
    Response response = routes.signed(route, request.body());
    String proof = key.get().signReply(signed, response.status(), response.body());
    return response.with(AdminSignature.HEADER, proof);
  }
}

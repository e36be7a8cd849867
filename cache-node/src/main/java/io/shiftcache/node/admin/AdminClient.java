package io.shiftcache.node.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.shiftcache.placement.AdminSignature;
import io.shiftcache.placement.AdminTarget;
import io.shiftcache.placement.Report;
import io.shiftcache.placement.View;
import io.shiftcache.placement.Voucher;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.URI;
import java.net.URISyntaxException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** Calls the signed routes of admin ports, and believes only signed replies. */
public final class AdminClient {
  private static final byte[] NO_BODY = {};

  private final AdminSignature signature;
  private final int timeoutMillis;
  private final Map<InetSocketAddress, AdminTarget> targets = new ConcurrentHashMap<>();

  public AdminClient(byte[] secret, Duration timeout) {
    signature = new AdminSignature(secret);
    timeoutMillis = (int) timeout.toMillis();
  }

  public Report report(InetSocketAddress node) throws IOException {
    return Report.decode(call(node, "GET", "/v1/report", NO_BODY));
  }

  public View view(InetSocketAddress node) throws IOException {
    return View.decode(call(node, "GET", "/v1/view", NO_BODY));
  }

  public Report offer(InetSocketAddress node, View view) throws IOException {
    return Report.decode(call(node, "PUT", "/v1/view", view.encode()));
  }

  public Report vouch(InetSocketAddress node, Voucher voucher) throws IOException {
    return Report.decode(call(node, "PUT", "/v1/lease", voucher.encode()));
  }

  public List<HotKeyLine> hotKeys(InetSocketAddress node) throws IOException {
    String text = new String(call(node, "GET", "/v1/hot-keys", NO_BODY), UTF_8);
    return text.lines().map(HotKeyLine::parse).toList();
  }

  /** The one call that needs no secret. */
  public static String metrics(InetSocketAddress node, Duration timeout) throws IOException {
    try (InputStream in = open(node, "/metrics", (int) timeout.toMillis()).getInputStream()) {
      return new String(in.readNBytes(AdminServer.MAX_BODY_BYTES), UTF_8);
    }
  }

  private byte[] call(InetSocketAddress node, String method, String path, byte[] body)
      throws IOException {
    AdminTarget target = targets.computeIfAbsent(node, _ -> new AdminTarget());
    Optional<byte[]> reply = attempt(node, target, method, path, body);
    return (reply.isPresent() ? reply : attempt(node, target, method, path, body))
        .orElseThrow(() -> new IOException("admin port " + node.getPort() + " changed hands"));
  }

  /** Empty if the request was for another process than the one that is there. */
  private Optional<byte[]> attempt(
      InetSocketAddress node, AdminTarget target, String method, String route, byte[] body)
      throws IOException {
    String path = target.address(route);
    String signed = signature.signRequest(method, path, body, Instant.now());
    HttpURLConnection http = open(node, path, timeoutMillis);
    http.setRequestMethod(method);
    http.setRequestProperty(AdminSignature.HEADER, signed);
    if (body.length > 0) {
      http.setDoOutput(true);
      try (OutputStream out = http.getOutputStream()) {
        out.write(body);
      }
    }
    int status = http.getResponseCode();
    byte[] reply;
    try (InputStream in = status < 400 ? http.getInputStream() : http.getErrorStream()) {
      reply = in == null ? NO_BODY : in.readNBytes(AdminServer.MAX_BODY_BYTES);
    }
    if (target.wasMisdirected(status, http.getHeaderField(AdminTarget.HEADER))) {
      return Optional.empty();
    }
    if (!signature.verifyReply(http.getHeaderField(AdminSignature.HEADER), signed, status, reply)) {
      throw new IOException(
          "the node does not share our secret, or its clock is over five minutes from ours");
    }
    if (status != HttpURLConnection.HTTP_OK) {
      throw new IOException(new String(reply, UTF_8).strip());
    }
    return Optional.of(reply);
  }

  private static HttpURLConnection open(InetSocketAddress node, String path, int timeoutMillis)
      throws IOException {
    try {
      URI uri =
          new URI("http", null, node.getHostString(), node.getPort(), "/", null, null)
              .resolve(path);
      HttpURLConnection http = (HttpURLConnection) uri.toURL().openConnection(Proxy.NO_PROXY);
      http.setConnectTimeout(timeoutMillis);
      http.setReadTimeout(timeoutMillis);
      return http;
    } catch (URISyntaxException e) {
      throw new IOException("not an address: " + node, e);
    }
  }
}

package io.shiftcache.kubectl.access;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.io.BufferedReader;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A {@code kubectl port-forward} from a free loopback port to one port of a pod.
 *
 * <p>It ends inside the pod, so no NetworkPolicy or mesh is in its way. The API server's pod proxy
 * comes from outside, where a policy may stop it, and carries only HTTP.
 */
final class Tunnel implements AutoCloseable {
  private static final String LOOPBACK = "127.0.0.1";
  private static final Pattern LISTENING =
      Pattern.compile("Forwarding from " + Pattern.quote(LOOPBACK) + ":(\\d+) .*");

  private final Process process;
  private final CompletableFuture<Integer> localPort = new CompletableFuture<>();

  Tunnel(Kubectl kubectl, String pod, int port) throws IOException {
    process = kubectl.launch("port-forward", "--address=" + LOOPBACK, "pod/" + pod, ":" + port);
    Thread.ofPlatform().daemon().start(this::follow);
  }

  /** Waits until it is open, and returns the near end. */
  InetSocketAddress address(Duration timeout) throws IOException {
    try {
      int port = localPort.orTimeout(timeout.toMillis(), MILLISECONDS).join();
      return new InetSocketAddress(InetAddress.ofLiteral(LOOPBACK), port);
    } catch (CompletionException e) {
      throw e.getCause() instanceof IOException refusal
          ? refusal
          : new IOException("the API server did not reach it in time", e);
    }
  }

  boolean isAlive() {
    return process.isAlive();
  }

  /** Reads to the end, or kubectl would stall on the line that it prints for each connection. */
  private void follow() {
    String last = "kubectl port-forward ended";
    try (BufferedReader output = process.inputReader(UTF_8)) {
      for (String line = output.readLine(); line != null; line = output.readLine()) {
        Matcher listening = LISTENING.matcher(line);
        if (listening.matches()) {
          localPort.complete(Integer.valueOf(listening.group(1)));
        }
        last = line.replaceFirst("^error: ", "");
      }
      localPort.completeExceptionally(new IOException(last));
    } catch (IOException e) {
      localPort.completeExceptionally(e);
    }
  }

  @Override
  public void close() {
    process.descendants().forEach(ProcessHandle::destroy);
    process.destroy();
  }
}

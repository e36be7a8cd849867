package io.shiftcache.e2e.clients;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.atomic.AtomicBoolean;

/** A relay to a loopback port, which lets a test step in just before a request is delivered. */
final class Interceptor implements AutoCloseable {
  /** What happens while the request is held. */
  interface Step {
    void run(Socket client) throws IOException;
  }

  private final ServerSocket listener = new ServerSocket(0, 8, InetAddress.getLoopbackAddress());
  private final AtomicBoolean triggered = new AtomicBoolean();

  /** The step runs once, for the first bytes from a client that contain the trigger. */
  Interceptor(int serverPort, String trigger, Step step) throws IOException {
    inBackground(
        () -> {
          while (true) {
            Socket client = listener.accept();
            Socket server = new Socket(InetAddress.getLoopbackAddress(), serverPort);
            inBackground(() -> relayRequests(client, server, trigger, step));
            inBackground(() -> relayReplies(server, client));
          }
        });
  }

  int port() {
    return listener.getLocalPort();
  }

  boolean wasTriggered() {
    return triggered.get();
  }

  @Override
  public void close() throws IOException {
    listener.close();
  }

  private void relayRequests(Socket client, Socket server, String trigger, Step step)
      throws IOException {
    byte[] bytes = new byte[1 << 16];
    try {
      for (int count; (count = client.getInputStream().read(bytes)) > 0; ) {
        if (new String(bytes, 0, count, ISO_8859_1).contains(trigger)
            && triggered.compareAndSet(false, true)) {
          step.run(client);
        }
        server.getOutputStream().write(bytes, 0, count);
      }
    } finally {
      server.shutdownOutput();
    }
  }

  private static void relayReplies(Socket server, Socket client) throws IOException {
    try (server;
        client) {
      server.getInputStream().transferTo(client.getOutputStream());
    }
  }

  private interface Work {
    void run() throws IOException;
  }

  private static void inBackground(Work work) {
    Thread.startVirtualThread(
        () -> {
          try {
            work.run();
          } catch (IOException closed) {
            // That is how each of these ends.
          }
        });
  }
}

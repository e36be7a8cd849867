package io.shiftcache.node.server.worker;

import io.shiftcache.node.protocol.query.NodeInfo.SocketStatus;
import io.shiftcache.node.protocol.watch.Topic;
import io.shiftcache.node.protocol.watch.Watchers;
import io.shiftcache.node.server.worker.Origin.Medium;
import java.net.SocketAddress;
import java.time.Duration;
import java.util.Iterator;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/**
 * The listening sockets and the clients' connections, for {@code stats conns} and {@code watch
 * connevents}. A UDP request is not a connection here. Any thread may use it.
 */
public final class OpenSockets {
  /** Why a connection closed. */
  enum Ending {
    ERROR,
    NORMAL,
    IDLE_TIMEOUT,
    SHUTDOWN
  }

  private record Listening(String address, long sinceNanos) {}

  private final Watchers watchers;
  private final AtomicLong ids = new AtomicLong();
  private final Map<Long, Listening> listeners = new ConcurrentSkipListMap<>();
  private final Map<Long, ClientConnection> connections = new ConcurrentSkipListMap<>();

  OpenSockets(Watchers watchers) {
    this.watchers = watchers;
  }

  public void listening(Medium medium, SocketAddress address) {
    listeners.put(nextId(), new Listening(medium.describe(address), System.nanoTime()));
  }

  /** It copies nothing, however many there are. */
  public Iterator<SocketStatus> statuses() {
    return Stream.concat(
            listeners.entrySet().stream().map(it -> status(it.getKey(), it.getValue())),
            connections.values().stream().map(OpenSockets::status))
        .iterator();
  }

  long nextId() {
    return ids.incrementAndGet();
  }

  void opened(ClientConnection connection) {
    Origin origin = connection.origin();
    if (origin.medium() != Medium.UDP) {
      connections.put(connection.id(), connection);
      watchers.publish(
          Topic.CONNEVENTS,
          () -> "type=conn_new " + origin.eventFields() + " cfd=" + connection.id());
    }
  }

  void closed(ClientConnection connection, Ending ending) {
    if (connections.remove(connection.id()) != null) {
      watchers.publish(
          Topic.CONNEVENTS,
          () ->
              "type=conn_close "
                  + connection.origin().eventFields()
                  + " reason="
                  + ending.name().toLowerCase(Locale.ROOT)
                  + " cfd="
                  + connection.id());
    }
  }

  private static SocketStatus status(long id, Listening listener) {
    return new SocketStatus(
        id, listener.address(), null, "conn_listening", secondsSince(listener.sinceNanos()));
  }

  private static SocketStatus status(ClientConnection connection) {
    Origin origin = connection.origin();
    return new SocketStatus(
        connection.id(),
        origin.remoteText(),
        origin.medium().describe(origin.local()),
        connection.glimpseState(),
        secondsSince(connection.lastCommandNanos()));
  }

  private static long secondsSince(long nanos) {
    return Duration.ofNanos(Math.max(0, System.nanoTime() - nanos)).toSeconds();
  }
}

package io.shiftcache.node.server.worker;

import static java.util.Objects.requireNonNull;

import io.shiftcache.node.bytes.Blob;
import io.shiftcache.node.bytes.Budget;
import io.shiftcache.node.bytes.Output;
import io.shiftcache.node.cluster.routing.Router;
import io.shiftcache.node.command.Command;
import io.shiftcache.node.command.Reply;
import io.shiftcache.node.protocol.ConnectionCodec;
import io.shiftcache.node.protocol.query.Counter;
import io.shiftcache.node.protocol.query.Counters;
import io.shiftcache.node.protocol.text.Lookahead;
import io.shiftcache.node.server.transport.ByteStream;
import io.shiftcache.node.server.transport.SocketLoop;
import io.shiftcache.node.server.transport.Traffic;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * One request thread: its connections, and the buffers that they borrow in turn. Any thread may ask
 * for its figures, its loop and its budget. All else is for the worker's own thread.
 */
public final class Worker {
  private static final int OUTPUT_BYTES = 128 << 10;
  private static final int FLUSH_BYTES = 96 << 10;
  private static final int TIGHT_FLUSH_BYTES = 4 << 10;
  private static final long MAINTENANCE_NANOS = Duration.ofMillis(200).toNanos();
  private static final long BUSY_MAINTENANCE_NANOS = Duration.ofMillis(1).toNanos();

  private final WorkerPool pool;
  private final SocketLoop loop;
  private final Router router;
  private final BooleanSupplier reclaimExpired;
  private final BufferPressure pressure;
  private final Lookahead lookahead;
  private final Set<ClientConnection> connections =
      Collections.newSetFromMap(new IdentityHashMap<>());
  private final Set<ClientConnection> dueSoon = new HashSet<>();
  private final Output output = new Output(OUTPUT_BYTES, new ToConnection());
  private final byte[] joined =
      new byte[ConnectionCodec.MAX_UNCONSUMED_BYTES + SocketLoop.RECEIVE_BYTES];
  private final Command command = new Command();
  private final Counters counters = new Counters();
  private final Traffic traffic = new Traffic();
  private final Latencies latencies = new Latencies();
  private volatile long threadId;
  private @Nullable ClientConnection serving;
  private long work;
  private boolean retiring;

  Worker(
      WorkerPool pool,
      SocketLoop loop,
      Router router,
      BooleanSupplier reclaimExpired,
      BufferPressure pressure,
      Lookahead lookahead) {
    this.pool = pool;
    this.loop = loop;
    this.router = router;
    this.reclaimExpired = reclaimExpired;
    this.pressure = pressure;
    this.lookahead = lookahead;
  }

  public Counters counters() {
    return counters;
  }

  public Traffic traffic() {
    return traffic;
  }

  public Latencies latencies() {
    return latencies;
  }

  public long cpuNanos() {
    return threadId == 0 ? 0 : ManagementFactory.getThreadMXBean().getThreadCpuTime(threadId);
  }

  public SocketLoop loop() {
    return loop;
  }

  public Router router() {
    return router;
  }

  public Budget budget() {
    return pool.buffers().heap();
  }

  /** The time that stalls are measured in. */
  long stallClock() {
    return pressure.clock();
  }

  /** Connections are closed after {@code idleTimeout} without a command, unless it is zero. */
  public void start(Duration idleTimeout) {
    threadId = Thread.currentThread().threadId();
    watchBuffers();
    maintain();
    if (pool.asksForLogins()) {
      closeStrangers();
    }
    if (idleTimeout.isPositive()) {
      closeIdle(idleTimeout.toNanos());
    }
  }

  public void serve(ByteStream stream, Origin origin, Runnable afterClose) {
    ClientConnection connection =
        new ClientConnection(openSockets().nextId(), origin, stream, this, afterClose);
    connection.requireLogin(pool.logins());
    add(connection);
    openSockets().opened(connection);
    stream.start(connection);
  }

  OpenSockets openSockets() {
    return pool.openSockets();
  }

  void add(ClientConnection connection) {
    connections.add(connection);
  }

  void remove(ClientConnection connection) {
    connections.remove(connection);
    dueSoon.remove(connection);
  }

  /** Sees to it that the connection has another turn, for its {@link EarlyReplies}. */
  void turnSoon(ClientConnection connection) {
    // One timer for all: setting the kernel's for each batch would cost what the waiting saves.
    if (dueSoon.isEmpty()) {
      loop.schedule(EarlyReplies.PATIENCE_NANOS, this::turnDue);
    }
    dueSoon.add(connection);
  }

  private void turnDue() {
    dueSoon.forEach(ClientConnection::requestTurn);
    dueSoon.clear();
  }

  public Collection<ClientConnection> connections() {
    return connections;
  }

  /** From now on, each connection closes as soon as it is between replies. */
  public void retire() {
    retiring = true;
    connections.forEach(ClientConnection::requestTurn);
  }

  boolean isRetiring() {
    return retiring;
  }

  ConnectionCodec newCodec(long id, Origin origin, Executor connection) {
    return pool.newCodec(id, origin, connection);
  }

  Worker homeOf(int partition) {
    return pool.homeOf(partition);
  }

  Lookahead lookahead() {
    return lookahead;
  }

  Command command() {
    return command;
  }

  byte[] joined() {
    return joined;
  }

  Output beginTurn(ClientConnection connection) {
    serving = connection;
    router.beginBatch();
    return output;
  }

  void endTurn(Activity activity, long bytesSent, boolean replied) {
    work += activity.endTurn(bytesSent);
    if (replied) {
      activity.flushed(latencies);
    }
  }

  /** Returns the work of all its client connections since the last call. */
  public long takeWork() {
    long taken = work;
    work = 0;
    return taken;
  }

  void encode(ConnectionCodec codec, Command answered, Reply reply) {
    codec.encode(answered, reply, output, counters);
  }

  /**
   * Called between commands, so that the output never fills and writes under a latch. While memory
   * is tight it is sent sooner, which leaves less behind a socket that is full.
   */
  void flushIfDue() {
    long pending = output.pending();
    if (pending >= TIGHT_FLUSH_BYTES && (pending >= FLUSH_BYTES || budget().isTight())) {
      output.flush();
    }
  }

  void checkBuffers() {
    if (pressure.isOverflowing()) {
      relieveBuffers();
      pool.relieveBuffers();
    }
  }

  void relieveBuffers() {
    pool.countShed(pressure.relieveHeap(connections));
  }

  private void watchBuffers() {
    pool.countShed(pressure.look(connections, loop.nanoTime()));
    loop.schedule(pressure.untilNextLook().toNanos(), this::watchBuffers);
  }

  /** A timer for each would keep every short connection in memory until it fired. */
  private void closeStrangers() {
    long now = loop.nanoTime();
    connections.stream()
        .filter(it -> it.isLateToLogIn(now))
        .toList()
        .forEach(ClientConnection::close);
    loop.schedule(Duration.ofSeconds(1).toNanos(), this::closeStrangers);
  }

  private void closeIdle(long timeoutNanos) {
    long cutoff = loop.nanoTime() - timeoutNanos;
    for (ClientConnection idle :
        connections.stream().filter(it -> it.isIdleSince(cutoff)).toList()) {
      counters.add(Counter.IDLE_KICKS);
      idle.closeAsIdle();
    }
    loop.schedule(Duration.ofSeconds(1).toNanos(), () -> closeIdle(timeoutNanos));
  }

  private void maintain() {
    loop.schedule(
        reclaimExpired.getAsBoolean() ? BUSY_MAINTENANCE_NANOS : MAINTENANCE_NANOS, this::maintain);
  }

  private final class ToConnection implements Output.Drain {
    @Override
    public void drain(ByteBuffer bytes) {
      traffic.addSent(bytes.remaining());
      requireNonNull(serving).drain(bytes);
    }

    @Override
    public void queue(ByteBuffer bytes, Blob blob) {
      traffic.addSent(bytes.remaining() + blob.length());
      requireNonNull(serving).queue(bytes, blob);
    }
  }
}

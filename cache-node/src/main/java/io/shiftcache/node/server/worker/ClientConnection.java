package io.shiftcache.node.server.worker;

import static java.util.Objects.requireNonNull;

import io.shiftcache.node.bytes.Blob;
import io.shiftcache.node.bytes.Filling;
import io.shiftcache.node.bytes.Output;
import io.shiftcache.node.cluster.routing.Pipeline;
import io.shiftcache.node.command.Command;
import io.shiftcache.node.command.Op;
import io.shiftcache.node.command.Reply;
import io.shiftcache.node.protocol.CommandSink;
import io.shiftcache.node.protocol.ConnectionCodec;
import io.shiftcache.node.protocol.query.Counter;
import io.shiftcache.node.server.transport.ByteStream;
import io.shiftcache.node.server.worker.OpenSockets.Ending;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * One client: bytes from its {@link ByteStream} go through its {@link ConnectionCodec} into its
 * {@link Pipeline}, and replies come back the same way.
 *
 * <p>All work happens in a <em>turn</em>, which borrows the worker's buffers, writes the replies
 * that are ready, decodes what it can and flushes once. Whatever stops a turn early, be it a full
 * socket, a full pipeline or a pending move, also stops reading, and its end brings another turn.
 * So a connection holds at most one read and one reply beyond its pipeline.
 */
public final class ClientConnection
    implements ByteStream.StreamListener, Pipeline.Listener, CommandSink, Runnable {
  /** A fast reader of large values must let the worker's other connections in. */
  private static final int MAX_TURN_BYTES = 1 << 20;

  private static final long FAREWELL_NANOS = Duration.ofMillis(500).toNanos();

  private static final long WATCH_INTERVAL_NANOS = Duration.ofMillis(5).toNanos();

  private final long id;
  private final Origin origin;
  private final ByteStream stream;
  private final ConnectionCodec codec;
  private final Pipeline pipeline;
  private final UnreadInput unread;
  private final EarlyReplies early;
  private final Activity activity = new Activity();
  private final Stall stall = new Stall();
  private final Runnable afterClose;
  private Worker worker;
  private @Nullable Worker destination;
  private @Nullable LoginGuard login;
  private Ending ending = Ending.ERROR;
  private long lastCommandNanos;
  private long turnBytes;
  private boolean undecoded;
  private boolean turnDue;
  private boolean inputEnded;
  private boolean hasOpened;
  private boolean watchDue;

  /** No worker serves it: it is moving, or it has closed. */
  private boolean away;

  ClientConnection(long id, Origin origin, ByteStream stream, Worker worker, Runnable afterClose) {
    this.id = id;
    this.origin = origin;
    this.stream = stream;
    this.worker = worker;
    this.afterClose = afterClose;
    codec = worker.newCodec(id, origin, this::runThenTurn);
    unread = new UnreadInput(worker.budget());
    early = new EarlyReplies(worker.budget());
    pipeline = new Pipeline(worker.router(), this);
    lastCommandNanos = worker.loop().nanoTime();
  }

  void requireLogin(LoginLimiter limiter) {
    if (codec.needsLogin()) {
      InetAddress client = origin.remote().getAddress();
      login = new LoginGuard(limiter, client, codec, worker.loop().nanoTime(), this::requestTurn);
    }
  }

  boolean isLateToLogIn(long nanos) {
    return login != null && login.isOverdue(nanos);
  }

  /**
   * Whether no command has come since then, and none is being received, run or answered. As in
   * memcached, only TCP connections are ever idle.
   */
  boolean isIdleSince(long nanos) {
    return lastCommandNanos - nanos < 0
        && origin.medium() == Origin.Medium.TCP
        && !codec.isWatching()
        && codec.boundPartition() < 0 // The Java client would take the close for a failed node.
        && !codec.isInsideRequest()
        && owesNothing()
        && !stream.isBlocked();
  }

  void closeAsIdle() {
    ending = Ending.IDLE_TIMEOUT;
    close();
  }

  /** Any thread may ask for this and the next, and may get what was true a moment ago. */
  long lastCommandNanos() {
    return lastCommandNanos;
  }

  /** What it is doing, in the words of {@code stats conns}. */
  String glimpseState() {
    if (codec.isWatching()) {
      return "conn_watch";
    } else if (stream.isBlocked()) {
      return "conn_mwrite";
    } else if (codec.wantsClose()) {
      return "conn_closing";
    } else if (!owesNothing()) {
      return "conn_parse_cmd";
    }
    return codec.isInsideRequest() ? "conn_nread" : "conn_waiting";
  }

  Origin origin() {
    return origin;
  }

  public long id() {
    return id;
  }

  public Activity activity() {
    return activity;
  }

  public int boundPartition() {
    return codec.boundPartition();
  }

  Stall stall() {
    return stall;
  }

  /** Takes in what has come of a value, so that a slow client is not taken for a stalled one. */
  void poll() {
    stream.poll();
  }

  boolean holdsUpload() {
    return codec.filling() != null;
  }

  boolean holdsReplies() {
    return stream.isBlocked() && (stream.holdsBlobs() || pipeline.holdsBlobs());
  }

  /** On the heap. */
  long heldBytes() {
    return unread.array().length
        + early.length()
        + codec.bufferedBytes()
        + pipeline.bufferedBytes()
        + stream.bufferedBytes();
  }

  /** Frees what it holds: by refusing a half-received value if there is one, else by closing. */
  void shed() {
    if (codec.refusePendingValue()) {
      requestTurn();
    } else {
      close();
    }
  }

  /** Moves as soon as no forwarded command is in flight. */
  public void moveTo(Worker target) {
    destination = target == worker ? null : target;
    requestTurn();
  }

  void requestTurn() {
    if (!turnDue && !away) {
      turnDue = true;
      worker.loop().defer(this);
    }
  }

  @Override
  public void run() {
    turnDue = false;
    if (!away) {
      try {
        turn(unread.array(), unread.start(), unread.array().length);
      } catch (RuntimeException e) {
        LoggerFactory.getLogger(getClass()).error("Closing a client after an internal error", e);
        close();
      }
    }
  }

  @Override
  public void opened() {
    hasOpened = true;
  }

  @Override
  public void yielded() {
    worker.counters().add(Counter.CONN_YIELDS);
  }

  @Override
  public void received(byte[] bytes, int offset, int length) {
    filled(length);
    if (away) {
      stream.resetIfDelivered();
      return;
    }
    if (unread.isEmpty()) {
      turn(bytes, offset, offset + length);
    } else {
      turn(unread.followedBy(bytes, offset, length, worker.joined()), 0, unread.length() + length);
    }
  }

  @Override
  public @Nullable Filling filling() {
    return unread.isEmpty() ? codec.filling() : null;
  }

  @Override
  public void filled(int count) {
    worker.traffic().addReceived(count);
    activity.received(count, worker.latencies());
    stall.received(count, worker.stallClock());
  }

  @Override
  public void sent() {
    stall.restart(worker.stallClock());
    requestTurn();
  }

  @Override
  public void repliesReady() {
    requestTurn();
  }

  @Override
  public void inputEnded() {
    inputEnded = true;
    if (away) {
      stream.close();
    } else {
      requestTurn();
    }
  }

  @Override
  public void closed() {
    close();
    if (origin.tls() && !hasOpened) {
      worker.counters().add(Counter.SSL_HANDSHAKE_ERRORS);
    }
    worker.openSockets().closed(this, ending);
    afterClose.run();
  }

  @Override
  public boolean accept(Command command) {
    activity.submitted();
    boolean wasForeseen = command.op == Op.GET || command.op == Op.SET;
    pipeline.submit(command);
    if (wasForeseen) {
      worker.lookahead().advance();
    }
    worker.flushIfDue();
    undecoded = !mayDecode();
    return !undecoded;
  }

  @Override
  public void reply(Command command, Reply reply) {
    activity.replied(reply.forwarded);
    worker.encode(codec, command, reply);
  }

  /** Takes the worker's output during this connection's turn. */
  void drain(ByteBuffer bytes) {
    turnBytes += bytes.remaining();
    stream.write(bytes);
  }

  void queue(ByteBuffer bytes, Blob blob) {
    turnBytes += bytes.remaining() + blob.length();
    stream.queue(bytes, blob, 0, blob.length());
  }

  /** Any thread may call this while a value waits for room, as the connection then stays put. */
  private void runThenTurn(Runnable task) {
    worker
        .loop()
        .execute(
            () -> {
              task.run();
              requestTurn();
            });
  }

  private void turn(byte[] in, int from, int end) {
    turnBytes = 0;
    long requests = activity.requests();
    Output output = worker.beginTurn(this);
    long nanos = worker.router().nanos();
    try {
      early.restore(output, pipeline.oldestBatch(), nanos);
      if ((codec.hasMoreOutput() || codec.isWatching()) && !stream.isBlocked()) {
        codec.continueOutput(output);
      }
      while (mayReply() && pipeline.deliverNext()) {
        worker.flushIfDue();
      }
      undecoded = !mayDecode();
      unread.keep(in, undecoded ? from : decode(in, from, end), end);
      undecoded |= codec.waitsForRoom();
      if (awaitsReply() && early.keep(output, pipeline.oldestBatch(), nanos)) {
        worker.turnSoon(this);
      }
    } finally {
      output.flush();
    }
    if (activity.requests() != requests) {
      lastCommandNanos = worker.router().nanos();
    }
    if (turnBytes >= MAX_TURN_BYTES) {
      yielded();
    }
    worker.endTurn(activity, turnBytes, /* replied= */ early.length() == 0);
    stall.update(waitsForClient(), worker.stallClock());
    decideWhatIsNext();
    worker.checkBuffers();
  }

  private int decode(byte[] in, int from, int end) {
    worker.lookahead().start(in, from, end);
    return codec.decode(in, from, end, worker.command(), this);
  }

  private boolean mayReply() {
    return !stream.isBlocked()
        && turnBytes < MAX_TURN_BYTES
        && !codec.hasMoreOutput()
        && !codec.wantsClose();
  }

  /** Whether the turn has written nothing, and has all the replies up to one that is under way. */
  private boolean awaitsReply() {
    return turnBytes == 0 && !away && mayReply() && !pipeline.isEmpty();
  }

  private boolean mayDecode() {
    return mayReply()
        && !pipeline.isFull()
        && !codec.waitsForRoom()
        && (login == null || login.mayDecode(worker.loop()))
        && !isLeaving();
  }

  private boolean isLeaving() {
    return destination != null
        && !codec.isWatching()
        && (login == null || !login.isPaused())
        && stream.canMove();
  }

  private boolean waitsForClient() {
    return stream.isBlocked() || (!undecoded && !(unread.isEmpty() && codec.isBetweenCommands()));
  }

  private void decideWhatIsNext() {
    boolean flushed = !stream.isBlocked();
    boolean noMoreRequests =
        inputEnded || (worker.isRetiring() && unread.isEmpty() && codec.isBetweenCommands());
    if (flushed && (codec.wantsClose() || (noMoreRequests && owesNothing()))) {
      ending = whyItEnds();
      closeInGoodOrder();
      return;
    }
    if (codec.isWatching() && !watchDue) {
      fetchEventsSoon();
    }
    Filling filling = filling();
    stream.expect(filling == null ? 0 : filling.remaining());
    stream.readEnabled(flushed && !undecoded && !noMoreRequests);
    if (codec.boundPartition() >= 0) {
      Worker home = worker.homeOf(codec.boundPartition());
      destination = home == worker ? null : home;
    }
    if (isLeaving() && pipeline.isQuiet() && early.length() == 0 && !codec.waitsForRoom()) {
      depart(requireNonNull(destination));
    } else if (flushed
        && (turnBytes >= MAX_TURN_BYTES || codec.hasMoreOutput() || (undecoded && mayDecode()))) {
      requestTurn();
    }
  }

  private Ending whyItEnds() {
    if (codec.wantsClose()) {
      return codec.hasQuit() ? Ending.NORMAL : Ending.ERROR;
    }
    return inputEnded ? Ending.NORMAL : Ending.SHUTDOWN;
  }

  /** The timer is on this worker, so a watcher stays here. */
  private void fetchEventsSoon() {
    watchDue = true;
    worker
        .loop()
        .schedule(
            WATCH_INTERVAL_NANOS,
            () -> {
              watchDue = false;
              requestTurn();
            });
  }

  private boolean owesNothing() {
    return !undecoded && pipeline.isEmpty() && !codec.hasMoreOutput();
  }

  private void depart(Worker target) {
    away = true;
    destination = null;
    worker.remove(this);
    pipeline.moveTo(target.router());
    stream.moveTo(
        target.loop(),
        () -> {
          worker = target;
          away = false;

          stall.restart(target.stallClock());
          target.add(this);
          requestTurn();
        });
  }

  /**
   * Closing a socket that has unread input resets it, and the kernel then drops the replies that it
   * has not sent. So this ends the output, and discards input until the client closes too.
   *
   * <p>A client that has received everything and stays is then reset. Grafana's takes the end of
   * the input for a miss and keeps the connection, until a write fails; and once the pod has gone,
   * none would.
   */
  private void closeInGoodOrder() {
    if (inputEnded) {
      close();
    } else {
      release();
      stream.expect(0);
      stream.endOutput();
      stream.readEnabled(true);
      worker.loop().schedule(FAREWELL_NANOS, this::endFarewell);
    }
  }

  /** A node that is leaving waits for a slow reader, until its own time is up. */
  private void endFarewell() {
    if (worker.isRetiring()) {
      if (stream.isDelivering()) {
        worker.loop().schedule(FAREWELL_NANOS, this::endFarewell);
        return;
      }
      stream.resetIfDelivered();
    }
    stream.close();
  }

  void close() {
    stream.close();
    release();
  }

  private void release() {
    if (!away) {
      away = true;
      pipeline.close();
      codec.close();
      unread.clear();
      early.clear();
      worker.remove(this);
    }
  }
}

package io.shiftcache.node.cluster.routing;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.shiftcache.node.bytes.Blob;
import io.shiftcache.node.bytes.Buffers;
import io.shiftcache.node.cluster.hot.Copies;
import io.shiftcache.node.cluster.peer.Dialer;
import io.shiftcache.node.cluster.peer.Sessions;
import io.shiftcache.node.cluster.runtime.BatchClock;
import io.shiftcache.node.cluster.runtime.Loop;
import io.shiftcache.node.cluster.runtime.Timing;
import io.shiftcache.node.cluster.shard.Requester;
import io.shiftcache.node.cluster.shard.Requester.Outcome;
import io.shiftcache.node.cluster.shard.Shard;
import io.shiftcache.node.cluster.shard.Shards;
import io.shiftcache.node.command.Command;
import io.shiftcache.node.command.Reply;
import io.shiftcache.node.command.Status;
import io.shiftcache.node.store.Prefetcher;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.function.Consumer;

/**
 * One worker's way to any key: a copy, a local partition, or another holder. Only that worker uses
 * it.
 */
public final class Router {
  private static final long RETRY_NANOS = MILLISECONDS.toNanos(2);

  /** Carries out a {@code flush_all}. */
  public interface Flusher {
    /** {@code dueAt} is in the store's time. {@code done} is told the outcome, on any thread. */
    void flush(int dueAt, Consumer<Boolean> done);
  }

  /** What all of a node's routers have in common. */
  public record Common(
      Carriers carriers,
      Shards shards,
      Buffers buffers,
      Timing timing,
      Sessions sessions,
      Flusher flusher) {}

  private final Loop loop;
  private final BatchClock clock;
  private final LocalKeys local;
  private final Shards shards;
  private final Buffers buffers;
  private final long patience;
  private final Flusher flusher;
  private final Forwarder forwarder;
  private final BackupHits backupHits;
  private final SharedReads sharedReads = new SharedReads();
  private final HeldReplies heldReplies;
  private final CallPool calls;
  private final ReadBatch peerReads;
  private final KeyOrder keyOrder = new KeyOrder();
  private final Reply scratchReply = new Reply();
  private final Deque<Pipeline> ready = new ArrayDeque<>();
  private final Deque<Runnable> parked = new ArrayDeque<>();
  private final Runnable announce = this::announce;
  private final Runnable wake = this::wake;
  private final AtomicLongArray peerRequests;

  /** A long value of this node's own is pinned and not copied, so it rarely needs a limit. */
  private int localCredit = Shard.NO_LIMIT;

  public Router(
      int worker,
      BatchClock clock,
      LocalKeys local,
      Dialer dialer,
      Prefetcher prefetcher,
      Common common) {
    peerReads = new ReadBatch(prefetcher);
    loop = dialer.loop();
    this.clock = clock;
    this.local = local;
    shards = common.shards;
    buffers = common.buffers;
    patience = common.timing.patience();
    flusher = common.flusher;
    peerRequests = new AtomicLongArray(shards.count());
    calls = new CallPool(common.carriers.workers());
    DeadlineTimer timer = new DeadlineTimer(loop, clock, common.timing);
    heldReplies = new HeldReplies(loop, clock, timer, common.timing);
    var senders =
        new RequestSender.Common(
            loop,
            clock,
            timer,
            common.timing,
            dialer,
            common.sessions,
            () -> shards.routing().view());
    forwarder =
        new Forwarder(
            worker,
            loop,
            clock,
            common,
            calls,
            (member, partition, links) ->
                new RequestSender(
                    senders,
                    links,
                    new Broadcaster(loop, clock, shards, local.copies(), links),
                    member,
                    partition),
            this::retry);
    backupHits = new BackupHits(loop, forwarder, shards, prefetcher);
    timer.watch(heldReplies);
    timer.watch(forwarder);
  }

  /**
   * Reads the clock, after commands have arrived and before they are submitted. However long the
   * thread is held up afterwards, they were then under way at an instant when the lease was valid.
   */
  public void beginBatch() {
    clock.beginBatch();
    localCredit = buffers.blobs().isExhausted() ? Blob.THRESHOLD : Shard.NO_LIMIT;
  }

  public int now() {
    return clock.now();
  }

  BatchClock clock() {
    return clock;
  }

  /** How many requests this worker has had on peers' links that are bound to the partition. */
  public long peerRequests(int partition) {
    return peerRequests.getOpaque(partition);
  }

  public long forwarded() {
    return forwarder.forwarded.get();
  }

  public long forwardFailures() {
    return forwarder.failures.get();
  }

  public long copyHits() {
    return local.copyHits();
  }

  public long sharedHits() {
    return sharedReads.hits.get();
  }

  public long sharedMisses() {
    return sharedReads.misses.get();
  }

  public long backupReads() {
    return local.backupHits();
  }

  /** Has the worker dial a new view's members. Any thread may call this. */
  public void viewChanged() {
    loop.execute(
        () -> {
          beginBatch();
          forwarder.follow(shards.routing());
        });
  }

  void countPeerRequest(int partition) {
    peerRequests.setOpaque(partition, peerRequests.getPlain(partition) + 1);
  }

  /** Runs a command on this node, if this node can answer it. */
  Outcome runHere(Command command, Reply reply, int credit, Requester requester) {
    return local.run(command, reply, credit, requester, backupHits, wake);
  }

  void start(Call call) {
    call.startedAt = clock.nanos();
    route(call);
  }

  /** A task for any thread, which starts the call here. */
  Runnable starter(Call call) {
    return () ->
        loop.execute(
            () -> {
              beginBatch();
              start(call);
            });
  }

  /** Runs a task in a moment, after those that were parked before it. */
  void park(Runnable retry) {
    if (parked.isEmpty()) {
      loop.schedule(RETRY_NANOS, this::retryParked);
    }
    parked.add(retry);
  }

  void flush(Call call) {
    flusher.flush(
        clock.now() + call.command.flushDelay(clock.now()),
        done ->
            loop.execute(
                () -> {
                  beginBatch();
                  call.reply.reset(Status.OK);
                  call.release(done);
                }));
  }

  void announceSoon(Pipeline pipeline) {
    if (ready.isEmpty()) {
      loop.defer(announce);
    }
    ready.add(pipeline);
  }

  private void route(Call call) {
    if (call.pipeline.withholds(call.command)) {
      call.fail(Status.UNAVAILABLE);
      return;
    }
    call.startedInBatch = clock.batch();
    // The pins in its way may be those of later calls, which wait for this one.
    int credit = clock.nanos() - call.startedAt < patience ? localCredit : Shard.NO_LIMIT;
    switch (runHere(call.command, call.reply, credit, call)) {
      case ANSWERED -> call.pipeline.finish(call);
      case HELD -> {}
      case NOT_HERE -> {
        call.pipeline.prepareToForward(call);
        forwarder.forward(call);
      }
      case CONGESTED -> park(() -> start(call));
      case BUSY -> retry(call);
      case UNAVAILABLE -> call.fail(Status.UNAVAILABLE);
      case TOO_LARGE -> park(() -> route(call));
    }
  }

  /**
   * Tries a call again in a moment, as its slot is changing hands or its owner is being dialled.
   */
  private void retry(Call call) {
    if (clock.nanos() - call.startedAt >= patience) {
      call.fail(Status.UNAVAILABLE);
    } else {
      park(() -> route(call));
    }
  }

  private void wake() {
    loop.execute(this::retryParked);
  }

  private void retryParked() {
    beginBatch();
    List<Runnable> due = List.copyOf(parked);
    parked.clear();
    due.forEach(Runnable::run);
  }

  private void announce() {
    // The head stays queued while it runs, so that what it makes ready joins this round.
    for (; !ready.isEmpty(); ready.remove()) {
      ready.element().announce();
    }
  }

  // A connection or a peer's link moves between workers, and uses these of the one that it is on.

  Loop loop() {
    return loop;
  }

  int localCredit() {
    return localCredit;
  }

  public long nanos() {
    return clock.nanos();
  }

  long batch() {
    return clock.batch();
  }

  Buffers buffers() {
    return buffers;
  }

  Copies copies() {
    return local.copies();
  }

  SharedReads sharedReads() {
    return sharedReads;
  }

  BackupHits backupHits() {
    return backupHits;
  }

  HeldReplies heldReplies() {
    return heldReplies;
  }

  CallPool calls() {
    return calls;
  }

  ReadBatch peerReads() {
    return peerReads;
  }

  KeyOrder keyOrder() {
    return keyOrder;
  }

  Reply scratchReply() {
    return scratchReply;
  }
}

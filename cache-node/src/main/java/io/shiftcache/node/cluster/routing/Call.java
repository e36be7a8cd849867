package io.shiftcache.node.cluster.routing;

import io.shiftcache.node.cluster.shard.Confirmation;
import io.shiftcache.node.cluster.shard.Requester;
import io.shiftcache.node.command.Command;
import io.shiftcache.node.command.Reply;
import io.shiftcache.node.command.Status;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A client's command that could not be answered in place. Pooled by its worker. */
final class Call implements Requester, HeldReplies.Held {
  final Command command = new Command();
  final Reply reply = new Reply();

  @SuppressWarnings("NullAway.Init") // Set each time it leaves the pool.
  Pipeline pipeline;

  @SuppressWarnings("NullAway.Init") // Set each time it is forwarded.
  Forwarder origin;

  /** The pipeline's next call, or the pool's. */
  @Nullable Call next;

  /** The pipeline's next call with the same key, which waits for this one. */
  @Nullable Call successor;

  /** The chain in {@link KeyOrder}. */
  @Nullable Call nextInBucket;

  /** Holds the value of its reply, and goes back to the pool with it. */
  byte @Nullable [] spareArray;

  boolean finished;

  /** The longest value that its pipeline has set room aside for. */
  int credit;

  /** The length of a value that was too long for the credit, while this waits for more. */
  int wanted;

  /** What it has of the node's room for large replies. */
  int room;

  /** Its bytes that count against the node's budget. */
  int charged;

  /** Its bytes in blobs. */
  int inBlobs;

  /** The places in its {@link ReadOrder} that have been tried in vain, as bits. */
  int passedOver;

  /** The bit of the place that it is trying, or 0 if its owner is all that is left. */
  int trying;

  boolean isAtOwner;

  long arrivedInBatch;
  long startedInBatch;
  long startedAt;

  @Override
  public void answer(Command unused, Reply own) {
    own.detach();
  }

  @Override
  public void hold(Command unused, Reply own, Confirmation awaited) {
    own.detach();
    pipeline.hold(this, awaited);
  }

  @Override
  public void release(boolean confirmed) {
    if (confirmed) {
      pipeline.finish(this);
    } else {
      fail(Status.UNAVAILABLE);
    }
  }

  boolean hasAlternative() {
    return trying != 0;
  }

  void fail(Status status) {
    reply.reset(status);
    pipeline.finish(this);
  }

  /**
   * Whether an earlier call's reply is right for this one too: they ask the same, and that one was
   * started after this one had arrived.
   */
  boolean canShare(Call earlier) {
    Command a = command;
    Command b = earlier.command;
    return a.isPlainRead()
        && b.isPlainRead()
        && a.options == b.options
        && earlier.reply.isShareable()
        && (earlier.startedInBatch >= arrivedInBatch || earlier.reply.status == Status.UNAVAILABLE)
        && Arrays.equals(
            a.key,
            a.keyOffset,
            a.keyOffset + a.keyLength,
            b.key,
            b.keyOffset,
            b.keyOffset + b.keyLength);
  }
}

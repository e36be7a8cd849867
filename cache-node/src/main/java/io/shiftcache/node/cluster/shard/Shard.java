package io.shiftcache.node.cluster.shard;

import io.shiftcache.node.cluster.runtime.BatchClock;
import io.shiftcache.node.cluster.runtime.Timing;
import io.shiftcache.node.cluster.shard.Requester.Outcome;
import io.shiftcache.node.cluster.shard.Routing.Followers;
import io.shiftcache.node.command.Command;
import io.shiftcache.node.command.Op;
import io.shiftcache.node.command.Reply;
import io.shiftcache.node.command.Semantics;
import io.shiftcache.node.command.Status;
import io.shiftcache.node.sizing.Demand;
import io.shiftcache.node.sizing.HitEstimator;
import io.shiftcache.node.store.Partition;
import io.shiftcache.node.store.RemovalCause;
import io.shiftcache.placement.Slots;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.LongSupplier;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * A partition as its owner serves it. All state here is guarded by the partition's latch.
 *
 * <p>A command always takes effect at once. If its key's latest change has not reached everyone who
 * must have it, the <em>reply</em> is held back instead, be it a read's or a write's. So writes to
 * one key pipeline, the store needs no second version of an item, and nothing is ever seen that a
 * failover could take back.
 */
public final class Shard {
  public static final int NO_LIMIT = Integer.MAX_VALUE;

  public final Partition partition;
  public final Backups backups;
  private final CopyInvalidator copies;
  private final CommandSampler sampler;
  private final Demand demand;
  private final long patience;
  private final LongSupplier clock;
  private final Semantics semantics;
  private final Unconfirmed unconfirmed = new Unconfirmed();
  private long generation;

  /** Whoever asked for the write that is running. */
  private @Nullable Requester writer;

  /** Changes only under the latch, so a command and all that it evicts see one routing. */
  private Routing routing;

  /** What all of a node's shards have in common. */
  public record Common(
      Routing routing,
      CopyInvalidator copies,
      HitEstimator estimator,
      Timing timing,
      LongSupplier clock,
      int maxItemBytes) {}

  public Shard(Partition partition, CommandSampler sampler, Common common) {
    this.partition = partition;
    demand = common.estimator.demandOn(partition);
    backups = new Backups(partition, demand);
    this.sampler = sampler;
    routing = common.routing;
    copies = common.copies;
    patience = common.timing.patience();
    clock = common.clock;
    semantics = new Semantics(partition, common.maxItemBytes);
    restartCas();
    partition.onRemoval((from, item, cause) -> removed(item, cause));
  }

  /** Takes the latch and runs the command, unless its value is longer than {@code credit}. */
  public Outcome run(
      Command command, Reply reply, int credit, Requester requester, BatchClock time) {
    partition.lock();
    try {
      if (!routing.serves(command.slot())) {
        return Outcome.NOT_HERE;
      }
      Confirmation earlier = unconfirmed.of(command.hash);
      if (earlier != null && time.nanos() - earlier.madeAt > patience) {
        // Behind a change that is stuck, waiting would only pile up.
        return Outcome.UNAVAILABLE;
      }
      Outcome refusal = command.isReadOnly() ? null : refuseWrite(command, requester, time.nanos());
      if (refusal != null) {
        return refusal;
      }
      // A plain get changes nothing that matters, so it is measured afterwards, with one lookup.
      boolean isPlainGet = command.op == Op.GET && command.options == 0;
      if (!isPlainGet && credit != NO_LIMIT && exceeds(command, reply, credit, time.now())) {
        return Outcome.TOO_LARGE;
      }
      if (!command.isReadOnly()) {
        writer = requester;
      }
      semantics.execute(command, reply, time.now());
      if (reply.valueLength() > credit) {
        reply.clear();
        return Outcome.TOO_LARGE;
      }
      sampler.count(command, reply);
      demand.served(command, reply, time.now());
      refusal = tellFollowers(command, reply, time.now());
      if (refusal != null) {
        reply.clear();
        return refusal;
      }
      Confirmation awaited = unconfirmed.of(command.hash);
      if (awaited == null) {
        requester.answer(command, reply);
        return Outcome.ANSWERED;
      }
      requester.hold(command, reply, awaited);
      return Outcome.HELD;
    } finally {
      writer = null;
      partition.unlock();
    }
  }

  /** Takes the latch and answers a plain read as a backup, if it can. */
  public Outcome readBackup(
      Command read,
      Reply reply,
      int credit,
      Requester requester,
      Backups.HitListener hits,
      BatchClock time) {
    partition.lock();
    try {
      int slot = read.slot();
      if (!routing.answersAsBackup(slot, time.nanos())
          || !backups.answer(
              read, reply, credit, routing.view().assignment(slot).owner(), hits, time.now())) {
        return Outcome.NOT_HERE;
      }
      if (reply.valueLength() > credit) {
        reply.clear();
        return Outcome.TOO_LARGE;
      }
      requester.answer(read, reply);
      return Outcome.ANSWERED;
    } finally {
      partition.unlock();
    }
  }

  /**
   * Takes the latch and credits a key with a read that a backup has answered.
   *
   * @param answered reads to count with it, of whichever keys
   */
  public void countHit(long hash, byte[] key, int offset, int length, int answered, int now) {
    partition.lock();
    try {
      demand.countBackupHits(answered);
      long item = routing.serves(Slots.ofHash(hash)) ? partition.find(key, offset, length, now) : 0;
      if (item != 0) {
        partition.hit(item, now);
        demand.read(hash, item, now);
      }
    } finally {
      partition.unlock();
    }
  }

  /** Runs a task under the latch. */
  public void locked(Runnable task) {
    partition.lock();
    try {
      task.run();
    } finally {
      partition.unlock();
    }
  }

  /** Takes the latch and reads a figure of the partition. */
  public long measure(ToLongFunction<Partition> figure) {
    partition.lock();
    try {
      return figure.applyAsLong(partition);
    } finally {
      partition.unlock();
    }
  }

  /** The routing that holds while the latch is held. */
  public Routing routing() {
    return routing;
  }

  public long generation() {
    return generation;
  }

  /** Whether the key is the same wherever it is held. */
  public boolean isConfirmed(long hash) {
    return unconfirmed.of(hash) == null && !routing.diverged().get(Slots.ofHash(hash));
  }

  /** Empties the partition. Every reply is held until {@code barrier}, if any, is confirmed. */
  public void clear(long nextGeneration, @Nullable Confirmation barrier) {
    partition.clear();
    generation = nextGeneration;
    unconfirmed.replaceAll(barrier);
  }

  /** Takes back the key's hot copies, as a write would. */
  public void withdraw(long hash) {
    announce(hash, Followers.NONE, null, /* isIncidental= */ false);
  }

  /** Sends the slot's followers the key as it is here: its item, or that there is none. */
  public void restate(byte[] key, int now) {
    long hash = Slots.hash(key, 0, key.length);
    long item = partition.find(key, 0, key.length, now);
    Change change = item == 0 ? new Change.Removal(generation, key) : put(item);
    announce(hash, routing.followersOf(Slots.ofHash(hash)), change, /* isIncidental= */ false);
    change.release();
  }

  void setRouting(Routing next) {
    boolean gains = next.gainedEpoch() != routing.gainedEpoch();
    routing = next;
    if (gains) {
      restartCas();
    }
  }

  /** Keys that return have been counted on elsewhere from the values that they were given here. */
  private void restartCas() {
    long seed =
        clock.getAsLong() ^ ((long) routing.self() << 50) ^ ((long) partition.index() << 40);
    partition.restartCas(new SplittableRandom(seed).nextInt(Integer.MAX_VALUE));
  }

  private @Nullable Outcome refuseWrite(Command command, Requester requester, long nanos) {
    if (requester.isSuperseded(routing)) {
      return Outcome.BUSY;
    }
    Followers followers = routing.followersOf(command.slot());
    for (int i = 0; i < followers.awaited().size(); i++) {
      if (followers.awaited().get(i).isSilent()) {
        return Outcome.UNAVAILABLE;
      }
    }
    if (!followers.any(ChangeSink::isCongested)) {
      return null;
    }
    boolean isStalled = followers.any(feed -> feed.isCongested() && !feed.isAdvancing(nanos));
    return isStalled ? Outcome.BUSY : Outcome.CONGESTED;
  }

  private boolean exceeds(Command command, Reply reply, int credit, int now) {
    long item = command.returnsValue() ? find(command, now) : 0;
    reply.size = item == 0 ? 0 : partition.valueLength(item);
    return reply.size > credit;
  }

  /**
   * Announces what the command changed, or what it saw if followers may have something else. A read
   * is refused instead of queueing behind a follower that is stuck.
   */
  private @Nullable Outcome tellFollowers(Command command, Reply reply, int now) {
    int slot = command.slot();
    boolean isHit = command.isReadOnly() && reply.status == Status.OK;
    boolean sendsItem = reply.changed || routing.diverged().get(slot);
    if (isHit && !sendsItem) {
      return null;
    }
    Followers followers = routing.followersOf(slot);
    if (followers.all().isEmpty() && !(reply.changed && copies.holds(command.hash))) {
      return null;
    }
    boolean sendsAbsence = routing.unaudited().get(slot) || followers.any(ChangeSink::hasSkipped);
    long item = sendsItem || sendsAbsence ? find(command, now) : 0;
    if (!(item == 0 ? sendsAbsence : sendsItem)) {
      return null;
    }
    if (command.isReadOnly() && followers.any(ChangeSink::isStuck)) {
      return followers.any(ChangeSink::isSilent) ? Outcome.UNAVAILABLE : Outcome.BUSY;
    }
    int from = command.keyOffset;
    Change change =
        item != 0
            ? put(item)
            : new Change.Removal(
                generation, Arrays.copyOfRange(command.key, from, from + command.keyLength));
    announce(command.hash, followers, change, /* isIncidental= */ false);
    change.release();
    return null;
  }

  /** Evictions and expiry are changes too, or a backup would bring the item back after a miss. */
  private void removed(long item, RemovalCause cause) {
    if (routing.followers().isEmpty() && copies.isEmpty()) {
      return;
    }
    int slot = partition.slot(item);
    Followers followers = routing.followersOf(slot);
    if (routing.serves(slot) && (copies.mayHold(slot) || !followers.all().isEmpty())) {
      byte[] key = ItemSnapshot.keyOf(partition, item);
      announce(
          Slots.hash(key, 0, key.length),
          followers,
          new Change.Removal(generation, key),
          cause != RemovalCause.DELETED);
    }
  }

  /** A change that nobody asked for is left to a later audit where a follower is stuck. */
  private void announce(
      long hash, Followers followers, @Nullable Change change, boolean isIncidental) {
    boolean hasCopy = copies.holds(hash);
    if (!hasCopy && followers.all().isEmpty()) {
      return;
    }
    Confirmation.Kind kind =
        change == null
            ? Confirmation.Kind.WITHDRAWAL
            : !hasCopy && followers.all().size() == 1
                ? Confirmation.Kind.CHANGE_TO_ONE_FOLLOWER
                : Confirmation.Kind.CHANGE;
    Confirmation confirmation = unconfirmed.begin(hash, clock.getAsLong(), kind);
    if (change != null) {
      for (ChangeSink feed : followers.all()) {
        if (isIncidental && feed.isStuck()) {
          feed.skipRemoval();
        } else {
          feed.offer(change, followers.awaited().contains(feed) ? confirmation : null);
        }
      }
    }
    if (hasCopy) {
      copies.invalidate(hash, confirmation, change, isIncidental ? null : writer);
    }
    confirmation.met();
  }

  private Change put(long item) {
    return new Change.Put(generation, ItemSnapshot.of(partition, item));
  }

  private long find(Command command, int now) {
    return partition.find(command.key, command.keyOffset, command.keyLength, now);
  }
}

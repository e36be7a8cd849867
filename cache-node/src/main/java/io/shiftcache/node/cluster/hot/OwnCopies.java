package io.shiftcache.node.cluster.hot;

import io.shiftcache.node.cluster.peer.Frame;
import io.shiftcache.node.cluster.runtime.Scheduler;
import io.shiftcache.node.cluster.shard.Change;
import io.shiftcache.node.cluster.shard.Confirmation;
import io.shiftcache.node.cluster.shard.ItemSnapshot;
import io.shiftcache.node.cluster.shard.Requester;
import io.shiftcache.node.cluster.shard.Shard;
import io.shiftcache.node.cluster.shard.Shards;
import io.shiftcache.node.store.ItemState;
import io.shiftcache.node.store.Partition;
import io.shiftcache.placement.Slots;
import java.util.List;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/** Keeps the copies of this node's hot items true to the store, here and on the other nodes. */
final class OwnCopies implements Copy.Owner, Subscriber.Lender {
  private final HotCacheMode mode;
  private final Scheduler scheduler;
  private final Shards shards;
  private final Copies copies;
  private final Heats heats;
  private final Publisher publisher;
  private final LongPredicate hasLease;

  OwnCopies(
      HotCacheMode mode,
      Scheduler scheduler,
      Shards shards,
      Copies copies,
      Heats heats,
      Publisher publisher,
      LongPredicate hasLease) {
    this.mode = mode;
    this.scheduler = scheduler;
    this.shards = shards;
    this.copies = copies;
    this.heats = heats;
    this.publisher = publisher;
    this.hasLease = hasLease;
  }

  @Override
  public boolean isValid(long nanos) {
    return hasLease.test(nanos);
  }

  @Override
  public void written(
      Copy copy,
      Confirmation confirmation,
      @Nullable Change change,
      @Nullable Requester requester) {
    if (change instanceof Change.Put put && !copy.isOf(put.item())) {
      // Another key with the same hash, which a client can construct.
      endLoan(copy, confirmation, true);
    } else if (copy.isShared()
        && change != null
        && requester instanceof Broadcast.Writer writer
        && writer.mayBroadcast()) {
      Broadcast.Notice notice = nextVersion(copy, change);
      writer.take(
          new Broadcast(notice, copy, confirmation, () -> endLoan(copy, confirmation, true)));
    } else if (!copy.isShared() && change instanceof Change.Put put && mayCopy(put.item())) {
      updateInPlace(copy, confirmation, put.item());
    } else {
      endLoan(copy, confirmation, change != null);
    }
  }

  /** Makes or withdraws the key's copy, as its heat now asks. */
  void reconcile(Heat heat) {
    if (!heat.isWanted() && copies.own(heat.hash) == null) {
      return;
    }
    Loan wanted = publisher.offer(heat.holders);
    Shard shard = shards.of(heat.slot());
    shard.locked(
        () -> {
          Copy copy = copies.own(heat.hash);
          if (copy != null
              && !(heat.isWanted()
                  && copy.loan.holders().equals(wanted.holders())
                  && copy.loan.spread() == wanted.spread())) {
            shard.withdraw(heat.hash);
          } else if (heat.isWanted() && shards.routing().serves(heat.slot())) {
            refresh(shard, heat, wanted);
          }
        });
  }

  /** Starts a loan over, as a copy has missed an update. */
  @Override
  public void lendAgain(long hash, long loan) {
    Shard shard = shards.of(Slots.ofHash(hash));
    shard.locked(
        () -> {
          Copy copy = copies.own(hash);
          if (copy != null && copy.loan.id() == loan) {
            shard.withdraw(hash);
          }
        });
  }

  /**
   * With no other node to tell, whoever confirms the write shows it. Having the steward make a new
   * copy each time would cost the key's worker more than the copy saves it.
   */
  private void updateInPlace(Copy copy, Confirmation confirmation, ItemSnapshot item) {
    copy.advance();
    long version = copy.version().number();
    item.retain();
    confirmation.then(
        () -> {
          if (confirmation.hasFailed()) {
            scheduler.soon(() -> lendAgain(copy.hash, copy.loan.id()));
          } else {
            copy.publish(version, item);
          }
          item.release();
        });
  }

  private Broadcast.Notice nextVersion(Copy copy, Change change) {
    ItemSnapshot item = change instanceof Change.Put put && mayCopy(put.item()) ? put.item() : null;
    Broadcast.Step step =
        copy.advance() && mode == HotCacheMode.STRONG
            ? Broadcast.Step.SUSPENSION
            : item != null && item.valueLength() > Frame.INLINE_BYTES
                ? Broadcast.Step.RECEIPT
                : Broadcast.Step.NOTHING;
    List<Integer> holders = copy.loan.holders().stream().map(Loan.Holder::member).toList();
    return new Broadcast.Notice(copy.version(), step, holders, item);
  }

  /** Strong: invalidate, collect the acknowledgements, then lend anew. Eventual: just lend anew. */
  private void endLoan(Copy copy, Confirmation change, boolean wasWritten) {
    copy.drop();
    boolean waits = copy.isShared() && mode == HotCacheMode.STRONG;
    // A writer's update may have been lost, and no lease will name its version again.
    boolean invalidates = waits || copy.version().number() > 0;
    if (waits) {
      change.expect();
    }
    scheduler.soon(
        () -> {
          copies.remove(copy);
          if (invalidates) {
            publisher.invalidate(copy.hash, copy.loan::includes, waits ? change : null);
          }
          if (waits) {
            change.met();
          }
          change.then(() -> scheduler.soon(() -> replace(copy, invalidates, wasWritten)));
        });
  }

  private void replace(Copy old, boolean wasInvalidated, boolean wasWritten) {
    Heat heat = heats.get(old.hash);
    if (heat != null) {
      heat.addFromCopy(old.takeSamples(), old.takeWrites());
      if (wasWritten) {
        heat.addOwnBroadcast();
      }
      reconcile(heat);
    }
    if (!wasInvalidated) {
      Copy next = copies.get(old.hash);
      publisher.invalidate(
          old.hash,
          member -> old.loan.includes(member) && (next == null || !next.loan.includes(member)),
          null);
    }
  }

  private void refresh(Shard shard, Heat heat, Loan loan) {
    Partition partition = shard.partition;
    int now = scheduler.now();
    long item = partition.find(heat.key, 0, heat.key.length, now);
    if (item == 0) {
      return;
    }
    // Reads of copies never reach the store, where the original would look cold.
    partition.hit(item, now);
    heat.size = partition.valueLength(item);
    if (mayCopy(partition.state(item), heat.size)
        && copies.own(heat.hash) == null
        && shard.isConfirmed(heat.hash)) {
      ItemSnapshot snapshot = ItemSnapshot.of(partition, item);
      if (copies.put(new Copy(heat.key, this, loan, copies), snapshot)) {
        publisher.publish(loan, snapshot);
      }
      snapshot.release();
    }
  }

  private static boolean mayCopy(ItemSnapshot item) {
    return mayCopy(item.state(), item.valueLength());
  }

  private static boolean mayCopy(int state, int size) {
    return (state & (ItemState.STALE | ItemState.WIN_SENT)) == 0 && size <= Copies.MAX_ITEM_BYTES;
  }
}

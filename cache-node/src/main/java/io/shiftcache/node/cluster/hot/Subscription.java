package io.shiftcache.node.cluster.hot;

import io.shiftcache.node.cluster.peer.Frame;
import io.shiftcache.node.cluster.peer.FrameType;
import io.shiftcache.node.cluster.peer.FramedLink;
import io.shiftcache.node.cluster.peer.LocalMember;
import io.shiftcache.node.cluster.runtime.Scheduler;
import io.shiftcache.node.cluster.runtime.Timing;
import io.shiftcache.node.cluster.shard.FlushGeneration;
import io.shiftcache.node.cluster.shard.ItemSnapshot;
import io.shiftcache.placement.Member;
import io.shiftcache.placement.Slots;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The copies that one owner has lent this node, and their lease. See {@link Subscriber}. */
final class Subscription implements FramedLink.Handler, Copy.Source {
  private static final long RENEW_EVERY = Timing.COPY_LEASE / 4;
  private static final int MAX_REPORTED = Frame.INLINE_BYTES / (Long.BYTES + Integer.BYTES);

  private final LocalMember self;
  private final Scheduler scheduler;
  private final Copies copies;
  private final FlushGeneration generation;
  private final Map<Long, Subscription> subscriptions;
  private final long owner;
  private final FramedLink link;

  /** Reads of copies that have since been replaced, which the owner has yet to hear of. */
  private final Map<Long, Integer> samples = new LinkedHashMap<>();

  private volatile long leaseUntil;
  private volatile boolean granted;
  private boolean closed;

  Subscription(
      LocalMember self,
      Scheduler scheduler,
      Copies copies,
      FlushGeneration generation,
      Map<Long, Subscription> subscriptions,
      long owner,
      FramedLink link) {
    this.self = self;
    this.scheduler = scheduler;
    this.copies = copies;
    this.generation = generation;
    this.subscriptions = subscriptions;
    this.owner = owner;
    this.link = link;
  }

  @Override
  public boolean isValid(long nanos) {
    return granted && leaseUntil - nanos > 0;
  }

  @Override
  public void connected() {
    // What is acknowledged on this link must hold for the owner's earlier one too.
    Subscription earlier = subscriptions.get(owner);
    if (earlier != null) {
      earlier.link.closed();
    }
    subscriptions.put(owner, this);
    renew();
  }

  @Override
  public void received(Frame frame) {
    switch (frame.type) {
      case COPY -> keep(frame);
      case GRANT -> extendLease(frame);
      case INVALIDATE -> {
        drop(frame.header.getLong());
        link.signal(FrameType.INVALIDATED);
      }
      case INVALIDATE_ALL -> {
        copies.from(this).forEach(copies::remove);
        link.signal(FrameType.INVALIDATED);
      }
      case FENCE -> link.signal(FrameType.INVALIDATED);
      default -> throw frame.type.unexpected();
    }
  }

  @Override
  public void closed() {
    closed = true;
    copies.from(this).forEach(copies::remove);
    subscriptions.remove(owner, this);
  }

  /** Drops the copies of keys that the current view gives to another owner. */
  void dropMoved() {
    if (self.view().incarnation(owner).filter(member -> member.state().holds()).isEmpty()) {
      link.closed();
    }
    copies.from(this).stream().filter(copy -> !isOwners(copy)).forEach(copies::remove);
  }

  private void extendLease(Frame grant) {
    if (grant.refused) {
      return;
    }
    for (ByteBuffer versions = grant.payloadBuffer(); versions.hasRemaining(); ) {
      copies.suspend(CopyVersion.read(versions), scheduler.nanoTime());
    }
    leaseUntil = grant.header.getLong() + Timing.COPY_LEASE;
    granted = true;
  }

  private void keep(Frame frame) {
    long asOf = frame.header.getLong();
    generation.raise(asOf);
    ItemSnapshot item = ItemSnapshot.read(frame, scheduler);
    ByteBuffer rest = frame.header;
    Loan loan =
        rest.hasRemaining()
            ? new Loan(rest.getLong(), Byte.toUnsignedInt(rest.get()), List.of())
            : Loan.NONE;
    Copy copy = new Copy(item.key(), this, loan, copies);
    drop(copy.hash);
    if (!frame.refused && asOf == generation.current() && isOwners(copy)) {
      copies.put(copy, item);
    }
    item.release();
  }

  private boolean isOwners(Copy copy) {
    Member member = self.view().owner(Slots.ofHash(copy.hash));
    return member != null && member.incarnation() == owner && member.id() != self.id();
  }

  private void drop(long hash) {
    Copy copy = copies.get(hash);
    if (copy != null && copy.source.equals(this)) {
      copies.remove(copy);
      collectSamples(copy);
    }
  }

  private void collectSamples(Copy copy) {
    int taken = copy.takeSamples();
    if (taken > 0 && samples.size() < MAX_REPORTED) {
      samples.merge(copy.hash, taken, Integer::sum);
    }
  }

  private void renew() {
    if (closed) {
      return;
    }
    List<Copy> lent = copies.from(this);
    lent.forEach(this::collectSamples);
    if (link.isWritable()) {
      for (Copy copy : lent) {
        if (copy.isOverdue(scheduler.nanoTime())) {
          link.begin(FrameType.COPY_WANTED).putLong(copy.hash).putLong(copy.loan.id());
          link.end();
        }
      }
      ByteBuffer reads = ByteBuffer.allocate(samples.size() * (Long.BYTES + Integer.BYTES));
      samples.forEach((hash, count) -> reads.putLong(hash).putInt(count));
      link.begin(FrameType.RENEW).putLong(scheduler.nanoTime());
      link.end(reads.array());
    }
    samples.clear();
    scheduler.after(RENEW_EVERY, this::renew);
  }
}

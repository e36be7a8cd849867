package io.shiftcache.node.cluster.hot;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.shiftcache.node.cluster.peer.Frame;
import io.shiftcache.node.cluster.peer.FrameType;
import io.shiftcache.node.cluster.peer.FramedLink;
import io.shiftcache.node.cluster.runtime.StoreClock;
import io.shiftcache.node.cluster.shard.Confirmation;
import io.shiftcache.node.cluster.shard.ItemSnapshot;
import io.shiftcache.node.command.Reply;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * An owner's record of a write to a hot key that it has ordered, and left to the node which asked
 * for it to tell the holders. So the owner's cost does not grow with their number.
 *
 * <ol>
 *   <li>The writer gets the {@link Notice}. In strong mode it suspends every holder's copy, and
 *       says so. Until then the write is not confirmed.
 *   <li>Once it is, the reply tells the writer to update the copies, unless a later write will.
 * </ol>
 *
 * If the first step fails or is late, the owner ends the loan as it does for a write of its own. If
 * the second never happens, the holders ask. One worker uses it, but for {@link #giveUp}.
 */
public final class Broadcast {
  /** How long an owner waits for the first step. */
  public static final long PATIENCE = MILLISECONDS.toNanos(50);

  /** A requester that may be able to tell the holders. Both calls are under the latch. */
  public interface Writer {
    boolean mayBroadcast();

    /** It must {@link #finish} what it takes. */
    void take(Broadcast broadcast);
  }

  /** What the owner waits for. Ordinals travel: only append. */
  public enum Step {
    NOTHING,
    /** Only that the notice has arrived, as a reply may overtake a long value. */
    RECEIPT,
    SUSPENSION
  }

  /**
   * What the writer is told.
   *
   * @param item null if there is none that a copy may show; whoever reads one must release it
   */
  public record Notice(
      CopyVersion version, Step step, List<Integer> holders, @Nullable ItemSnapshot item) {
    @SuppressWarnings("EnumOrdinal") // Step promises its order.
    public static Notice read(Frame frame, StoreClock clock) {
      ByteBuffer header = frame.header;
      CopyVersion version = CopyVersion.read(header);
      int step = header.get();
      if (step < 0 || step >= Step.values().length) {
        throw frame.type.unexpected();
      }
      List<Integer> holders = new ArrayList<>();
      for (int left = Byte.toUnsignedInt(header.get()); left > 0; left--) {
        holders.add(header.getInt());
      }
      return new Notice(version, Step.values()[step], holders, readItem(frame, clock));
    }

    /** Reads the end of an {@code UPDATE}. */
    public static @Nullable ItemSnapshot readItem(Frame frame, StoreClock clock) {
      return frame.header.get() == 0 || frame.refused ? null : ItemSnapshot.read(frame, clock);
    }

    @SuppressWarnings("EnumOrdinal") // Step promises its order.
    public void write(FramedLink link, int request, int now) {
      ByteBuffer header = version.write(link.begin(FrameType.BROADCAST).putInt(request));
      header.put((byte) step.ordinal()).put((byte) holders.size());
      holders.forEach(header::putInt);
      writeItem(link, header, now);
    }

    public void writeUpdate(FramedLink link, int now) {
      writeItem(link, version.write(link.begin(FrameType.UPDATE)), now);
    }

    public void retain() {
      if (item != null) {
        item.retain();
      }
    }

    public void release() {
      if (item != null) {
        item.release();
      }
    }

    private void writeItem(FramedLink link, ByteBuffer header, int now) {
      if (item == null) {
        header.put((byte) 0);
        link.end();
      } else {
        item.write(link, header.put((byte) 1), now);
      }
    }
  }

  public final Notice notice;
  private final Copy copy;
  private final Confirmation confirmation;
  private final Runnable endLoan;
  private final AtomicBoolean isWaiting = new AtomicBoolean();

  /** {@code endLoan} makes the confirmation wait for the owner's own invalidations. */
  Broadcast(Notice notice, Copy copy, Confirmation confirmation, Runnable endLoan) {
    this.notice = notice;
    this.copy = copy;
    this.confirmation = confirmation;
    this.endLoan = endLoan;
    notice.retain();
    if (notice.step != Step.NOTHING) {
      confirmation.expect();
      isWaiting.set(true);
    }
  }

  /** The writer has taken the first step. */
  public void reached() {
    if (isWaiting.getAndSet(false)) {
      confirmation.met();
    }
  }

  /** Does the writer's part, unless it has been {@link #reached} already. */
  public void giveUp() {
    if (isWaiting.getAndSet(false)) {
      endLoan.run();
      confirmation.met();
    }
  }

  /** Call as the reply leaves. Returns its {@link Reply#publish}. */
  public long finish() {
    giveUp();
    boolean publishes =
        confirmation.isConfirmed()
            && !confirmation.hasFailed()
            && copy.publish(notice.version.number(), notice.item);
    notice.release();
    return publishes ? notice.version.token() : 0;
  }
}

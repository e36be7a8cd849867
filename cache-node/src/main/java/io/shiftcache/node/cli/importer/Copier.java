package io.shiftcache.node.cli.importer;

import static io.shiftcache.node.cli.importer.ItemConnection.ANY_CAS;

import io.shiftcache.node.cli.importer.ItemConnection.Added;
import io.shiftcache.node.cli.importer.ItemConnection.Found;
import io.shiftcache.node.cli.keys.ListedKey;
import io.shiftcache.node.cli.remote.Patience;
import io.shiftcache.node.cli.remote.RefusedException;
import io.shiftcache.node.cli.remote.Server;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Copies batches of items from one source.
 *
 * <p>An item is written with {@code add}, so it replaces nothing. That alone could bring back a key
 * that the application deleted from both sides between our read and our write. So the source is
 * read again after the write, and the copy is withdrawn unless the item is unchanged. If the
 * application deletes from the source first, either we see that, or its second delete comes after
 * our write.
 *
 * <p>A cache that fails is tried again. A source that fails is not: it would come back empty, and
 * its items would pass for expired.
 */
final class Copier implements AutoCloseable {
  private enum Stage {
    UNSENT,
    /** Sent, with no answer. */
    IN_DOUBT,
    /** In the cache, and not yet checked against the source. */
    STORED,
    TO_WITHDRAW,
    DONE
  }

  private static final class Transfer {
    final ListedKey listed;
    Stage stage = Stage.UNSENT;
    Outcome outcome = Outcome.UNREACHED;
    long sourceCas;
    long cacheCas = ANY_CAS;

    Transfer(ListedKey listed) {
      this.listed = listed;
    }

    String key() {
      return listed.key();
    }

    /** Ends with this outcome, once any copy that it may have made is gone. */
    void abandon(Outcome reason) {
      stage = stage == Stage.UNSENT ? Stage.DONE : Stage.TO_WITHDRAW;
      outcome = reason;
    }

    void finish(Outcome reason) {
      stage = Stage.DONE;
      outcome = reason;
    }
  }

  /** A transfer whose add awaits its reply. */
  private record Sent(Transfer transfer, boolean again) {}

  private final ItemConnection.Opener protocol;
  private final Server from;
  private final Destination to;
  private final Progress progress;
  private @Nullable ItemConnection source;
  private @Nullable ItemConnection cache;
  private @Nullable IOException sourceFailure;
  private List<Transfer> batch = List.of();
  private long bytes;

  Copier(ItemConnection.Opener protocol, Server from, Destination to, Progress progress) {
    this.protocol = protocol;
    this.from = from;
    this.to = to;
    this.progress = progress;
  }

  /** Counts every key, also if it throws. Returns the bytes of the values that it read. */
  long copy(List<ListedKey> keys) throws IOException {
    batch = keys.stream().map(Transfer::new).toList();
    bytes = 0;
    try {
      persist();
    } finally {
      for (Transfer transfer : batch) {
        boolean settled = transfer.stage == Stage.DONE || transfer.stage == Stage.UNSENT;
        progress.add(settled ? transfer.outcome : Outcome.UNCHECKED, transfer.key());
      }
    }
    if (sourceFailure != null) {
      throw sourceFailure;
    }
    return bytes;
  }

  @Override
  public void close() {
    if (source != null) {
      source.wire().close();
    }
    if (cache != null) {
      cache.wire().close();
    }
    source = null;
    cache = null;
  }

  private void persist() throws IOException {
    Patience patience = new Patience();
    while (true) {
      String trouble = to.server().address() + ": an owner stays silent";
      try {
        attempt();
        if (at(Stage.DONE).size() == batch.size()) {
          return;
        }
      } catch (RefusedException e) {
        throw e;
      } catch (IOException e) {
        close();
        trouble = e.getMessage();
      }
      if (!patience.awaitNextAttempt()) {
        throw new IOException("the cache at " + trouble);
      }
    }
  }

  /** Throws only for a failure of the cache. */
  private void attempt() throws IOException {
    if (sourceFailure == null) {
      ItemConnection into = cache();
      skipPresent(into);
      try {
        ItemConnection outOf = source();
        relay(outOf, into);
        check(outOf);
      } catch (IOException e) {
        if (into.wire().isBroken()) {
          throw e;
        }
        sourceFailure = e;
        at(Stage.UNSENT, Stage.IN_DOUBT, Stage.STORED).forEach(t -> t.abandon(Outcome.UNREACHED));
        close();
      }
    }
    withdraw(cache());
  }

  /** Spares the source, above all in a second run. */
  private void skipPresent(ItemConnection into) throws IOException {
    List<Transfer> unsent = at(Stage.UNSENT);
    for (Transfer transfer : unsent) {
      into.askPresent(transfer.key());
    }
    for (Transfer transfer : unsent) {
      if (into.readPresent()) {
        transfer.finish(Outcome.PRESENT);
      }
    }
  }

  private void relay(ItemConnection outOf, ItemConnection into) throws IOException {
    List<Transfer> wanted = at(Stage.UNSENT, Stage.IN_DOUBT);
    for (Transfer transfer : wanted) {
      outOf.askItem(transfer.key(), true);
    }
    List<Sent> sent = new ArrayList<>();
    try {
      for (Transfer transfer : wanted) {
        boolean again = transfer.stage == Stage.IN_DOUBT;
        if (send(transfer, outOf, into)) {
          sent.add(new Sent(transfer, again));
        }
      }
    } finally {
      // Also when the source has failed: withdrawing these needs their CAS values.
      for (int i = 0; i < sent.size() && !into.wire().isBroken(); i++) {
        settle(sent.get(i), into.readAdd());
      }
    }
  }

  private boolean send(Transfer transfer, ItemConnection outOf, ItemConnection into)
      throws IOException {
    Found item = outOf.readItem(transfer.listed, true);
    if (item == null) {
      transfer.abandon(Outcome.GONE);
      return false;
    }
    bytes += item.length();
    boolean changed = transfer.stage == Stage.IN_DOUBT && item.cas() != transfer.sourceCas;
    if (changed || !to.fits(transfer.key(), item)) {
      outOf.relayValue(item, null);
      transfer.abandon(changed ? Outcome.CHANGED : Outcome.TOO_LARGE);
      return false;
    }
    into.beginAdd(transfer.key(), item);
    outOf.relayValue(item, into.wire());
    transfer.sourceCas = item.cas();
    transfer.stage = Stage.IN_DOUBT;
    into.endAdd();
    return true;
  }

  private static void settle(Sent sent, Added reply) {
    Transfer transfer = sent.transfer();
    switch (reply) {
      case Added.Stored(long cas) -> {
        transfer.stage = Stage.STORED;
        transfer.cacheCas = cas;
      }
      case Added.InDoubt _ -> transfer.stage = Stage.IN_DOUBT;
      // After a first add that went unanswered, what is there may be ours.
      case Added.Exists _ when sent.again() -> transfer.stage = Stage.STORED;
      case Added.Rejected(Outcome reason) when sent.again() -> transfer.abandon(reason);
      case Added.Exists _ -> transfer.finish(Outcome.PRESENT);
      case Added.Rejected(Outcome reason) -> transfer.finish(reason);
    }
  }

  private void check(ItemConnection outOf) throws IOException {
    List<Transfer> stored = at(Stage.STORED);
    for (Transfer transfer : stored) {
      outOf.askItem(transfer.key(), false);
    }
    for (Transfer transfer : stored) {
      Found item = outOf.readItem(transfer.listed, false);
      if (item != null && item.cas() == transfer.sourceCas) {
        transfer.finish(Outcome.COPIED);
      } else {
        transfer.abandon(item == null ? Outcome.GONE : Outcome.CHANGED);
      }
    }
    outOf.finishReads();
  }

  private void withdraw(ItemConnection into) throws IOException {
    List<Transfer> unwanted = at(Stage.TO_WITHDRAW);
    for (Transfer transfer : unwanted) {
      into.askDelete(transfer.key(), transfer.cacheCas);
    }
    for (Transfer transfer : unwanted) {
      if (into.readDelete()) {
        transfer.stage = Stage.DONE;
      }
    }
  }

  private List<Transfer> at(Stage... stages) {
    List<Stage> wanted = List.of(stages);
    return batch.stream().filter(transfer -> wanted.contains(transfer.stage)).toList();
  }

  private ItemConnection source() throws IOException {
    if (source == null) {
      source = protocol.open(from);
    }
    return source;
  }

  private ItemConnection cache() throws IOException {
    if (cache == null) {
      cache = protocol.open(to.server());
    }
    return cache;
  }
}

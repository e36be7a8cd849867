package io.shiftcache.node.cli.keys;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.shiftcache.node.cli.remote.Patience;
import io.shiftcache.node.cli.remote.RefusedException;
import io.shiftcache.node.cli.remote.ServerConnection;
import io.shiftcache.placement.Assignment;
import io.shiftcache.placement.Member;
import io.shiftcache.placement.Slice;
import io.shiftcache.placement.Slots;
import io.shiftcache.placement.Succession;
import io.shiftcache.placement.View;
import java.io.IOException;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Lists a cluster slot by slot, without holding any key in memory.
 *
 * <p>A member lists only the slots that it serves at that moment. So it is asked for its view
 * before and after, and a slot is done only if the member kept it in between. The rest are asked
 * for again, of whoever has them by then. A key that is there throughout is therefore listed, and
 * may be listed twice if slots move.
 */
public final class ClusterKeys {
  /** A slot needs one view to leave, one to come back and one to settle. */
  private static final int EPOCHS_TO_RETURN = 3;

  private final Reach reach;
  private final Consumer<ListedKey> sink;
  private final BitSet unlisted = new BitSet();
  private final Map<String, String> failures = new LinkedHashMap<>();
  private View newest;

  private ClusterKeys(Reach reach, View view, Consumer<ListedKey> sink) {
    this.reach = reach;
    this.sink = sink;
    newest = view;
    unlisted.set(0, Slots.COUNT);
  }

  /**
   * Gives the sink every key of a cluster, a lone node or a memcached that has the prefix.
   *
   * @param prefix one byte in each character
   * @throws IOException if the list is not whole, once all that can be reached has been listed
   */
  public static void list(Reach reach, String prefix, Consumer<ListedKey> sink) throws IOException {
    Consumer<ListedKey> matching =
        listed -> {
          if (listed.key().startsWith(prefix)) {
            sink.accept(listed);
          }
        };
    Optional<View> view;
    try (ServerConnection node = reach.anyNode()) {
      view = viewOf(node);
      if (view.isEmpty()) {
        Metadump.read(node, matching);
        return;
      }
    }
    new ClusterKeys(reach, view.get(), matching).listEverySlot();
  }

  private void listEverySlot() throws IOException {
    Patience patience = new Patience();
    while (true) {
      int before = unlisted.cardinality();
      askOwners();
      if (unlisted.isEmpty()) {
        return;
      }
      if (unlisted.cardinality() < before) {
        patience.renew();
      }
      if (!patience.awaitNextAttempt()) {
        throw new IOException(
            "the list lacks %d of %d slots: %s"
                .formatted(
                    unlisted.cardinality(),
                    Slots.COUNT,
                    failures.isEmpty()
                        ? "nobody serves them"
                        : String.join("; ", failures.values())));
      }
      refreshView();
    }
  }

  private void askOwners() throws RefusedException {
    failures.clear();
    for (Member member : newest.members()) {
      if (!servedBy(member, newest).intersects(unlisted)) {
        continue;
      }
      try (ServerConnection node = reach.member(member)) {
        ask(member, node);
      } catch (RefusedException e) {
        throw e;
      } catch (IOException e) {
        failures.put(member.name(), member.name() + " at " + e.getMessage());
      }
    }
  }

  private void ask(Member member, ServerConnection node) throws IOException {
    View before = learnView(node);
    BitSet wanted = servedBy(member, before);
    wanted.and(unlisted);
    if (wanted.isEmpty()) {
      return;
    }
    Metadump.read(
        node,
        listed -> {
          if (wanted.get(Slots.of(listed.key().getBytes(ISO_8859_1)))) {
            sink.accept(listed);
          }
        });
    View after = learnView(node);
    if (after.round() == before.round() || after.epoch() - before.epoch() < EPOCHS_TO_RETURN) {
      wanted.and(servedBy(member, after));
      unlisted.andNot(wanted);
    }
  }

  /** The node that was named at first may be the one that has gone, so any member will do. */
  private void refreshView() {
    try (ServerConnection node = reach.anyNode()) {
      learnView(node);
    } catch (IOException seedFailed) {
      for (Member member : newest.members()) {
        if (member.state().votes()
            && !failures.containsKey(member.name())
            && learnsViewFrom(member)) {
          return;
        }
      }
    }
  }

  private boolean learnsViewFrom(Member member) {
    try (ServerConnection node = reach.member(member)) {
      learnView(node);
      return true;
    } catch (IOException e) {
      return false;
    }
  }

  private View learnView(ServerConnection node) throws IOException {
    View view =
        viewOf(node)
            .filter(found -> found.clusterId().equals(newest.clusterId()))
            .orElseThrow(() -> node.failure("it is no member of this cluster"));
    if (view.epoch() > newest.epoch()) {
      newest = view;
    }
    return view;
  }

  private static BitSet servedBy(Member member, View view) {
    BitSet slots = new BitSet();
    for (Slice<Assignment> slice : view.slices()) {
      Assignment assignment = slice.value();
      if (assignment.owner() == member.id() && assignment.succession().equals(Succession.NONE)) {
        slots.set(slice.start(), slice.end());
      }
    }
    return slots;
  }

  /** Empty for memcached, which lacks the command, and for a lone node. */
  private static Optional<View> viewOf(ServerConnection node) throws IOException {
    String line = node.ask("shiftcache view");
    if (line.equals("ERROR")) {
      return Optional.empty();
    }
    if (!line.matches("VIEW \\d{1,7}")) {
      throw node.unexpected(line);
    }
    byte[] encoded = node.read(Integer.parseInt(line.substring("VIEW ".length())));
    node.readLine();
    if (encoded.length == 0) {
      requireServing(node);
      return Optional.empty();
    }
    try {
      return Optional.of(View.decode(encoded));
    } catch (IllegalArgumentException e) {
      throw node.refusal("its view cannot be read: " + e.getMessage());
    }
  }

  /** A member that awaits its first view looks like an empty lone node, but fails any write. */
  private static void requireServing(ServerConnection node) throws IOException {
    if (node.ask("touch shiftcache:keys 0").startsWith("SERVER_ERROR")) {
      throw node.failure("it has not joined its cluster yet");
    }
  }
}

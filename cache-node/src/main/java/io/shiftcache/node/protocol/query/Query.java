package io.shiftcache.node.protocol.query;

import io.shiftcache.node.command.Command;
import io.shiftcache.node.command.Op;
import io.shiftcache.node.command.Wording;
import io.shiftcache.node.protocol.watch.Topic;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

/**
 * A question or an order to the node, answered when its turn comes so that it sees the commands
 * before.
 */
public sealed interface Query extends Wording {
  record Stats(Statistics.Group group, boolean binary) implements Query {}

  enum KeyFormat {
    METADUMP,
    MGDUMP,
    CACHEDUMP
  }

  record Keys(KeyFormat format, long limit) implements Query {}

  /** ElastiCache's discovery, asked by {@code config get cluster} or as if for an item. */
  record Members(boolean asItem) implements Query {}

  /** The same in the binary protocol, where {@code key} is what the reply repeats. */
  record BinaryMembers(int opcode, String key) implements Query {}

  record Connections() implements Query {}

  enum DetailAction {
    ON,
    OFF,
    DUMP;

    public static Optional<DetailAction> named(String name) {
      return Arrays.stream(values())
          .filter(it -> it.name().toLowerCase(Locale.ROOT).equals(name))
          .findAny();
    }
  }

  record Detail(DetailAction action, boolean binary) implements Query {}

  record Watch(Set<Topic> topics) implements Query {}

  record LimitMemory(long bytes) implements Query {}

  record ReloadCertificates() implements Query {}

  record Shutdown() implements Query {}

  record View() implements Query {}

  record Bind(int partition) implements Query {}

  default void ask(Command command) {
    command.op = Op.LOCAL;
    command.wording = this;
  }
}

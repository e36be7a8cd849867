package io.shiftcache.kubectl;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.shiftcache.kubectl.state.Cache;
import io.shiftcache.node.admin.KeyText;
import io.shiftcache.node.cli.Table;
import io.shiftcache.placement.Assignment;
import io.shiftcache.placement.Member;
import io.shiftcache.placement.Slots;
import io.shiftcache.placement.View;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(name = "locate", description = "Show which pods hold a key, or would if it were stored.")
final class Locate implements Callable<Integer> {
  private static final int MAX_KEY_BYTES = 250;

  /** The JSON. */
  record Location(String key, int slot, List<Holder> holders) {
    static Location of(String key, View view) {
      int slot = Slots.of(key.getBytes(ISO_8859_1));
      Assignment assignment = view.assignment(slot);
      List<Integer> ids = new ArrayList<>(assignment.holders().all());
      ids.addAll(assignment.learners());
      List<Holder> holders = new ArrayList<>();
      for (int id : ids) {
        Member member = view.member(id);
        if (member != null) {
          String state = member.state().name().toLowerCase(Locale.ROOT);
          holders.add(
              new Holder(
                  role(assignment, id), member.name(), member.machine(), member.zone(), state));
        }
      }
      return new Location(KeyText.escape(key), slot, holders);
    }

    private static String role(Assignment assignment, int id) {
      if (assignment.owner() == id) {
        return "owner";
      }
      return assignment.holders().contains(id) ? "backup" : "receiving";
    }

    String text() {
      Table table = new Table("ROLE", "POD", "MACHINE", "ZONE", "STATE");
      for (Holder it : holders) {
        table.add(it.role, it.pod, it.machine, it.zone.isEmpty() ? "-" : it.zone, it.state);
      }
      return "%s is in slot %d\n\n%s"
          .formatted(key, slot, holders.isEmpty() ? "No pod has that slot." : table);
    }
  }

  record Holder(String role, String pod, String machine, String zone, String state) {}

  @Parameters(
      index = "0",
      paramLabel = "KEY",
      description = "\\xNN is one byte. Put -- before a key that starts with a dash.")
  String key = "";

  @Mixin final Session session = new Session();

  @Override
  public Integer call() throws IOException {
    String bytes = KeyText.parse(key);
    if (bytes.isEmpty() || bytes.length() > MAX_KEY_BYTES) {
      throw new IllegalArgumentException(
          "a key has 1 to " + MAX_KEY_BYTES + " bytes, not " + bytes.length());
    }
    Cache cache = session.cache();
    View view =
        session
            .api()
            .view(cache)
            .orElseThrow(() -> new IOException(cache.name() + " has no pods with keys yet"));
    Location location = Location.of(bytes, view);
    if (session.wantsJson()) {
      session.terminal().printJson(location);
    } else {
      session.terminal().print(location.text());
    }
    return 0;
  }
}

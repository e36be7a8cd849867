package io.shiftcache.kubectl;

import io.shiftcache.kubectl.access.ApiServer;
import io.shiftcache.kubectl.access.Tunnels;
import io.shiftcache.kubectl.state.Pod;
import io.shiftcache.kubectl.state.SecretSource;
import io.shiftcache.node.admin.AdminClient;
import io.shiftcache.node.admin.HotKeyLine;
import io.shiftcache.node.admin.survey.Answers;
import io.shiftcache.node.cli.HotKeyRanking;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "hot-keys",
    description = "Show the whole cache's busiest keys, by requests and by bytes.")
final class HotKeys implements Callable<Integer> {
  /** The JSON. */
  record Lists(List<Key> byRequests, List<Key> byBytes, List<String> leftOut) {}

  record Key(String key, String pod, long requestsPerSecond, long bytesPerSecond, String copies) {
    static Key of(HotKeyRanking.Entry entry) {
      HotKeyLine it = entry.line();
      return new Key(
          it.key(), entry.node(), it.requestsPerSecond(), it.bytesPerSecond(), it.copies());
    }
  }

  @Mixin final Session session = new Session();
  @Mixin final PodAccess access = new PodAccess();

  @Option(names = "--top", paramLabel = "N", description = "Keys in each list (default 10).")
  int top = 10;

  @Override
  public Integer call() throws IOException {
    if (top < 1 || top > 1000) {
      throw new IllegalArgumentException("--top must be from 1 to 1000, not " + top);
    }
    Answers<Pod, List<HotKeyLine>> answers;
    try (Tunnels tunnels = access.open(session.kubectl(), Pod.ADMIN_PORT)) {
      ApiServer api = session.api();
      answers = Answers.of(api.pods(session.cache()), pod -> ask(pod, api, tunnels));
    }
    PodAccess.requireRights(answers.failures());
    int status = PodAccess.warnOf(answers.failures(), session.terminal());
    if (answers.given().isEmpty()) {
      throw new IOException("no pod answered; try 'kubectl shiftcache why'");
    }
    print(answers);
    return status;
  }

  private List<HotKeyLine> ask(Pod pod, ApiServer api, Tunnels tunnels) throws IOException {
    SecretSource source =
        pod.secretBehind("--secret-file")
            .orElseThrow(() -> new IOException("it has no key from a Secret"));
    AdminClient admin = new AdminClient(api.secret(source.name(), source.key()), access.timeout);
    return tunnels.ask(pod, admin::hotKeys);
  }

  private void print(Answers<Pod, List<HotKeyLine>> answers) throws IOException {
    Map<String, List<HotKeyLine>> byPod = new LinkedHashMap<>();
    answers.given().forEach((pod, lines) -> byPod.put(pod.name(), lines));
    HotKeyRanking ranking = HotKeyRanking.of(byPod, top);
    if (session.wantsJson()) {
      session
          .terminal()
          .printJson(
              new Lists(
                  ranking.byRequests().stream().map(Key::of).toList(),
                  ranking.byBytes().stream().map(Key::of).toList(),
                  answers.failures().keySet().stream().map(Pod::name).toList()));
    } else {
      session.terminal().print(ranking.describe("POD"));
    }
  }
}

package io.shiftcache.kubectl;

import io.shiftcache.kubectl.access.MissingRightException;
import io.shiftcache.kubectl.diagnosis.Diagnosis;
import io.shiftcache.kubectl.diagnosis.Finding;
import io.shiftcache.kubectl.state.Cache;
import io.shiftcache.kubectl.state.Pod;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(name = "why", description = "Explain a cache that is not Ready, and give the next step.")
final class Why implements Callable<Integer> {
  /** The JSON. */
  record Explanation(boolean ready, String summary, List<Finding> findings) {}

  @Mixin final Session session = new Session();

  @Override
  public Integer call() throws IOException {
    Cache cache = session.cache();
    List<Pod> pods = session.api().pods(cache);
    List<Finding> findings =
        new Diagnosis(cache, session.flags().suggestion(cache.namespace()))
            .findings(pods, pods.stream().allMatch(Pod::isReady) ? Map.of() : warnings());
    Terminal terminal = session.terminal();
    if (session.wantsJson()) {
      terminal.printJson(new Explanation(cache.isReady(), cache.headline(), findings));
      return 0;
    }
    terminal.print(cache.headline());
    for (Finding finding : findings) {
      terminal.print("\n" + finding.problem() + "\n  Next: " + finding.next());
    }
    return 0;
  }

  private Map<String, String> warnings() throws IOException {
    try {
      return session.api().podWarnings();
    } catch (MissingRightException e) {
      session.terminal().warn("a cause may be missing: " + e.getMessage());
      return Map.of();
    }
  }
}

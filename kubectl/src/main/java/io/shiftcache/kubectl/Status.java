package io.shiftcache.kubectl;

import io.shiftcache.kubectl.access.ApiServer;
import io.shiftcache.kubectl.access.Tunnels;
import io.shiftcache.kubectl.state.Cache;
import io.shiftcache.kubectl.state.Pod;
import io.shiftcache.node.admin.survey.Scrape;
import io.shiftcache.node.admin.survey.Survey;
import io.shiftcache.placement.View;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "status",
    description = "Show each pod and its load, any change in progress, and what size is needed.")
final class Status implements Callable<Integer> {
  @Mixin final Session session = new Session();
  @Mixin final PodAccess access = new PodAccess();

  @Option(
      names = "--window",
      paramLabel = "TIME",
      description = "Watch for this long, and count only those reads (default: all so far).")
  @Nullable Duration window;

  @Override
  public Integer call() throws IOException {
    if (window != null) {
      Times.requirePositive("--window", window);
    }
    try (Tunnels tunnels = access.open(session.kubectl(), Pod.ADMIN_PORT)) {
      Cache cache = session.cache();
      ApiServer api = session.api();
      List<Pod> pods = api.pods(cache);
      Optional<View> view = api.view(cache);
      Survey<Pod> survey =
          Survey.take(
              pods, pod -> tunnels.ask(pod, port -> Scrape.of(port, access.timeout)), window);
      Overview overview = new Overview(cache, pods, view, survey);
      if (session.wantsJson()) {
        session.terminal().printJson(overview.json());
      } else {
        session.terminal().print(overview.text());
      }
      // Only now, since what Kubernetes knows is worth showing without the pods' figures.
      PodAccess.requireRights(survey.failures());
    }
    return 0;
  }
}

package io.shiftcache.kubectl;

import io.shiftcache.kubectl.access.ApiServer;
import io.shiftcache.kubectl.access.MissingRightException;
import io.shiftcache.kubectl.state.Cache;
import io.shiftcache.kubectl.state.Rollout;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "restart",
    description = "Replace each pod in turn, keeping the items, and show the progress.")
final class Restart implements Callable<Integer> {
  private static final Duration POLL = Duration.ofSeconds(1);
  private static final int FAILED_POLLS_BORNE = 10;

  @Mixin final Session session = new Session();

  @Option(
      names = "--wait",
      fallbackValue = "true",
      description = "With --wait=false, return once it has been asked for.")
  boolean follow = true;

  @Option(
      names = "--timeout",
      paramLabel = "TIME",
      description = "Stop following after this long, and fail (default: never).")
  Duration timeout = Duration.ZERO;

  @Override
  public Integer call() throws IOException, InterruptedException {
    Cache before = session.cache();
    if (before.isPaused()) {
      throw new IOException(before.name() + " is paused; set spec.paused to false first");
    }
    ApiServer api = session.api();
    Instant start = Instant.now().truncatedTo(ChronoUnit.MILLIS);
    Cache asked = api.restart(before, start);
    Rollout shown = Rollout.of(asked, asked.generation());
    show(shown, start);
    while (follow && !shown.done()) {
      if (shown.refused()) {
        throw new IOException("the restart will begin once that is put right");
      }
      if (timeout.isPositive() && Instant.now().isAfter(start.plus(timeout))) {
        throw new IOException(
            "timed out; the restart goes on, and 'kubectl shiftcache why' shows what it waits for");
      }
      Rollout now = Rollout.of(poll(api, asked), asked.generation());
      if (!now.equals(shown)) {
        show(now, start);
        shown = now;
      }
    }
    return 0;
  }

  /** A rollout can take an hour, and must not be lost from sight at the first failed request. */
  private static Cache poll(ApiServer api, Cache cache) throws IOException, InterruptedException {
    for (int failures = 0; ; failures++) {
      Thread.sleep(POLL);
      Optional<Cache> found;
      try {
        found = api.cache(cache.name());
      } catch (IOException e) {
        if (e instanceof MissingRightException || failures == FAILED_POLLS_BORNE) {
          throw new IOException("the restart goes on, but " + e.getMessage(), e);
        }
        continue;
      }
      return found
          .filter(it -> it.uid().equals(cache.uid()))
          .orElseThrow(() -> new IOException(cache.name() + " has been deleted"));
    }
  }

  private void show(Rollout rollout, Instant start) throws IOException {
    if (session.wantsJson()) {
      session.terminal().printJsonLine(rollout);
    } else {
      long seconds = Duration.between(start, Instant.now()).toSeconds();
      session
          .terminal()
          .print("%4ds  %s: %s".formatted(seconds, rollout.reason(), rollout.message()));
    }
  }
}

package io.shiftcache.kubectl;

import io.shiftcache.kubectl.access.Kubectl;
import io.shiftcache.kubectl.access.MissingRightException;
import io.shiftcache.kubectl.access.Tunnels;
import io.shiftcache.kubectl.state.Pod;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import picocli.CommandLine.Option;

/** For the commands that ask the pods themselves. */
final class PodAccess {
  @Option(
      names = "--pod-timeout",
      paramLabel = "TIME",
      description = "How long a pod may be silent before it is left out (default 10s).")
  Duration timeout = Duration.ofSeconds(10);

  Tunnels open(Kubectl kubectl, int port) {
    Times.requirePositive("--pod-timeout", timeout);
    return new Tunnels(kubectl, port, timeout);
  }

  /** A missing right is the user's error, and not a pod's. */
  static void requireRights(Map<Pod, IOException> failures) throws MissingRightException {
    for (IOException failure : failures.values()) {
      if (failure instanceof MissingRightException missing) {
        throw missing;
      }
    }
  }

  /** Names the pods that were left out, and returns the exit status. */
  static int warnOf(Map<Pod, IOException> failures, Terminal terminal) {
    failures.forEach((pod, e) -> terminal.warn(pod.name() + " is left out: " + e.getMessage()));
    return failures.isEmpty() ? 0 : 1;
  }
}

package io.shiftcache.kubectl;

import static java.util.stream.Collectors.joining;

import io.shiftcache.kubectl.access.ApiServer;
import io.shiftcache.kubectl.access.Kubectl;
import io.shiftcache.kubectl.state.Cache;
import java.io.FileDescriptor;
import java.io.FileWriter;
import java.io.IOException;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** What every command is given: a cluster, a cache in it, and a form of output. */
final class Session {
  private static final Pattern NAME =
      Pattern.compile("(?:cache(?:clusters?)?(?:\\.shiftcache\\.io)?/)?([a-z][-a-z0-9]*)");

  /** Forms other than text. */
  enum Format {
    JSON
  }

  @Spec(Spec.Target.MIXEE)
  @SuppressWarnings("NullAway.Init") // Picocli sets it.
  CommandSpec command;

  @Parameters(
      index = "0+",
      arity = "0..1",
      paramLabel = "CACHE",
      description = "Needed if the namespace has several.")
  @Nullable String name;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "json",
      description = "Print JSON.")
  @Nullable Format format;

  boolean wantsJson() {
    return format == Format.JSON;
  }

  Terminal terminal() {
    // System.out would hide that the reader has gone, or that the disk is full.
    return new Terminal(new FileWriter(FileDescriptor.out), command.commandLine().getErr());
  }

  KubectlFlags flags() {
    return KubectlFlags.of(command.root().commandLine().getParseResult());
  }

  Kubectl kubectl() {
    return new Kubectl(flags().given());
  }

  ApiServer api() {
    return new ApiServer(kubectl());
  }

  /** The cache that was named, or else the namespace's only one. */
  Cache cache() throws IOException {
    if (name == null) {
      return only(api().caches());
    }
    Matcher parts = NAME.matcher(name);
    if (!parts.matches()) {
      throw new IllegalArgumentException(
          "a cache's name is lower-case letters, digits and dashes, and starts with a letter");
    }
    String plain = parts.group(1);
    return api()
        .cache(plain)
        .orElseThrow(() -> new IOException("this namespace has no cache named " + plain));
  }

  private static Cache only(List<Cache> caches) throws IOException {
    if (caches.isEmpty()) {
      throw new IOException("this namespace has no cache; choose another with -n");
    }
    if (caches.size() > 1) {
      throw new IllegalArgumentException(
          "name one of the caches " + caches.stream().map(Cache::name).collect(joining(", ")));
    }
    return caches.getFirst();
  }
}

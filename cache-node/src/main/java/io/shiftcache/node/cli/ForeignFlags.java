package io.shiftcache.node.cli;

import java.util.List;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParseResult;

/**
 * memcached's flags that mean nothing here. Tuning is accepted, so that an existing command line
 * works. A flag that closes a door is refused, since ignoring it would leave the door open.
 */
final class ForeignFlags implements picocli.CommandLine.IModelTransformer {
  private record Flag(boolean takesValue, String refusal, List<String> names) {}

  private static final List<Flag> FLAGS =
      List.of(
          ignored(true, "-f", "--slab-growth-factor"),
          ignored(true, "-n", "--slab-min-size"),
          ignored(true, "-R", "--max-reqs-per-event"),
          ignored(true, "-e", "--memory-file"),
          ignored(true, "-N", "--napi-ids"),
          ignored(false, "-k", "--lock-memory"),
          ignored(false, "-L", "--enable-largepages"),
          ignored(false, "-r", "--enable-coredumps"),
          ignored(false, "-C", "--disable-cas"),
          new Flag(false, "-Y FILE gives SASL PLAIN", List.of("-S", "--enable-sasl")));

  @Override
  public CommandSpec transform(CommandSpec command) {
    for (Flag flag : FLAGS) {
      command.addOption(
          OptionSpec.builder(flag.names().toArray(String[]::new))
              .type(flag.takesValue() ? String.class : boolean.class)
              .hidden(true)
              .build());
    }
    return command;
  }

  /** Returns the ignored flags that were given, or throws for a refused one. */
  static List<String> check(ParseResult parsed) {
    List<Flag> given =
        FLAGS.stream().filter(flag -> parsed.hasMatchedOption(flag.names().getFirst())).toList();
    for (Flag flag : given) {
      Require.that(
          flag.refusal().isEmpty(),
          "memcached's " + flag.names().getFirst() + " is not supported: " + flag.refusal());
    }
    return given.stream().map(flag -> flag.names().getFirst()).toList();
  }

  private static Flag ignored(boolean takesValue, String... names) {
    return new Flag(takesValue, "", List.of(names));
  }
}

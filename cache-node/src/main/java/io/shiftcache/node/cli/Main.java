package io.shiftcache.node.cli;

import io.shiftcache.node.protocol.config.ProtocolConfig;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.time.Duration;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** The {@code shiftcache} command. */
@Command(
    name = "shiftcache",
    description = "A memcached-compatible cache that runs as one elastic cluster.",
    mixinStandardHelpOptions = true,
    versionProvider = Main.Version.class,
    scope = ScopeType.INHERIT,
    sortOptions = false,
    abbreviateSynopsis = true,
    usageHelpWidth = 100,
    subcommands = {
      NodeCommand.class,
      ClusterCommand.class,
      StatusCommand.class,
      ScaleCommand.class,
      RestartCommand.class,
      HotKeysCommand.class,
      KeysCommand.class,
      ImportCommand.class,
      PrepareCommand.class
    })
public final class Main {
  private static final int FAILURE = 1;
  private static final int USAGE = 2;

  private Main() {}

  public static void main(String[] arguments) {
    System.exit(commandLine().execute(arguments.length == 0 ? new String[] {"-h"} : arguments));
  }

  static CommandLine commandLine() {
    CommandSpec bench = CommandSpec.create();
    // The launcher runs it, from a jar of its own. It is named here for the sake of the help.
    bench.usageMessage().description("Generate load against any memcached server.");
    CommandLine root = new CommandLine(new Main()).addSubcommand("bench", bench);
    return configure(root)
        .setParameterExceptionHandler((e, _) -> fail(root, describe(e), USAGE))
        .setExecutionExceptionHandler(
            (e, command, _) ->
                switch (e) {
                  case NoSuchFileException _ ->
                      fail(command, "no such file: " + e.getMessage(), FAILURE);
                  case AccessDeniedException _ ->
                      fail(command, "permission denied: " + e.getMessage(), FAILURE);
                  case IOException _, IllegalStateException _ ->
                      fail(command, String.valueOf(e.getMessage()), FAILURE);
                  case IllegalArgumentException _ ->
                      fail(command, String.valueOf(e.getMessage()), USAGE);
                  default -> throw e;
                });
  }

  /** As for memcached, the last of a repeated flag counts, and {@code @} is a plain character. */
  static CommandLine configure(CommandLine parser) {
    return parser
        .registerConverter(Duration.class, Units::duration)
        .setOverwrittenOptionsAllowed(true)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setExpandAtFiles(false);
  }

  private static String describe(ParameterException e) {
    if (e instanceof UnmatchedArgumentException unmatched && !unmatched.getUnmatched().isEmpty()) {
      String word = unmatched.getUnmatched().getFirst();
      return (word.startsWith("-") ? "unknown flag " : "unexpected argument ") + word;
    }
    return String.valueOf(e.getMessage());
  }

  private static int fail(CommandLine command, String message, int status) {
    command.getErr().println("shiftcache: " + message.replaceAll("\\p{Cntrl}", " "));
    return status;
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      String own = Main.class.getPackage().getImplementationVersion();
      return new String[] {
        "shiftcache " + own + " (memcached protocol " + ProtocolConfig.MEMCACHED_VERSION + ")"
      };
    }
  }
}

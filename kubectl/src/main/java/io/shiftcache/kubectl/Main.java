package io.shiftcache.kubectl;

import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.time.Duration;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ScopeType;

/** {@code kubectl shiftcache}. */
@Command(
    name = "kubectl shiftcache",
    description = "Look into a Shiftcache cache, through the API server.",
    footer = "%nThe other flags of 'kubectl options' that choose a cluster or a user work too.",
    mixinStandardHelpOptions = true,
    versionProvider = Main.Version.class,
    scope = ScopeType.INHERIT,
    sortOptions = false,
    abbreviateSynopsis = true,
    usageHelpWidth = 100,
    subcommands = {Status.class, Why.class, HotKeys.class, Keys.class, Locate.class, Restart.class})
public final class Main {
  private static final int FAILURE = 1;
  private static final int USAGE = 2;

  /** As shells report it when the reader has had enough, as {@code head} does. */
  private static final int BROKEN_PIPE = 141;

  private Main() {}

  public static void main(String[] arguments) {
    // A tunnel that outlived this process would leave a way into the cache open.
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(
                () -> ProcessHandle.current().descendants().forEach(ProcessHandle::destroy)));
    System.exit(commandLine().execute(arguments.length == 0 ? new String[] {"-h"} : arguments));
  }

  static CommandLine commandLine() {
    CommandLine root = new CommandLine(new Main());
    KubectlFlags.addTo(root.getCommandSpec());
    return root.registerConverter(Duration.class, Times::parse)
        .setOverwrittenOptionsAllowed(true)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setExpandAtFiles(false)
        .setParameterExceptionHandler((e, _) -> fail(root, e, USAGE))
        .setExecutionExceptionHandler(
            (e, _, _) ->
                switch (e) {
                  case NoSuchFileException _ ->
                      fail(root, new IOException("no such file: " + e.getMessage()), FAILURE);
                  case IOException _ when "Broken pipe".equals(e.getMessage()) -> BROKEN_PIPE;
                  case IOException _ -> fail(root, e, FAILURE);
                  case IllegalArgumentException _ -> fail(root, e, USAGE);
                  default -> throw e;
                });
  }

  private static int fail(CommandLine root, Exception e, int status) {
    root.getErr().println(Terminal.printable("error: " + e.getMessage()));
    return status;
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {
        "kubectl-shiftcache " + Main.class.getPackage().getImplementationVersion()
      };
    }
  }
}

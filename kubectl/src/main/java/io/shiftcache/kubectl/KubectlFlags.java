package io.shiftcache.kubectl;

import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;

/**
 * The flags that are kubectl's own, and are passed on to it unread.
 *
 * @param given each as {@code --name=value}
 */
record KubectlFlags(List<String> given) {
  private static final List<String> SWITCHES =
      List.of(
          "--disable-compression",
          "--insecure-skip-tls-verify",
          "--match-server-version",
          "--warnings-as-errors");

  private static final List<String> RARER =
      List.of(
          "--as",
          "--as-group",
          "--as-uid",
          "--as-user-extra",
          "--cache-dir",
          "--certificate-authority",
          "--client-certificate",
          "--client-key",
          "--cluster",
          "--kuberc",
          "--password",
          "--request-timeout",
          "--tls-server-name",
          "--token",
          "--user",
          "--username");

  private static final List<String> CHOICES_OF_CLUSTER =
      List.of("--kubeconfig", "--context", "--cluster", "--server");

  /** Adds them to the root command, so that they may stand before or after a subcommand. */
  static void addTo(CommandSpec root) {
    List<OptionSpec.Builder> options =
        new ArrayList<>(
            List.of(
                text("-n", "--namespace").paramLabel("NAME").description("As for kubectl."),
                text("--context").paramLabel("NAME").description("As for kubectl."),
                text("--kubeconfig").paramLabel("FILE").description("As for kubectl."),
                text("-s", "--server").hidden(true)));
    RARER.forEach(name -> options.add(text(name).hidden(true)));
    SWITCHES.forEach(
        name -> options.add(OptionSpec.builder(name).type(boolean.class).hidden(true)));
    options.forEach(option -> root.addOption(option.scopeType(ScopeType.INHERIT).build()));
  }

  static KubectlFlags of(ParseResult root) {
    List<String> given = new ArrayList<>();
    for (ParseResult level = root; level != null; level = level.subcommand()) {
      for (OptionSpec option : level.matchedOptionsSet()) {
        if (option.scopeType() == ScopeType.INHERIT && !option.usageHelp()) {
          option.stringValues().forEach(value -> given.add(option.longestName() + "=" + value));
        }
      }
    }
    return new KubectlFlags(given);
  }

  /** How a command that the user is told to run begins. It shows no credential. */
  String suggestion(String namespace) {
    StringBuilder command = new StringBuilder("kubectl");
    given.stream()
        .filter(flag -> CHOICES_OF_CLUSTER.contains(flag.substring(0, flag.indexOf('='))))
        .map(flag -> flag.matches("[\\w=:/.@-]+") ? flag : "'" + flag.replace("'", "'\\''") + "'")
        .forEach(flag -> command.append(' ').append(flag));
    return command + " -n " + namespace;
  }

  private static OptionSpec.Builder text(String... names) {
    return OptionSpec.builder(names).type(String.class);
  }
}

package io.shiftcache.kubectl;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

class CommandLineTest {
  @Test
  void kubectlsFlagsArePassedOnFromEitherSideOfTheCommand() {
    KubectlFlags flags =
        flags(
            "--context prod status -nshop --as-group a --as-group=b -o json sessions"
                + " --insecure-skip-tls-verify=false --disable-compression --window 5s");

    assertThat(flags.given())
        .containsExactly(
            "--context=prod",
            "--namespace=shop",
            "--as-group=a",
            "--as-group=b",
            "--insecure-skip-tls-verify=false",
            "--disable-compression=true");
  }

  @Test
  void aSuggestedCommandReachesTheSameClusterAndShowsNoCredential() {
    assertThat(flags("why --token=secret --context it's;").suggestion("shop"))
        .isEqualTo("kubectl '--context=it'\\''s;' -n shop");
  }

  @Test
  void theKeyComesBeforeTheCacheAndMayLookLikeAFlag() {
    CommandLine parser = Main.commandLine();
    parser.parseArgs("locate", "--", "--server=@x", "sessions");

    Locate locate = parser.getSubcommands().get("locate").getCommand();
    assertThat(locate.key).isEqualTo("--server=@x");
    assertThat(locate.session.name).isEqualTo("sessions");
    assertThat(KubectlFlags.of(parser.getParseResult()).given()).isEmpty();
  }

  /** The kubeconfig is no file, so that not even a broken check could reach a cluster. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          status -o yaml            | --output
          status --window soon      | not a time
          status --pod-timeout 0    | at least 1s
          why -- --all              | a cache's name
          hot-keys --top 0          | from 1 to 1000
          locate                    | KEY
          locate caf\uFFFD          | \\xNN
          locate a b c\033[2J       | c [2J
          """)
  void badInputIsNamed(String line, String cause) {
    StringWriter errors = new StringWriter();

    int status =
        Main.commandLine()
            .setErr(new PrintWriter(errors))
            .execute(("--kubeconfig=/nonexistent " + line).split(" "));

    assertThat(status).isEqualTo(2);
    assertThat(errors.toString()).startsWith("error: ").contains(cause);
  }

  private static KubectlFlags flags(String line) {
    return KubectlFlags.of(Main.commandLine().parseArgs(line.split(" ")));
  }
}

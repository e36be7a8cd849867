package io.shiftcache.kubectl.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import java.lang.ProcessBuilder.Redirect;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * The user's own kubectl. Running it, and not a client library, gives each flag, kubeconfig, proxy
 * and credential plugin exactly the meaning that it has there.
 */
public final class Kubectl {
  private static final ObjectMapper JSON = new ObjectMapper();

  private final String program;
  private final List<String> flags;

  /** Every call gets these flags. */
  public Kubectl(List<String> flags) {
    // Recent releases of kubectl tell their plugins where they are.
    program = Objects.requireNonNullElse(System.getenv("KUBECTL_PATH"), "kubectl");
    this.flags = List.copyOf(flags);
  }

  /**
   * Runs a command that needs the right, and returns the object that it prints: a missing node if
   * it prints none. Its errors and its prompts to log in go straight to the user.
   */
  JsonNode call(Right right, String... arguments) throws IOException {
    List<String> words = new ArrayList<>(List.of(arguments));
    words.add("--output=json");
    Process process =
        start(command(words).redirectInput(Redirect.INHERIT).redirectError(Redirect.INHERIT));
    byte[] output = outputOf(process);
    if (process.exitValue() != 0) {
      throw isDenied(right) ? new MissingRightException(right) : new IOException("cannot " + right);
    }
    return JSON.readTree(output);
  }

  /** Whether the API server says that the user lacks it. False if it cannot be asked. */
  boolean isDenied(Right right) throws IOException {
    List<String> words = new ArrayList<>(right.question());
    words.add("--request-timeout=5s");
    Process process = start(command(words).redirectError(Redirect.DISCARD));
    process.getOutputStream().close();
    return new String(outputOf(process), UTF_8).startsWith("no");
  }

  /** Starts a command whose errors are mixed into its output. */
  Process launch(String... arguments) throws IOException {
    Process process = start(command(List.of(arguments)).redirectErrorStream(true));
    process.getOutputStream().close();
    return process;
  }

  private ProcessBuilder command(List<String> arguments) {
    List<String> words = new ArrayList<>(List.of(program));
    words.addAll(flags);
    words.addAll(arguments);
    return new ProcessBuilder(words);
  }

  private Process start(ProcessBuilder command) throws IOException {
    try {
      return command.start();
    } catch (IOException e) {
      throw new IOException("cannot run " + program + ": it must be on the PATH", e);
    }
  }

  private static byte[] outputOf(Process process) throws IOException {
    try (InputStream output = process.getInputStream()) {
      byte[] bytes = output.readAllBytes();
      process.onExit().join();
      return bytes;
    }
  }
}

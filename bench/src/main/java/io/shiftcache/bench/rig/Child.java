package io.shiftcache.bench.rig;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** A process that this one started, and that ends with it. Its output goes to a temporary file. */
public final class Child implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  private final List<String> command;
  private final Path log;
  private final Process process;
  private final Thread exitHook = new Thread(this::kill);

  public Child(List<String> command) throws IOException {
    this.command = List.copyOf(command);
    log = Files.createTempFile("shiftcache-bench-", ".log");
    try {
      process =
          new ProcessBuilder(command)
              .redirectErrorStream(true)
              .redirectOutput(log.toFile())
              .start();
    } catch (IOException e) {
      Files.delete(log);
      throw new IOException("cannot run " + command.getFirst() + ": is it installed?", e);
    }
    Runtime.getRuntime().addShutdownHook(exitHook);
  }

  /** Runs a command to its end and returns what it printed. */
  public static String run(List<String> command) throws IOException {
    return run(command, PATIENCE);
  }

  static String run(List<String> command, Duration limit) throws IOException {
    try (var child = new Child(command)) {
      if (!child.process.waitFor(limit)) {
        throw child.failure("did not end in " + limit.toSeconds() + " s");
      }
      if (child.process.exitValue() != 0) {
        throw child.failure("failed");
      }
      return child.output();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted");
    }
  }

  public long pid() {
    return process.pid();
  }

  /** Polls until {@code ready} returns true; an I/O error in it means not yet. */
  public void awaitUntil(Probe ready) throws IOException {
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    while (!ready.passes()) {
      if (!process.isAlive()) {
        throw failure("exited");
      }
      if (System.nanoTime() - deadline > 0) {
        throw failure("did not become ready");
      }
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(2));
    }
  }

  /** A question put to a process that may not be listening yet. */
  @FunctionalInterface
  public interface Probe {
    boolean ask() throws IOException;

    private boolean passes() {
      try {
        return ask();
      } catch (IOException e) {
        return false;
      }
    }
  }

  @Override
  public void close() {
    Runtime.getRuntime().removeShutdownHook(exitHook);
    kill();
  }

  /** The parent goes first, or it would restart its children. Nothing here is worth a drain. */
  private void kill() {
    List<ProcessHandle> descendants = process.descendants().toList();
    process.destroyForcibly().onExit().join();
    descendants.forEach(ProcessHandle::destroyForcibly);
    log.toFile().delete();
  }

  private String output() throws IOException {
    return new String(Files.readAllBytes(log), UTF_8).strip();
  }

  private IOException failure(String what) throws IOException {
    String lastLine = output().lines().reduce("it printed nothing", (_, line) -> line);
    return new IOException("'" + String.join(" ", command) + "' " + what + ": " + lastLine);
  }
}

package io.shiftcache.kubectl.access;

import io.shiftcache.kubectl.state.Pod;
import io.shiftcache.node.admin.survey.Answers.Question;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.SequencedMap;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;

/** The way to one port of each pod. Any thread may use it. */
public final class Tunnels implements AutoCloseable {
  /** Each is a process. So many may be in use, and as many more are kept for the next question. */
  private static final int LIMIT = 12;

  private final Kubectl kubectl;
  private final int port;
  private final Duration timeout;
  private final Semaphore turns = new Semaphore(LIMIT);
  private final SequencedMap<String, Tunnel> idle = new LinkedHashMap<>();
  private @Nullable Boolean denied;

  public Tunnels(Kubectl kubectl, int port, Duration timeout) {
    this.kubectl = kubectl;
    this.port = port;
    this.timeout = timeout;
  }

  /**
   * Puts the question to an address that leads to the pod, until a dozen others have been asked.
   */
  public <T> T ask(Pod pod, Question<InetSocketAddress, T> question) throws IOException {
    if (!pod.isRunning()) {
      throw new IOException("it is not running (" + pod.trouble() + ")");
    }
    turns.acquireUninterruptibly();
    try {
      return askThrough(take(pod), pod, question);
    } catch (SocketTimeoutException e) {
      throw new IOException("it did not answer in time", e);
    } finally {
      turns.release();
    }
  }

  private <T> T askThrough(Tunnel tunnel, Pod pod, Question<InetSocketAddress, T> question)
      throws IOException {
    boolean kept = false;
    try {
      T answer = question.ask(entrance(tunnel));
      kept = keep(pod, tunnel);
      return answer;
    } finally {
      if (!kept) {
        tunnel.close();
      }
    }
  }

  private InetSocketAddress entrance(Tunnel tunnel) throws IOException {
    try {
      return tunnel.address(timeout);
    } catch (IOException e) {
      throw isDenied() ? new MissingRightException(Right.FORWARD) : e;
    }
  }

  private Tunnel take(Pod pod) throws IOException {
    Tunnel kept;
    synchronized (idle) {
      kept = idle.remove(pod.name());
    }
    return kept != null && kept.isAlive() ? kept : new Tunnel(kubectl, pod.name(), port);
  }

  private boolean keep(Pod pod, Tunnel tunnel) {
    synchronized (idle) {
      if (idle.size() == LIMIT) {
        idle.pollFirstEntry().getValue().close();
      }
      return idle.putIfAbsent(pod.name(), tunnel) == null;
    }
  }

  private synchronized boolean isDenied() throws IOException {
    if (denied == null) {
      denied = kubectl.isDenied(Right.FORWARD);
    }
    return denied;
  }

  @Override
  public void close() {
    synchronized (idle) {
      idle.values().forEach(Tunnel::close);
      idle.clear();
    }
  }
}

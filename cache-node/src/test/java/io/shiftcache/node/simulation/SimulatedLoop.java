package io.shiftcache.node.simulation;

import io.shiftcache.node.cluster.runtime.Link;
import io.shiftcache.node.cluster.runtime.Loop;
import java.util.ArrayDeque;
import java.util.Deque;

/** One thread of a simulated process. It can be held up alone, as a real one can. */
final class SimulatedLoop implements Loop {
  final Host host;
  int timersSet;
  private final Timeline time;
  private final Deque<Runnable> ready = new ArrayDeque<>();
  private final Deque<Runnable> deferred = new ArrayDeque<>();
  private long pausedUntil;
  private boolean awake;

  SimulatedLoop(Host host, Timeline time) {
    this.host = host;
    this.time = time;
  }

  void pause(long nanos) {
    pausedUntil = Math.max(pausedUntil, time.now() + nanos);
  }

  void resume() {
    pausedUntil = 0;
    time.after(0, this::run);
  }

  @Override
  public long nanoTime() {
    return host.nanoTime();
  }

  @Override
  public void execute(Runnable task) {
    ready.add(task);
    wake();
  }

  @Override
  public void schedule(long delayNanos, Runnable task) {
    timersSet++;
    time.after(host.realNanos(delayNanos), () -> execute(task));
  }

  @Override
  public void defer(Runnable task) {
    deferred.add(task);
    wake();
  }

  @Override
  public Link connect(String address, int port, Link.Listener listener) {
    return host.network.connect(this, address, listener);
  }

  private void wake() {
    if (!awake) {
      awake = true;
      time.after(time.random.nextInt(50_000), this::run);
    }
  }

  private void run() {
    if (pausedUntil > time.now()) {
      time.after(pausedUntil - time.now(), this::run);
      return;
    }
    awake = true;
    for (int left = ready.size(); left > 0 && host.isAlive(); left--) {
      ready.remove().run();
    }
    while (!deferred.isEmpty() && host.isAlive()) {
      deferred.remove().run();
    }
    awake = false;
    if (!ready.isEmpty() && host.isAlive()) {
      wake();
    }
  }
}

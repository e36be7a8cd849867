package io.shiftcache.node.cluster.runtime;

/** The steward's clock, tasks and timers for one incarnation, which all end with it. */
public final class Scheduler implements StoreClock {
  private final Loop loop;
  private final NodeClock clock;
  private boolean cancelled;

  public Scheduler(Loop loop, NodeClock clock) {
    this.loop = loop;
    this.clock = clock;
  }

  public long nanoTime() {
    return loop.nanoTime();
  }

  /** Any thread. */
  @Override
  public int now() {
    return secondAt(loop.nanoTime());
  }

  /** Any thread. */
  @Override
  public int translate(int time, int theirNow) {
    return clock.translate(time, theirNow, now());
  }

  public int secondAt(long nanos) {
    return clock.seconds(nanos);
  }

  /** Says that this node's clock is ahead of no member's by more than so many seconds. */
  public void setGreatestLead(long seconds) {
    clock.setGreatestLead(seconds);
  }

  /** Runs a task on the steward, after those that workers have already posted. Any thread. */
  public void soon(Runnable task) {
    loop.execute(unlessCancelled(task));
  }

  /** The same for a task that someone else is waiting for. Any thread. */
  public void evenIfCancelled(Runnable task) {
    loop.execute(task);
  }

  /** Even with no delay, sockets get their turn first. */
  public void after(long nanos, Runnable task) {
    loop.schedule(nanos, unlessCancelled(task));
  }

  /** Runs a task once {@link #now} has reached {@code second}. */
  public void at(int second, Runnable task) {
    after(clock.nanosUntil(second, loop.nanoTime()), task);
  }

  /** Drops every task, later ones too. */
  public void cancelAll() {
    cancelled = true;
  }

  public Runnable unlessCancelled(Runnable task) {
    return () -> {
      if (!cancelled) {
        task.run();
      }
    };
  }
}

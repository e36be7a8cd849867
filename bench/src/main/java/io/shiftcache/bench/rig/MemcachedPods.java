package io.shiftcache.bench.rig;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * memcached as a StatefulSet runs it, at its best: a pod keeps its address and is back in
 * milliseconds, clients learn of a resize at once, and their hashing moves the fewest keys.
 */
public final class MemcachedPods implements AutoCloseable {
  /** Starts a server, and returns when it answers. */
  interface Starter {
    Deployment start(int port) throws IOException;
  }

  private final Starter starter;
  private final List<Deployment> pods = new ArrayList<>();
  private volatile List<Integer> ports = List.of();

  MemcachedPods(int count, Starter starter) throws IOException {
    this.starter = starter;
    try {
      scale(count);
    } catch (IOException e) {
      close();
      throw e;
    }
  }

  /** By rendezvous hashing. Any thread may ask. */
  public int portOf(int key) {
    List<Integer> current = ports;
    Comparator<Integer> byScore =
        Comparator.comparingLong(pod -> new SplittableRandom((long) pod << 32 | key).nextLong());
    return current.get(IntStream.range(0, current.size()).boxed().max(byScore).orElseThrow());
  }

  public void restart(int ordinal) throws IOException {
    Deployment old = pods.remove(ordinal);
    old.close();
    pods.add(ordinal, starter.start(old.port()));
  }

  public void scale(int count) throws IOException {
    while (pods.size() < count) {
      pods.add(starter.start(Loopback.freePorts(1)));
    }
    ports = pods.stream().limit(count).map(Deployment::port).toList();
    while (pods.size() > count) {
      pods.removeLast().close();
    }
  }

  @Override
  public void close() {
    pods.forEach(Deployment::close);
  }
}

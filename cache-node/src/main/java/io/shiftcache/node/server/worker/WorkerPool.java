package io.shiftcache.node.server.worker;

import io.shiftcache.node.bytes.Buffers;
import io.shiftcache.node.cluster.ClusterNode;
import io.shiftcache.node.cluster.routing.Homes;
import io.shiftcache.node.protocol.ConnectionCodec;
import io.shiftcache.node.protocol.config.ProtocolConfig;
import io.shiftcache.node.protocol.query.NodeInfo;
import io.shiftcache.node.protocol.text.Lookahead;
import io.shiftcache.node.server.transport.SocketLoop;
import io.shiftcache.node.store.Prefetcher;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;

/** All the workers, and the little that they share. Any thread may use it. */
public final class WorkerPool {
  private final List<Worker> workers = new ArrayList<>();
  private final ProtocolConfig protocol;
  private final Buffers buffers;
  private final NodeInfo info;
  private final Homes homes;
  private final LoginLimiter logins = new LoginLimiter();
  private final OpenSockets openSockets;
  private final AtomicLong shed = new AtomicLong();
  private final AtomicInteger dealt = new AtomicInteger();

  public WorkerPool(
      List<SocketLoop> loops,
      ClusterNode cluster,
      ProtocolConfig protocol,
      Buffers buffers,
      NodeInfo info) {
    this.protocol = protocol;
    this.buffers = buffers;
    this.info = info;
    openSockets = new OpenSockets(info.watchers());
    homes = cluster.homes();
    for (SocketLoop loop : loops) {
      BufferPressure pressure = new BufferPressure(buffers, loops.size());
      var prefetch = new LocalKeyPrefetch(new Prefetcher(info.store()), cluster::holdsSlot);
      Lookahead lookahead = new Lookahead(Prefetcher.CAPACITY, prefetch);
      int index = workers.size();
      workers.add(
          new Worker(
              this,
              loop,
              cluster.router(index),
              () -> cluster.maintain(index),
              pressure,
              lookahead));
    }
  }

  public List<Worker> workers() {
    return workers;
  }

  public long sum(ToLongFunction<Worker> figure) {
    return workers.stream().mapToLong(figure).sum();
  }

  public OpenSockets openSockets() {
    return openSockets;
  }

  public Buffers buffers() {
    return buffers;
  }

  /** How often a stalled client lost its value or its connection, to free buffers. */
  public long shedCount() {
    return shed.get();
  }

  /** Runs a task on every worker's own thread, and does not wait. */
  public void onEach(Consumer<Worker> task) {
    workers.forEach(worker -> worker.loop().execute(() -> task.accept(worker)));
  }

  /** New connections are dealt out in turn. The load monitor corrects what that gets wrong. */
  public Worker next() {
    return workers.get(Math.floorMod(dealt.getAndIncrement(), workers.size()));
  }

  Worker homeOf(int partition) {
    return workers.get(homes.of(partition));
  }

  boolean asksForLogins() {
    return protocol.passwords() != null;
  }

  LoginLimiter logins() {
    return logins;
  }

  ConnectionCodec newCodec(long id, Origin origin, Executor connection) {
    return new ConnectionCodec(id, origin.protocol(), buffers, info, connection);
  }

  void relieveBuffers() {
    onEach(Worker::relieveBuffers);
  }

  void countShed(int count) {
    shed.addAndGet(count);
  }
}

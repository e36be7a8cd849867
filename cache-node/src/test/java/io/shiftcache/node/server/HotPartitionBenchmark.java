package io.shiftcache.node.server;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.shiftcache.node.bytes.Buffers;
import io.shiftcache.node.bytes.Output;
import io.shiftcache.node.cluster.ClusterNode;
import io.shiftcache.node.cluster.NodeConfig;
import io.shiftcache.node.cluster.hot.HotCacheMode;
import io.shiftcache.node.cluster.routing.Pipeline;
import io.shiftcache.node.cluster.routing.Router;
import io.shiftcache.node.cluster.runtime.Loop;
import io.shiftcache.node.cluster.runtime.NodeClock;
import io.shiftcache.node.command.Command;
import io.shiftcache.node.command.Op;
import io.shiftcache.node.command.Reply;
import io.shiftcache.node.command.Status;
import io.shiftcache.node.server.transport.SocketLoop;
import io.shiftcache.node.server.transport.Transport;
import io.shiftcache.node.store.Store;
import io.shiftcache.node.store.StoreConfig;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Threads;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.openjdk.jmh.infra.IterationParams;
import org.openjdk.jmh.infra.ThreadParams;
import org.openjdk.jmh.runner.IterationType;

/**
 * {@code make microbench}: every worker reads one 100-byte item, through its partition's latch or
 * from a copy. JMH's threads stand in for the workers, and there are no sockets.
 */
@State(Scope.Benchmark)
@Fork(1)
@Threads(Threads.MAX)
@Warmup(iterations = 4, time = 1)
@Measurement(iterations = 5, time = 1)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
public class HotPartitionBenchmark {
  private static final int BATCH = 16;
  private static final byte[] KEY = "the hot key".getBytes(US_ASCII);
  private static final byte[] VALUE = new byte[100];

  @Param({"false", "true"})
  public boolean copies;

  private ClusterNode node;
  private long copyHitsBefore;

  @Setup
  public void start(BenchmarkParams run) {
    Store store = new Store(new StoreConfig(16 << 20, 1, 1 << 20, true, 1));
    Buffers buffers = Buffers.of(Buffers.HEAP_BYTES, store.blobs());
    Loop steward = new SocketLoop("steward", Transport.plain(buffers.heap()));
    List<Loop> workers =
        IntStream.range(0, run.getThreads())
            .<Loop>mapToObj(_ -> new SocketLoop("worker", Transport.plain(buffers.heap())))
            .toList();
    NodeConfig config =
        new NodeConfig(
            "node",
            "",
            List.of(new byte[16]),
            Duration.ofMillis(80),
            HotCacheMode.OFF,
            NodeClock.Start.read(System::currentTimeMillis, System::nanoTime),
            1,
            0);
    node = new ClusterNode(config, store, buffers, steward, workers);
    node.start();
  }

  /** The warm-up makes the key hot, and then this does what the load monitor would. */
  @Setup(Level.Iteration)
  public void replicate() {
    if (copies) {
      node.hotItems().burst(0).join();
    }
    copyHitsBefore = node.stats().hotCopyHits();
  }

  @TearDown(Level.Iteration)
  public void checkWhatWasMeasured(IterationParams iteration) {
    boolean readCopies = node.stats().hotCopyHits() > copyHitsBefore;
    if (iteration.getType() == IterationType.MEASUREMENT && readCopies != copies) {
      throw new IllegalStateException("copies were " + (readCopies ? "read" : "not read"));
    }
  }

  @Benchmark
  @OperationsPerInvocation(BATCH)
  public void read(Reader reader) {
    reader.router.beginBatch();
    for (int i = 0; i < BATCH; i++) {
      reader.submit(Op.GET);
    }
  }

  /** One worker with one connection. */
  @State(Scope.Thread)
  public static class Reader implements Pipeline.Listener {
    private final Output output = new Output(64 << 10, _ -> {});
    private final Command command = new Command();
    private Router router;
    private Pipeline pipeline;

    @Setup
    public void connect(HotPartitionBenchmark benchmark, ThreadParams thread) {
      router = benchmark.node.router(thread.getThreadIndex());
      pipeline = new Pipeline(router, this);
      router.beginBatch();
      submit(Op.SET);
    }

    @Override
    public void reply(Command answered, Reply reply) {
      if (reply.status != Status.OK || (answered.op == Op.GET && reply.valueLength() == 0)) {
        throw new IllegalStateException("no value: " + reply.status);
      }
      reply.writeValue(output);
    }

    @Override
    public void repliesReady() {
      throw new IllegalStateException("a lone node answers in place");
    }

    private void submit(Op op) {
      command.reset(op);
      command.setKey(KEY, 0, KEY.length);
      if (op == Op.SET) {
        command.setValue(VALUE, 0, VALUE.length);
      }
      pipeline.submit(command);
    }
  }
}

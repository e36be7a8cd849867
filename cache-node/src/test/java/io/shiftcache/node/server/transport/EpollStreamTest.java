package io.shiftcache.node.server.transport;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.netty.channel.epoll.Epoll;
import io.netty.channel.unix.DomainSocketAddress;
import io.netty.channel.unix.Socket;
import io.shiftcache.node.bytes.Budget;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@EnabledOnOs(OS.LINUX)
class EpollStreamTest {
  private static final int SENT = 50_000;

  @Test
  void aStreamWithMuchToReadYieldsAndThenReadsOn(@TempDir Path folder) throws IOException {
    Epoll.ensureAvailability();
    // Reads are short while memory is tight, so what fits in a socket takes many of them.
    Budget tight = new Budget(1);
    tight.charge(1);
    SocketLoop loop = new SocketLoop("test", Transport.plain(tight));
    Path path = folder.resolve("socket");
    Reader reader = new Reader();
    try (ServerSocketChannel server = ServerSocketChannel.open(StandardProtocolFamily.UNIX)) {
      server.bind(UnixDomainSocketAddress.of(path));
      Socket socket = Socket.newSocketDomain();
      socket.connect(new DomainSocketAddress(path.toFile()));
      try (SocketChannel sender = server.accept()) {
        sender.write(ByteBuffer.allocate(SENT));

        loop.execute(() -> new EpollStream(socket, loop, tight).start(reader));

        await().until(() -> reader.received.get() == SENT);
      }
    } finally {
      loop.events.shutdownGracefully(0, 1, SECONDS).syncUninterruptibly();
    }

    assertThat(reader.yieldedAt).isNotEmpty().allMatch(bytes -> bytes < SENT);
  }

  private static final class Reader implements ByteStream.StreamListener {
    final AtomicInteger received = new AtomicInteger();
    final List<Integer> yieldedAt = new CopyOnWriteArrayList<>();

    @Override
    public void received(byte[] bytes, int offset, int length) {
      received.addAndGet(length);
    }

    @Override
    public void yielded() {
      yieldedAt.add(received.get());
    }

    @Override
    public void sent() {}

    @Override
    public void inputEnded() {}

    @Override
    public void closed() {}
  }
}

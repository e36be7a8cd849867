package io.shiftcache.node.server.transport;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.channel.Channel;
import io.netty.channel.IoEvent;
import io.netty.channel.IoRegistration;
import io.netty.channel.epoll.EpollIoEvent;
import io.netty.channel.epoll.EpollIoHandle;
import io.netty.channel.epoll.EpollIoOps;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.unix.Buffer;
import io.netty.channel.unix.FileDescriptor;
import io.netty.channel.unix.Socket;
import io.shiftcache.node.bytes.Budget;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/**
 * What {@link EpollStream} and {@link SocketLoop} assume of classes that Netty keeps for its own
 * use. It may change them in any release, in ways that still compile.
 */
@EnabledOnOs(OS.LINUX)
@Timeout(30)
class NettyInternalsTest {
  private static final int SOL_SOCKET = 1;
  private static final int SO_RCVLOWAT = 18;

  private final Transport transport = Transport.plain(new Budget(1 << 20));
  private final SocketLoop loop = new SocketLoop("first", transport);
  private final SocketLoop other = new SocketLoop("second", transport);
  private final ByteBuffer buffer = ByteBuffer.allocateDirect(64 << 10);
  private final long address = Buffer.memoryAddress(buffer);
  private final BlockingQueue<Integer> events = new LinkedBlockingQueue<>();
  private Channel channel;
  private Socket socket;
  private java.net.Socket peer;

  /** The socket is taken from its channel, as {@link Transport#connected} does. */
  @BeforeEach
  void connect() throws IOException {
    try (var listener = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      channel = Sockets.newStream();
      loop.events.register(channel).syncUninterruptibly();
      channel.connect(listener.getLocalSocketAddress()).syncUninterruptibly();
      peer = listener.accept();
    }
    channel.deregister().syncUninterruptibly();
    socket = (Socket) ((EpollSocketChannel) channel).fd();
  }

  @AfterEach
  void close() throws IOException {
    peer.close();
    for (SocketLoop each : List.of(loop, other)) {
      each.events.shutdownGracefully(0, 0, SECONDS).syncUninterruptibly();
    }
    socket.close();
  }

  @Test
  void aPlainConnectionGetsTheFastPath() {
    assertThat(Sockets.kind()).isEqualTo("epoll");
    assertThat(transport.accepted(channel, loop)).isInstanceOf(EpollStream.class);
  }

  @Test
  void anAddressIsThatOfTheBuffersStartWhateverItsPosition() {
    assertThat(Buffer.memoryAddress(buffer.position(7))).isEqualTo(address);
  }

  @Test
  void aReadGivesZeroForNothingYetAndMinusOneAtTheEnd() throws IOException {
    assertThat(socket.recvAddress(address, 0, 10)).isZero();

    peer.getOutputStream().write("abc".getBytes(US_ASCII));
    peer.shutdownOutput();

    assertThat(receive(2)).isEqualTo(2);
    assertThat(US_ASCII.decode(buffer.slice(0, 2)).toString()).isEqualTo("ab");
    assertThat(receive(10)).isEqualTo(1);
    assertThat(receive(10)).isEqualTo(-1);
  }

  @Test
  void writesTakeAPositionAndALimitOrAnArrayOfIovecs() throws IOException {
    buffer.put("abcdefgh".getBytes(US_ASCII));
    IoVectors vectors = new IoVectors();
    vectors.add(address + 6, 2);
    vectors.add(address, 1);

    assertThat(socket.sendAddress(address, 2, 5)).isEqualTo(3);
    assertThat(socket.writevAddresses(vectors.address(), vectors.count())).isEqualTo(3);
    socket.shutdown(false, true);

    assertThat(peer.getInputStream().readAllBytes()).asString(US_ASCII).isEqualTo("cdegha");
  }

  @Test
  void aWriteToAFullSocketGivesZero() throws IOException {
    IoVectors vectors = new IoVectors();
    vectors.add(address, buffer.capacity());
    int sent;
    long gathered;
    do {
      sent = socket.sendAddress(address, 0, buffer.capacity());
      gathered = socket.writevAddresses(vectors.address(), vectors.count());
    } while (sent > 0 || gathered > 0);

    assertThat(sent).isZero();
    assertThat(gathered).isZero();
  }

  @Test
  void anOptionIsSetByLinuxsOwnNumbers() throws IOException {
    socket.setIntOpt(SOL_SOCKET, SO_RCVLOWAT, 1000);

    assertThat(socket.getIntOpt(SOL_SOCKET, SO_RCVLOWAT)).isEqualTo(1000);
  }

  @Test
  void unreadBytesAreReportedAgainAndAgain() throws Exception {
    watch(loop, EpollIoOps.EPOLLIN);
    peer.getOutputStream().write(1);

    for (int i = 0; i < 3; i++) {
      assertThat(events.take()).isEqualTo(EpollIoOps.EPOLLIN.value());
    }
  }

  @Test
  void aResetIsReportedWhileNeitherReadingNorWriting() throws Exception {
    watch(loop, EpollIoOps.EPOLLERR);
    peer.setSoLinger(true, 0);
    peer.close();

    assertThat(events.take() & EpollIoOps.EPOLLERR.value()).isNotZero();
  }

  @Test
  void aCancelledSocketStaysOpenForAnotherLoop() throws Exception {
    IoRegistration first = watch(loop, EpollIoOps.EPOLLIN);
    CompletableFuture.runAsync(first::cancel, loop::execute).join();
    watch(other, EpollIoOps.EPOLLOUT);

    assertThat(events.take()).isEqualTo(EpollIoOps.EPOLLOUT.value());
    assertThat(socket.sendAddress(address, 0, 1)).isEqualTo(1);
  }

  @Test
  void deferredWorkRunsBeforeTheLoopSleeps() throws Exception {
    var done = new CompletableFuture<Boolean>();
    other.execute(() -> deferTimes(20, () -> done.complete(true)));

    assertThat(done.get()).isTrue();
  }

  private void deferTimes(int times, Runnable last) {
    other.defer(times == 0 ? last : () -> deferTimes(times - 1, last));
  }

  private int receive(int limit) throws IOException {
    int count;
    do {
      count = socket.recvAddress(address, 0, limit);
    } while (count == 0 && !Thread.currentThread().isInterrupted());
    return count;
  }

  private IoRegistration watch(SocketLoop on, EpollIoOps interest) {
    return CompletableFuture.supplyAsync(
            () -> {
              IoRegistration registration =
                  requireNonNull(
                      on.events.register(new Recorder()).getNow(), "not registered at once");
              registration.submit(interest);
              return registration;
            },
            on::execute)
        .join();
  }

  private final class Recorder implements EpollIoHandle {
    @Override
    public FileDescriptor fd() {
      return socket;
    }

    @Override
    public void handle(IoRegistration registration, IoEvent event) {
      events.add(((EpollIoEvent) event).ops().value());
    }

    @Override
    public void close() {}
  }
}

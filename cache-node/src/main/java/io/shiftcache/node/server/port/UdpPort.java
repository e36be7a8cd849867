package io.shiftcache.node.server.port;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.FixedRecvByteBufAllocator;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.DatagramPacket;
import io.shiftcache.node.bytes.Blob;
import io.shiftcache.node.protocol.Datagrams;
import io.shiftcache.node.protocol.config.ProtocolConfig;
import io.shiftcache.node.server.transport.BindAddress;
import io.shiftcache.node.server.transport.ByteStream;
import io.shiftcache.node.server.transport.SocketLoop;
import io.shiftcache.node.server.transport.Sockets;
import io.shiftcache.node.server.worker.Origin;
import io.shiftcache.node.server.worker.Worker;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * memcached over UDP. Each datagram is served as a connection that sends it and then half-closes,
 * so UDP shares all of TCP's code. Under overload requests are dropped, which its clients expect.
 */
public final class UdpPort extends SimpleChannelInboundHandler<DatagramPacket> {
  private static final int MAX_EXCHANGES = 1024;
  private static final int MAX_REPLY_BYTES = 2 << 20;
  private static final byte[] TOO_LARGE =
      "SERVER_ERROR reply too large for UDP\r\n".getBytes(US_ASCII);

  private final Channel channel;
  private final InetSocketAddress local;
  private final ProtocolConfig protocol;
  private final Worker worker;
  private int exchanges;

  public UdpPort(BindAddress address, ProtocolConfig protocol, Worker worker) throws IOException {
    channel = Sockets.newDatagram(address);
    local = address.socket();
    this.protocol = protocol;
    this.worker = worker;
    channel
        .config()
        .setAutoRead(false)
        .setOption(
            ChannelOption.RECVBUF_ALLOCATOR,
            new FixedRecvByteBufAllocator(SocketLoop.RECEIVE_BYTES));
    channel.pipeline().addLast(this);
    Sockets.bind(channel, worker.loop(), address, "UDP");
  }

  public void start() {
    channel.config().setAutoRead(true);
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, DatagramPacket packet) {
    byte[] request = ByteBufUtil.getBytes(packet.content());
    if (exchanges < MAX_EXCHANGES && Datagrams.isRequest(request, 0, request.length)) {
      exchanges++;
      Origin origin = new Origin(Origin.Medium.UDP, packet.sender(), local, false, protocol);
      worker.serve(new Exchange(packet.sender(), request), origin, () -> exchanges--);
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    LoggerFactory.getLogger(UdpPort.class).debug("UDP: {}", cause.toString());
  }

  /** One request and its reply, which is sent whole because each datagram holds their count. */
  private final class Exchange implements ByteStream {
    private final InetSocketAddress sender;
    private final int requestId;
    private final ByteArrayOutputStream reply = new ByteArrayOutputStream(0);
    private byte @Nullable [] request;
    private @Nullable StreamListener listener;
    private boolean closed;

    Exchange(InetSocketAddress sender, byte[] request) {
      this.sender = sender;
      this.request = request;
      requestId = Datagrams.requestId(request, 0);
    }

    @Override
    public void start(StreamListener target) {
      listener = target;
      byte[] bytes = requireNonNull(request);
      request = null;
      worker
          .loop()
          .defer(
              () -> {
                target.received(
                    bytes, Datagrams.HEADER_BYTES, bytes.length - Datagrams.HEADER_BYTES);
                target.inputEnded();
              });
    }

    @Override
    public void write(ByteBuffer bytes) {
      byte[] part = new byte[bytes.remaining()];
      bytes.get(part);
      if (closed) {
        return;
      }
      if (reply.size() + part.length <= MAX_REPLY_BYTES
          && worker.budget().tryReserve(part.length)) {
        reply.writeBytes(part);
      } else {
        finish(TOO_LARGE);
      }
    }

    @Override
    public void endOutput() {
      close();
    }

    @Override
    public void close() {
      if (!closed) {
        finish(reply.toByteArray());
      }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A lost datagram is not an error.
    private void finish(byte[] answer) {
      closed = true;
      worker.budget().release(reply.size());
      if (channel.isWritable()) {
        for (byte[] datagram : Datagrams.split(requestId, ByteBuffer.wrap(answer))) {
          channel.write(new DatagramPacket(Unpooled.wrappedBuffer(datagram), sender));
        }
        channel.flush();
      }
      worker.loop().defer(requireNonNull(listener)::closed);
    }

    @Override
    public void queue(ByteBuffer bytes, Blob blob, int from, int to) {
      write(bytes);
      for (int at = from; at < to && !closed; at += blob.contiguous(at)) {
        write(blob.view(at).limit(Math.min(to - at, blob.contiguous(at))));
      }
    }

    @Override
    public boolean isBlocked() {
      return false;
    }

    @Override
    public long bufferedBytes() {
      return 0;
    }

    @Override
    public boolean holdsBlobs() {
      return false;
    }

    @Override
    public void readEnabled(boolean on) {}

    @Override
    public boolean canMove() {
      return false;
    }

    @Override
    public void moveTo(SocketLoop target, Runnable arrived) {
      throw new IllegalStateException("a UDP exchange stays with its socket");
    }
  }
}

package io.shiftcache.node.admin;

import static java.time.format.DateTimeFormatter.RFC_1123_DATE_TIME;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.SocketChannel;
import io.netty.handler.codec.TooLongFrameException;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.handler.codec.http.HttpResponseEncoder;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.codec.http.TooLongHttpHeaderException;
import io.netty.util.AsciiString;
import io.shiftcache.placement.AdminSignature;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Serves one connection's requests, one after the other. Nothing more is read or decoded until the
 * socket has taken the reply, so a client that pipelines, or never reads, costs one reply at most.
 */
@SuppressWarnings(
    "FutureReturnValueIgnored") // A socket that fails is closed, and frees its permit.
final class HttpConnection extends SimpleChannelInboundHandler<HttpObject> {
  private static final int MAX_HEADER_BYTES = 16 << 10;

  /** A decoded header takes some hundred bytes of heap, however short it is. */
  private static final int MAX_HEADERS = 100;

  private static final Logger LOG = LoggerFactory.getLogger(HttpConnection.class);

  private enum RequestPhase {
    IDLE,
    READING,
    /** For room for the body, for the handler, or for the client to take the reply. */
    WAITING,
    /** Input is dropped: closing with some unread would reset, and could lose the last reply. */
    ENDED
  }

  /** A request whose body is still growing. */
  private record Arriving(
      String method, URI target, @Nullable String signature, ByteBuf body, boolean isLast) {}

  private final SocketChannel channel;
  private final ConnectionLimiter.Permit permit;
  private final int maxBodyBytes;
  private final Function<Request, CompletableFuture<Response>> handler;
  private RequestPhase phase = RequestPhase.IDLE;
  private @Nullable Arriving arriving;

  HttpConnection(
      SocketChannel channel,
      ConnectionLimiter.Permit permit,
      int maxBodyBytes,
      Function<Request, CompletableFuture<Response>> handler) {
    this.channel = channel;
    this.permit = permit;
    this.maxBodyBytes = maxBodyBytes;
    this.handler = handler;
  }

  void start() {
    channel.pipeline().addLast(new Decoder(), new HttpResponseEncoder(), this);
    channel.read();
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, HttpObject part) {
    if (phase == RequestPhase.READING && part instanceof HttpRequest head) {
      begin(head);
    }
    if (phase == RequestPhase.READING && part instanceof HttpContent content) {
      receive(ByteBufUtil.getBytes(content.content()), content instanceof LastHttpContent);
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    if (!(cause instanceof IOException)) {
      LOG.warn("An admin connection failed", cause);
    }
    permit.hangUp();
  }

  private static Response responseTo(Throwable failure) {
    if (Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
        .anyMatch(TimeoutException.class::isInstance)) {
      LOG.warn("An admin request timed out; the node may be short of CPU");
      return Response.text(500, "the node did not answer in time\n");
    }
    LOG.warn("An admin request failed", failure);
    return Response.text(500, "internal error\n");
  }

  private void begin(HttpRequest head) {
    HttpVersion version = head.protocolVersion();
    if (head.decoderResult().cause() instanceof TooLongFrameException) {
      refuse(431, "the headers are too long\n");
    } else if (head.decoderResult().isFailure()
        || !(version.equals(HttpVersion.HTTP_1_1) || version.equals(HttpVersion.HTTP_1_0))) {
      refuse(400, "not a well-formed HTTP/1 request\n");
    } else if (head.headers().contains(HttpHeaderNames.TRANSFER_ENCODING)) {
      refuse(411, "a body needs a Content-Length\n");
    } else if (HttpUtil.getContentLength(head, 0L) > maxBodyBytes) {
      refuse(413, "the body is too large\n");
    } else {
      try {
        expectBody(head, new URI(head.uri()));
      } catch (URISyntaxException e) {
        refuse(400, "the path is malformed\n");
      }
    }
  }

  /** The body takes room as it arrives, so that merely announcing one displaces nobody. */
  private void expectBody(HttpRequest head, URI target) {
    arriving =
        new Arriving(
            head.method().name(),
            target,
            head.headers().get(AdminSignature.HEADER),
            Unpooled.buffer(0, HttpUtil.getContentLength(head, 0)),
            head.protocolVersion().equals(HttpVersion.HTTP_1_0) || !HttpUtil.isKeepAlive(head));
    if (HttpUtil.is100ContinueExpected(head)) {
      channel.writeAndFlush(
          new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.CONTINUE));
    }
  }

  private void receive(byte[] bytes, boolean endsBody) {
    Runnable retry =
        () -> {
          receive(bytes, endsBody);
          resume();
        };
    boolean hasRoom = permit.hold(bytes.length, retry);
    phase = hasRoom && !endsBody ? RequestPhase.READING : RequestPhase.WAITING;
    if (hasRoom) {
      Arriving request = Objects.requireNonNull(arriving);
      request.body().writeBytes(bytes);
      if (endsBody) {
        arriving = null;
        answer(request);
      }
    }
  }

  private void answer(Arriving whole) {
    // The buffer has grown to its limit, so its array is exactly the body.
    Request request =
        new Request(whole.method(), whole.target(), whole.signature(), whole.body().array());
    permit.requestArrived();
    handler
        .apply(request)
        .exceptionally(HttpConnection::responseTo)
        .thenAcceptAsync(
            response -> {
              permit.answered();
              send(response, !whole.method().equals("HEAD"), whole.isLast());
            },
            channel.eventLoop());
  }

  private void refuse(int status, String reason) {
    phase = RequestPhase.WAITING;
    send(Response.text(status, reason), true, true);
  }

  private void send(Response response, boolean withBody, boolean isLast) {
    FullHttpResponse reply =
        new DefaultFullHttpResponse(
            HttpVersion.HTTP_1_1,
            HttpResponseStatus.valueOf(response.status()),
            withBody ? Unpooled.wrappedBuffer(response.body()) : Unpooled.EMPTY_BUFFER);
    // The operator holds this against the times at which the pod's containers ended.
    reply.headers().set("Date", RFC_1123_DATE_TIME.format(OffsetDateTime.now(ZoneOffset.UTC)));
    reply.headers().set("Content-Type", response.contentType());
    reply.headers().setInt("Content-Length", response.body().length);
    response.headers().forEach(reply.headers()::set);
    if (isLast) {
      reply.headers().set("Connection", "close");
    }
    // In a task of its own, since a refusal is sent from inside the decoder.
    channel
        .writeAndFlush(reply)
        .addListener(write -> channel.eventLoop().execute(() -> sent(write.isSuccess(), isLast)));
  }

  private void sent(boolean isSuccess, boolean isLast) {
    if (!isSuccess) {
      permit.hangUp();
      return;
    }
    if (isLast) {
      channel.shutdownOutput();
    }
    phase = isLast ? RequestPhase.ENDED : RequestPhase.IDLE;
    resume();
  }

  /** Decodes what has been read already, and then reads on. */
  private void resume() {
    if (channel.isOpen()) {
      channel.pipeline().fireChannelRead(Unpooled.EMPTY_BUFFER).fireChannelReadComplete();
    }
  }

  /** Netty's decoder, held back: left alone, it decodes every request that it can read. */
  private final class Decoder extends HttpRequestDecoder {
    private int headers;

    Decoder() {
      super(new HttpDecoderConfig().setMaxHeaderSize(MAX_HEADER_BYTES));
    }

    @Override
    protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out)
        throws Exception {
      if (phase == RequestPhase.IDLE) {
        phase = RequestPhase.READING;
        headers = 0;
        permit.requestBegan();
      }
      if (phase == RequestPhase.READING) {
        super.decode(context, in, out);
      } else if (phase == RequestPhase.ENDED) {
        in.skipBytes(in.readableBytes());
      }
    }

    @Override
    protected AsciiString splitHeaderName(byte[] line, int start, int length) {
      if (++headers > MAX_HEADERS) {
        throw new TooLongHttpHeaderException("too many headers");
      }
      return super.splitHeaderName(line, start, length);
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext context) {
      discardSomeReadBytes();
      if (phase != RequestPhase.WAITING) {
        context.read();
      }
    }
  }
}

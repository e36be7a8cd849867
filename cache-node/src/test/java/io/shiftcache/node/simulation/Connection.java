package io.shiftcache.node.simulation;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;

import io.shiftcache.node.bytes.Blob;
import io.shiftcache.node.cluster.routing.Pipeline;
import io.shiftcache.node.command.Command;
import io.shiftcache.node.command.Op;
import io.shiftcache.node.command.Reply;
import io.shiftcache.node.command.Status;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.function.Consumer;

/** A client's connection to one worker of one node, without the socket or the codec. */
final class Connection implements Pipeline.Listener {
  private record Request(Consumer<Command> fill, Consumer<Reply> done) {}

  final Host host;

  /** How many replies were hits, or said that the command was carried out. */
  int succeeded;

  private final Deque<Request> unsent = new ArrayDeque<>();
  private final Deque<Request> unanswered = new ArrayDeque<>();
  private final Command command = new Command();
  private final Pipeline pipeline;
  private int worker;

  Connection(Host host, int worker) {
    this.host = host;
    this.worker = worker;
    pipeline = new Pipeline(host.node.router(worker), this);
  }

  /** {@code done} may run under a latch, and must not keep the reply. */
  void send(Consumer<Command> fill, Consumer<Reply> done) {
    if (unsent.isEmpty()) {
      host.workers.get(worker).execute(this::read);
    }
    unsent.add(new Request(fill, done));
  }

  boolean isIdle() {
    return unsent.isEmpty() && unanswered.isEmpty();
  }

  void moveIfIdle(int next) {
    if (isIdle() && pipeline.isQuiet()) {
      worker = next;
      pipeline.moveTo(host.node.router(next));
    }
  }

  /** Fails all that is outstanding, as a broken connection does. */
  void abandon() {
    Reply reply = new Reply();
    reply.reset(Status.UNAVAILABLE);
    unanswered.addAll(unsent);
    unsent.clear();
    while (!unanswered.isEmpty()) {
      unanswered.remove().done.accept(reply);
    }
  }

  @Override
  public void reply(Command answered, Reply reply) {
    succeeded += reply.status == Status.OK ? 1 : 0;
    unanswered.remove().done.accept(reply);
  }

  @Override
  public void repliesReady() {
    while (pipeline.deliverNext()) {
      // Each goes to reply().
    }
    read();
  }

  private void read() {
    host.node.router(worker).beginBatch();
    while (!unsent.isEmpty() && !pipeline.isFull()) {
      Request request = unsent.remove();
      unanswered.add(request);
      request.fill.accept(command);
      upload();
      pipeline.submit(command);
      command.clear();
    }
  }

  /** Most long values reach the pipeline as blobs. One that arrives in a single read does not. */
  private void upload() {
    if (command.valueLength > Blob.THRESHOLD && command.valueLength % 4 != 1) {
      Blob blob = host.store.blobs().allocate(command.valueLength);
      blob.put(0, command.value, command.valueOffset, command.valueLength);
      command.setValue(blob);
      blob.release();
    }
  }

  static Consumer<Command> command(Op op, String key) {
    return command(op, key, new byte[0]);
  }

  static Consumer<Command> command(Op op, String key, byte[] value) {
    byte[] keyBytes = key.getBytes(ISO_8859_1);
    return command -> {
      command.reset(op);
      command.setKey(keyBytes, 0, keyBytes.length);
      command.setValue(value, 0, value.length);
    };
  }

  /** A number as a value, padded to at least {@code length} bytes. */
  static byte[] padded(long number, int length) {
    byte[] digits = Long.toString(number).getBytes(US_ASCII);
    byte[] value = Arrays.copyOf(digits, Math.max(length, digits.length));
    Arrays.fill(value, digits.length, value.length, (byte) '.');
    return value;
  }

  static long numberIn(Reply reply) {
    byte[] start = new byte[Math.min(18, reply.valueLength())];
    reply.copyValue(0, start.length, start, 0);
    long number = 0;
    for (int i = 0; i < start.length && start[i] != '.'; i++) {
      number = number * 10 + start[i] - '0';
    }
    return number;
  }
}

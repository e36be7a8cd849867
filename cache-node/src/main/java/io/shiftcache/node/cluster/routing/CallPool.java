package io.shiftcache.node.cluster.routing;

import io.shiftcache.node.command.Reply;
import org.jspecify.annotations.Nullable;

/**
 * A worker's calls. While too many are out, or too much is promised, pipelines run one at a time.
 */
final class CallPool {
  private static final int NODE_CALLS = 8192;
  private static final long NODE_CREDIT_BYTES = 16L << 20;

  private final int maxCalls;
  private final long maxPromised;
  private final SpareArrays arrays;
  private @Nullable Call spare;
  private int spares;
  private int out;
  private long promised;

  CallPool(int workers) {
    maxCalls = Math.max(512, NODE_CALLS / workers);
    maxPromised = NODE_CREDIT_BYTES / workers;
    arrays = new SpareArrays(workers);
  }

  boolean isExhausted() {
    return out >= maxCalls || promised >= maxPromised;
  }

  void promise(long bytes) {
    promised += bytes;
  }

  /** Pipelines keep this count, as they take their calls along when they change workers. */
  void count(int calls) {
    out += calls;
  }

  Call take(Pipeline pipeline) {
    Call call = spare;
    if (call == null) {
      call = new Call();
    } else {
      spare = call.next;
      spares--;
    }
    call.pipeline = pipeline;
    call.next = null;
    call.successor = null;
    call.finished = false;
    return call;
  }

  /** Gives the call a copy of the value that its reply has borrowed. */
  void detachReply(Call call) {
    Reply reply = call.reply;
    int length = reply.valueLength();
    // An array that a later call may share cannot be used again.
    if (SpareArrays.suits(length) && call.successor == null) {
      byte[] array = arrays.take(length);
      reply.copyValue(0, length, array, 0);
      reply.setValue(array, 0, length);
      call.spareArray = array;
    } else {
      reply.detach();
    }
  }

  void give(Call call) {
    call.reply.clear();
    if (call.spareArray != null) {
      arrays.give(call.spareArray);
      call.spareArray = null;
    }
    if (spares < maxCalls / 2) {
      call.next = spare;
      spare = call;
      spares++;
    }
  }
}

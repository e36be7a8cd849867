package io.shiftcache.node.cluster.routing;

import io.shiftcache.node.bytes.Blob;
import io.shiftcache.node.command.Command;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;

/**
 * A worker's arrays for values that are too long for a reply to keep room for, and too short for a
 * blob. One that was just used is still in the CPU's cache, and a new one would not be.
 */
final class SpareArrays {
  private static final int STEP = Command.REUSED_BYTES;
  private static final int NODE_BYTES = 1 << 20;

  private final List<Deque<byte[]>> bySteps =
      Stream.<Deque<byte[]>>generate(() -> new ArrayDeque<>(0))
          .limit(Blob.THRESHOLD / STEP)
          .toList();
  private int room;

  SpareArrays(int workers) {
    room = NODE_BYTES / workers;
  }

  static boolean suits(int length) {
    return length > STEP && length <= Blob.THRESHOLD;
  }

  byte[] take(int length) {
    int steps = Math.ceilDiv(length, STEP);
    byte[] spare = bySteps.get(steps - 1).pollLast();
    if (spare == null) {
      return new byte[steps * STEP];
    }
    room += spare.length;
    return spare;
  }

  /** Takes an array back, which may be another worker's. */
  void give(byte[] array) {
    Deque<byte[]> same = bySteps.get(array.length / STEP - 1);
    // Those of a size that is no longer asked for must not keep all the room.
    for (int i = 0; array.length > room && i < bySteps.size(); i++) {
      byte[] oldest = bySteps.get(i).pollFirst();
      room += oldest == null ? 0 : oldest.length;
    }
    if (array.length <= room) {
      room -= array.length;
      same.add(array);
    }
  }
}

package io.shiftcache.node.server.worker;

import static io.shiftcache.node.server.worker.EarlyReplies.PATIENCE_NANOS;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import io.shiftcache.node.bytes.Blob;
import io.shiftcache.node.bytes.Budget;
import io.shiftcache.node.bytes.Output;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class EarlyRepliesTest {
  private static final long NO_BATCH = -1;

  private final List<String> writes = new ArrayList<>();
  private final Output output =
      new Output(1 << 16, bytes -> writes.add(US_ASCII.decode(bytes).toString()));
  private final Budget budget = new Budget(1 << 20);
  private final EarlyReplies early = new EarlyReplies(budget);

  @Test
  void aBatchLeavesInOneWrite() {
    turn(0, 1, "a", 1);
    turn(10, 1, "", 1);
    turn(20, 1, "bc", 1);
    assertThat(budget.used()).isEqualTo(3);

    turn(30, 1, "d", NO_BATCH);

    assertThat(writes).containsExactly("abcd");
    assertThat(budget.used()).isZero();
  }

  @Test
  void aBatchDoesNotWaitForALaterOne() {
    turn(0, 1, "a", 1);
    turn(10, 1, "b", 2);

    assertThat(writes).containsExactly("ab");
  }

  @Test
  void moreRepliesDoNotProlongTheWait() {
    turn(0, 1, "a", 1);
    turn(PATIENCE_NANOS - 1, 1, "b", 1);
    turn(PATIENCE_NANOS, 1, "", 1);

    assertThat(writes).containsExactly("ab");
  }

  @Test
  void nothingWaitsThatIsLongOrWhileMemoryIsTight() {
    turn(0, 1, "x".repeat(Blob.THRESHOLD + 1), 1);
    budget.charge(budget.limit());
    turn(10, 1, "y", 1);

    assertThat(writes).hasSize(2).endsWith("y");
  }

  private void turn(long nanos, long batch, String replies, long awaitedBatch) {
    early.restore(output, batch, nanos);
    output.putAscii(replies);
    if (!early.keep(output, awaitedBatch, nanos)) {
      output.flush();
    }
  }
}

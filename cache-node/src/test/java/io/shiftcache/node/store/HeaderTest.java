package io.shiftcache.node.store;

import static io.shiftcache.node.store.NumberedCache.MIB;
import static io.shiftcache.node.store.Partition.NEXT_CAS;
import static org.assertj.core.api.Assertions.assertThat;

import io.shiftcache.placement.Slots;
import java.time.Duration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The fields that are narrower in the header than outside it. */
class HeaderTest {
  private static final long GREATEST_CAS = 0xffff_ffffL;
  private static final int DAY = (int) Duration.ofDays(1).toSeconds();

  private final Store store = new Store(new StoreConfig(MIB, 1, 1000, true, 1));
  private final Partition partition = store.partition(0);
  private int now = 220_000_000;

  @BeforeEach
  void lock() {
    partition.lock();
  }

  @AfterEach
  void close() {
    partition.unlock();
    Audit.check(store);
    store.close();
  }

  @Test
  void casValuesRiseForAKeyThatCameFromAnOwnerThatWasAhead() {
    partition.restartCas(100);
    put(1, 5000);

    assertThat(partition.cas(put(1, NEXT_CAS))).isEqualTo(5001);
    assertThat(partition.trySetCas(find(1), NEXT_CAS)).isTrue();
    assertThat(partition.cas(find(1))).isEqualTo(5002);
    assertThat(partition.cas(put(2, NEXT_CAS))).as("other keys do not follow").isEqualTo(103);
  }

  @Test
  void casValuesWrapWithin32BitsAndSkipZero() {
    partition.restartCas(-2);

    assertThat(partition.cas(put(1, NEXT_CAS))).isEqualTo(GREATEST_CAS);
    assertThat(partition.cas(put(1, NEXT_CAS))).isEqualTo(1);
  }

  @Test
  void aWideCasValueIsKeptAndTakesFourBytesUntilItIsReplaced() {
    put(1, NEXT_CAS);
    long narrow = store.stats().liveBytes();
    assertThat(partition.trySetCas(find(1), -1L)).isFalse();

    assertThat(partition.cas(put(1, -1L))).isEqualTo(-1L);
    assertThat(store.stats().liveBytes()).isEqualTo(narrow + 4);

    assertThat(partition.cas(put(1, NEXT_CAS))).isEqualTo(2);
    assertThat(store.stats().liveBytes()).isEqualTo(narrow);
  }

  @Test
  void theLastAccessIsExactFor194Days() {
    int written = now;
    put(1, NEXT_CAS);

    now += 194 * DAY;
    partition.maintain(now);

    assertThat(partition.lastAccess(find(1))).isEqualTo(written);
    assertThat(store.stats().workingSetBytes()).isZero();
  }

  private long put(int name, long cas) {
    byte[] key = {(byte) name};
    return partition.put(Slots.of(key), key, 0, 1, key, 0, 1, 0, Seconds.NEVER, cas, 0, now);
  }

  private long find(int name) {
    return partition.find(new byte[] {(byte) name}, 0, 1, now);
  }
}

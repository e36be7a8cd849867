package io.shiftcache.bench.lookaside;

import static org.assertj.core.api.Assertions.assertThat;

import io.shiftcache.bench.lookaside.Caller.Result;
import io.shiftcache.bench.rig.Cores;
import io.shiftcache.bench.rig.MemcachedPods;
import io.shiftcache.bench.rig.Rig;
import io.shiftcache.bench.workload.Items;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CallerTest {
  private static final int KEYS = 600;

  @Test
  void shardedMemcachedLosesOnlyTheShareThatItMust() throws IOException {
    var rig = new Rig("unused", "memcached", "unused", Cores.halves());
    try (MemcachedPods pods = rig.memcachedPods(3, 64);
        var caller = new Caller(Items.of(100), key -> List.of(pods.portOf(key)));
        var mistaken = new Caller(Items.of(99), key -> List.of(pods.portOf(key)))) {
      assertThat(lookUpAll(caller)).containsOnlyKeys(Result.MISS);
      assertThat(lookUpAll(caller)).containsOnlyKeys(Result.HIT);
      assertThat(mistaken.get(0)).isEqualTo(Result.WRONG_VALUE);

      pods.restart(1);
      Map<Result, Long> afterRestart = lookUpAll(caller);
      assertThat(afterRestart.get(Result.FAILURE)).isOne();
      assertThat(afterRestart.get(Result.MISS)).isBetween(KEYS / 3 - 30L, KEYS / 3 + 30L);

      pods.scale(4);
      assertThat(lookUpAll(caller).get(Result.MISS)).isBetween(KEYS / 4 - 30L, KEYS / 4 + 30L);
    }
  }

  private static Map<Result, Long> lookUpAll(Caller caller) {
    return IntStream.range(0, KEYS)
        .mapToObj(
            key -> {
              Result result = caller.get(key);
              assertThat(result == Result.HIT || caller.set(key)).isTrue();
              return result;
            })
        .collect(Collectors.groupingBy(result -> result, Collectors.counting()));
  }
}

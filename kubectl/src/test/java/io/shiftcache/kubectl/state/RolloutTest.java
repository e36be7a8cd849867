package io.shiftcache.kubectl.state;

import static io.shiftcache.kubectl.state.Samples.cache;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class RolloutTest {
  private static final String STEADY = "Progressing False Steady all is well";

  @Test
  void itIsDoneOnlyWhenTheNewSpecIsSteady() {
    assertThat(Rollout.of(cache(1, STEADY), 2).done()).isFalse();
    assertThat(Rollout.of(cache(2, "Progressing True RollingOut 1 of 3"), 2).done()).isFalse();
    assertThat(Rollout.of(cache(2, STEADY), 2).done()).isTrue();
  }

  @Test
  void aSpecThatIsNotInForceIsNeverDone() {
    assertThat(Rollout.of(cache(2, STEADY, "Applied False InvalidSpec too small"), 2))
        .isEqualTo(new Rollout("InvalidSpec", "too small", false, true));
    assertThat(Rollout.of(cache(2, STEADY, "Applied False PodsRefused quota"), 2))
        .isEqualTo(new Rollout("PodsRefused", "quota", false, false));
  }
}

package io.shiftcache.e2e.local.differential;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;

import io.shiftcache.e2e.fixture.LocalCluster;
import io.shiftcache.e2e.fixture.Memcached;
import io.shiftcache.e2e.fixture.TextClient;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/** For a longer or another run: {@code -Ddifferential.rounds=N -Ddifferential.seed=N}. */
class DifferentialTest {
  private static final int ROUNDS = Integer.getInteger("differential.rounds", 300);
  private static final long SEED = Long.getLong("differential.seed", 1);
  private static final int ROUNDS_PER_KEY_SET = 8;

  @Test
  void aClusterAnswersAsMemcachedDoes() throws Exception {
    // memcached pads a counter only if nothing else refers to it, as its background threads might.
    try (Memcached memcached =
            Memcached.start("-m", "512", "-o", "no_lru_maintainer,no_lru_crawler");
        LocalCluster cluster = LocalCluster.start(3, "-m", "256");
        TextClient first = memcached.connect()) {
      // Rounds use 1 as a CAS value that is older than any item's.
      first.set("takes-cas-1", "");

      SplittableRandom random = new SplittableRandom(SEED);
      Set<String> replyKinds = new HashSet<>();
      int misread = 0;
      for (int i = 0; i < ROUNDS; i++) {
        Round round = new Round(random.nextLong(), keys(i / ROUNDS_PER_KEY_SET));
        Round.Outcome expected = round.play(memcached.port());
        Round.Outcome actual = round.play(cluster.port(random.nextInt(3)));

        if (misreadCounter(expected, actual) && ++misread <= 1 + ROUNDS / 300) {
          // The keys differ from here on.
          i += ROUNDS_PER_KEY_SET - 1 - i % ROUNDS_PER_KEY_SET;
          continue;
        }
        assertSameReplies(i, expected, actual);
        actual.replies().forEach(line -> replyKinds.add(line.split(" ", 2)[0]));
      }

      assertThat(replyKinds)
          .contains("VALUE", "STORED", "EXISTS", "TOUCHED", "ERROR", "CLIENT_ERROR", "SERVER_ERROR")
          .contains("VA", "HD", "EN", "NS", "NF", "EX", "ME")
          .anyMatch(header -> header.startsWith("810d"));
    }
  }

  private static List<String> keys(int set) {
    return List.of(
        "a" + set, "b:" + set, "counter/" + set, ("" + set).repeat(250).substring(0, 250));
  }

  /**
   * In a counter of 2^63 or more, memcached 1.6.18 looks for a minus sign past the end of the
   * value, and now and then finds one that an earlier item left. Taking a real non-number for a
   * number would show in many rounds.
   */
  private static boolean misreadCounter(Round.Outcome expected, Round.Outcome actual) {
    return expected.replies().stream()
        .skip(sharedLines(expected.replies(), actual.replies()))
        .limit(1)
        .anyMatch(line -> line.matches("CLIENT_ERROR .* non-numeric value|81[01][56].{8}0006.*"));
  }

  private static int sharedLines(List<String> wanted, List<String> got) {
    int same = 0;
    while (same < wanted.size() && same < got.size() && wanted.get(same).equals(got.get(same))) {
      same++;
    }
    return same;
  }

  private static void assertSameReplies(int round, Round.Outcome expected, Round.Outcome actual) {
    List<String> wanted = expected.replies();
    List<String> got = actual.replies();
    int same = sharedLines(wanted, got);
    if (same < wanted.size() || same < got.size()) {
      fail(
          "Round %d of seed %d.%nRequests:%n%s%nBoth said:%n%s%nThen memcached:%n%s%nShiftcache:%n%s",
          round,
          SEED,
          readable(actual.requests()),
          readable(got.subList(0, same)),
          readable(wanted.stream().skip(same).limit(3).toList()),
          readable(got.stream().skip(same).limit(3).toList()));
    }
  }

  private static String readable(List<String> lines) {
    return lines.stream()
        .map(line -> line.replaceAll("[0-9k]{200,251}", "<long key>"))
        .map(line -> line.chars().limit(160).mapToObj(DifferentialTest::escaped).collect(joining()))
        .collect(joining("\n"));
  }

  private static String escaped(int b) {
    return b >= ' ' && b < 127 ? Character.toString(b) : "\\x%02x".formatted(b);
  }
}

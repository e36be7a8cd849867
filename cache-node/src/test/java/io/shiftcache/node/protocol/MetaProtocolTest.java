package io.shiftcache.node.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The flags that memcached 1.6.18 lacks, those that need a clock, and the deliberate differences.
 */
class MetaProtocolTest extends ProtocolTest {
  @Test
  void aClientMayChooseTheCasValue() {
    assertThat(client.ask("ms k 1 E70 c", "1", "ma k E71 c", "md k I E72", "mg k c"))
        .isEqualTo("HD c70|HD c71|HD|HD c72 X W");
    assertThat(client.ask("mg new N9 E5 c", "mg new T5 E6 c", "ma n N0 E8 c"))
        .isEqualTo("HD c5 W|HD c5 Z|HD c8");
  }

  @Test
  void aChosenCasValueKeepsAll64Bits() {
    String wide = "18446744073709551615";
    assertThat(client.ask("ms k 1 E" + wide, "1", "mg k c")).isEqualTo("HD|HD c" + wide);

    for (String value : new String[] {"short", "long".repeat(10_000)}) {
      client.ask("ms k " + value.length() + " F7 T50", value);
      assertThat(client.ask("md k I E" + wide, "mg k c f t v"))
          .isEqualTo("HD|VA %d c%s f7 t50 X W|%s", value.length(), wide, value);
    }
  }

  @Test
  void theCasValueIsNeverZero() {
    assertThat(client.ask("ms k 1 E0 c", "1")).isEqualTo("HD c1");
  }

  @Test
  void deleteCanLeaveAnEmptyItemWithANewCasValue() {
    client.ask("ms k 3 F1", "abc");

    assertThat(client.ask("md k x F5 T30", "mg k v f t c")).isEqualTo("HD|VA 0 f5 t30 c2|");
    assertThat(client.ask("md k x I", "mg k s f t")).isEqualTo("HD|HD s0 f0 t-1 X W");
    assertThat(client.ask("md absent x")).isEqualTo("NF");
  }

  @Test
  void appendCanCreateTheItemAndReportsTheNewSize() {
    assertThat(client.ask("ms k 2 MA s", "ab")).isEqualTo("NS s2");
    assertThat(client.ask("ms k 2 MA N30 T99 s", "ab", "ms k 1 MP N5 s", "_", "mg k v t"))
        .isEqualTo("HD s2|HD s3|VA 3 t30|_ab");
  }

  @Test
  void aReadSkipsTheValueThatTheClientAlreadyHas() {
    client.ask("ms k 1 E9", "v");

    assertThat(client.ask("mg k v s C9", "mg k v C8")).isEqualTo("HD s1|VA 1|v");
    assertThat(client.ask("mg k v q C9 T30 t", "mg k v C0", "mg absent v C9", "mg new v N5 E7 C7"))
        .isEqualTo("HD t30|VA 1|v|EN|HD W");
  }

  @Test
  void oneClientWinsAnItemThatIsAboutToExpire() {
    client.ask("ms k 1 T60", "v");
    node.now += 30;
    assertThat(client.ask("mg k R30")).isEqualTo("HD");

    node.now++;
    assertThat(client.ask("mg k R30 t", "mg k R30")).isEqualTo("HD t29 W|HD Z");
    assertThat(client.ask("ms k 1 T60", "w", "mg k R30")).isEqualTo("HD|HD");
  }

  @Test
  void accessStatisticsAreThoseFromBeforeTheRead() {
    client.ask("ms k 1 T100", "v");
    node.now += 7;

    assertThat(client.ask("mg k h l u", "me k", "mg k h l", "mg k h l"))
        .isEqualTo("HD h0 l7|ME k exp=93 la=7 cas=1 fetch=no cls=1 size=61|HD h0 l7|HD h1 l0");
  }

  @Test
  void aCounterThatGrowsADigitStillTakesItsNewLifetime() {
    assertThat(client.ask("ms k 1", "9", "ma k T30", "mg k t v")).isEqualTo("HD|HD|VA 2 t30|10");
  }

  @Test
  void aKeyThatALineCannotHoldAlwaysComesBackInBase64() {
    assertThat(client.ask("mg AAog b N9 k")).isEqualTo("HD kAAog b W");
  }

  @Test
  void aLongOpaqueStopsTheCommandBeforeItActs() {
    assertThat(client.ask("ma k N0 O" + "x".repeat(32), "mg k"))
        .isEqualTo("CLIENT_ERROR opaque token too long|EN");
  }

  /** Backups and handover send a key again only if its reply says that it changed. */
  @ParameterizedTest
  @CsvSource({
    "get k, false",
    "mg k v h l R10, false",
    "touch k 60, false",
    "touch absent 5, false",
    "md k C99, false",
    "ma stale, false",
    "ms k 0 ME|, false",
    "ms k 0 C99|, false",
    "get stale, false",
    "mg stale, true",
    "mg k R99, true",
    "mg absent N5, true",
    "touch k 61, true",
    "gat -1 k, true",
    "md k I, true",
    "md k, true",
    "ma k, true",
    "ms k 0 MA|, true",
    "ms stale 0 I C1|, true"
  })
  void aReplySaysWhetherTheItemChanged(String request, boolean changed) {
    client.ask("ms k 1 T60", "1", "ms stale 1", "x", "md stale I");
    List<Boolean> seen = new ArrayList<>();
    node.cluster = reply -> seen.add(reply.changed);

    client.ask(request.split("\\|", -1));

    assertThat(seen).containsExactly(changed);
  }

  @Test
  void noReadOfAStaleItemMayStandInForAnother() {
    client.ask("ms k 1", "1", "ms stale 1", "x", "md stale I");
    List<Boolean> shareable = new ArrayList<>();
    node.cluster = reply -> shareable.add(reply.isShareable());

    client.ask("mg k v", "get absent", "get stale", "mg stale v");

    assertThat(shareable).containsExactly(true, true, false, false);
  }
}

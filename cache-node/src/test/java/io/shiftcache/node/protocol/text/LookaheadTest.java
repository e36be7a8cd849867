package io.shiftcache.node.protocol.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class LookaheadTest implements Lookahead.KeySink {
  private final StringBuilder seen = new StringBuilder();
  private final Lookahead lookahead = new Lookahead(3, this);

  @Test
  void itStaysOneBatchAhead() {
    start("get a  b\r\nset s 0 0 1\r\nx\r\nmg c v f\r\ngets d e\r\ndelete t\r\nget f\r\n");
    lookahead.advance();
    lookahead.advance();
    assertThat(seen).hasToString("a b s |");

    lookahead.advance();

    assertThat(seen).hasToString("a b s |c d e |");
  }

  @Test
  void aLoneKeyIsNotWorthIt() {
    start("get a\r\n");

    assertThat(seen).isEmpty();
  }

  @Property(tries = 500, seed = "5")
  void itNeverLooksOutsideItsRange(@ForAll long seed) {
    Random random = new Random(seed);
    String[] pieces = {"get ", "gets ", "mg ", "set ", "get", " ", "\r\n", "\n", "key", "\u0080"};
    StringBuilder requests = new StringBuilder();
    random.ints(random.nextInt(30), 0, pieces.length).forEach(i -> requests.append(pieces[i]));

    start(requests.toString());
    for (int i = 0; i < 30; i++) {
      lookahead.advance();
    }

    assertThat(seen).doesNotContain("!");
  }

  @Override
  public void add(byte[] bytes, int offset, int length) {
    seen.append(new String(bytes, offset, length, ISO_8859_1)).append(' ');
  }

  @Override
  public void endBatch() {
    seen.append('|');
  }

  private void start(String requests) {
    lookahead.start(("!" + requests + " ! !").getBytes(ISO_8859_1), 1, 1 + requests.length());
  }
}

package io.shiftcache.node.store;

/**
 * A partition's CAS values, which fit 32 bits. They count up, and stay above the value that they
 * replace, so they rise for as long as a key exists, whoever owns it. A key that is written afresh
 * can repeat a value only if it had one from another sequence, and sequences start at random.
 */
final class CasSequence {
  private static final long GREATEST = (1L << Integer.SIZE) - 1;

  private long last;

  void restart(int after) {
    last = Integer.toUnsignedLong(after);
  }

  /** {@code replaced} is 0 for a new key. */
  long next(long replaced) {
    last = last == GREATEST ? 1 : last + 1;
    return replaced >= last && replaced < GREATEST ? replaced + 1 : last;
  }
}

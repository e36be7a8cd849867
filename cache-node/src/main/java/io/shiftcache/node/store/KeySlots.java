package io.shiftcache.node.store;

/** Gives the slot of a key. Tests replace the real function, to choose where their keys go. */
interface KeySlots {
  int of(byte[] key, int offset, int length);
}

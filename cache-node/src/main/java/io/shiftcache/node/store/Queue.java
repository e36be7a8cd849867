package io.shiftcache.node.store;

/** The three logs of a partition. */
public enum Queue {
  /** New items, which must be read to stay. */
  PROBATION(0),
  /** Items that have proved themselves. */
  MAIN(1),
  /** Items of protected slots, kept apart so that eviction need not step over them. */
  BACKUP(2);

  static final int COUNT = 3;

  private static final Queue[] BY_CODE = values();

  private final int code;

  Queue(int code) {
    this.code = code;
  }

  int code() {
    return code;
  }

  static Queue of(int code) {
    return BY_CODE[code];
  }
}

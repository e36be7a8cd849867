package io.shiftcache.node.cli.importer;

/** What became of a listed key. */
enum Outcome {
  COPIED(Kind.COPIED, "copied"),
  PRESENT(Kind.SKIPPED, "already in the cache"),
  GONE(Kind.SKIPPED, "expired, deleted or invalidated since the listing"),
  CHANGED(Kind.SKIPPED, "changed while being copied"),
  TOO_LARGE(Kind.FAILED, "over the cache's largest item"),
  NO_MEMORY(Kind.FAILED, "refused for lack of memory"),
  UNREACHED(Kind.FAILED, "left when the copying stopped"),
  UNCHECKED(Kind.FAILED, "perhaps in the cache, and not checked against the source");

  enum Kind {
    COPIED,
    SKIPPED,
    FAILED
  }

  final Kind kind;
  final String reason;

  Outcome(Kind kind, String reason) {
    this.kind = kind;
    this.reason = reason;
  }
}

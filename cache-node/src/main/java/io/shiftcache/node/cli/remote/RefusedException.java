package io.shiftcache.node.cli.remote;

import java.io.IOException;

/** A failure that trying again would not mend, such as a wrong password. */
public final class RefusedException extends IOException {
  private static final long serialVersionUID = 1;

  public RefusedException(String message) {
    super(message);
  }
}

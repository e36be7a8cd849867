package io.shiftcache.kubectl.access;

import java.io.IOException;

/** RBAC does not let the user do what a command needs. */
public final class MissingRightException extends IOException {
  MissingRightException(Right right) {
    super(
        "you need the right to %s in this namespace; docs/kubectl.md has a Role for each command"
            .formatted(right));
  }
}

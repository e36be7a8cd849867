package io.shiftcache.kubectl;

import java.time.Duration;
import picocli.CommandLine.TypeConversionException;

/** Times as kubectl's flags take them, in whole seconds. */
final class Times {
  private Times() {}

  static Duration parse(String text) {
    if (text.equals("0")) {
      return Duration.ZERO;
    }
    if (text.isEmpty() || !text.matches("(\\d{1,2}h)?(\\d{1,4}m)?(\\d{1,6}s)?")) {
      throw new TypeConversionException("'" + text + "' is not a time such as 30s, 5m or 1h30m");
    }
    return Duration.parse("PT" + text);
  }

  static void requirePositive(String flag, Duration time) {
    if (!time.isPositive()) {
      throw new IllegalArgumentException(flag + " must be at least 1s");
    }
  }
}

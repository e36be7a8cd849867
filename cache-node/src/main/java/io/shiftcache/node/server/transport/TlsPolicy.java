package io.shiftcache.node.server.transport;

import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Narrows the versions and ciphers that the JDK enables, and never adds to them.
 *
 * @param minVersion by the JDK's name for it, such as {@code TLSv1.3}
 */
public record TlsPolicy(@Nullable String minVersion, @Nullable CipherList ciphers) {
  public static final TlsPolicy JDK_DEFAULTS = new TlsPolicy(null, null);

  List<String> versions(String[] enabled) throws GeneralSecurityException {
    // The names sort by age, from SSLv3 to TLSv1.3.
    List<String> versions =
        Arrays.stream(enabled)
            .filter(it -> minVersion == null || it.compareTo(minVersion) >= 0)
            .toList();
    if (versions.isEmpty()) {
      throw new GeneralSecurityException("this JVM enables no version from " + minVersion + " on");
    }
    return versions;
  }

  List<String> suites(String[] enabled) throws GeneralSecurityException {
    return ciphers == null ? List.of(enabled) : ciphers.select(List.of(enabled));
  }
}

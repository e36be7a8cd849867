package io.shiftcache.node.cli;

import io.shiftcache.node.protocol.config.ProtocolConfig.Binding;
import io.shiftcache.node.server.NodeSettings.ClientAddress;
import io.shiftcache.node.server.NodeSettings.ClientTls;
import io.shiftcache.node.server.transport.BindAddress;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The values of {@code -l}: {@code host}, {@code host:port}, {@code ::1} or {@code [::1]:port}.
 * Before that may stand, in this order, a TLS mode, {@code proto[NAME]:} and {@code tag[NAME]:}.
 */
final class ListenAddresses {
  private static final Pattern PREFIXED =
      Pattern.compile(
          "(?:(notls|btls|mtls):)?(?:proto\\[(\\w*)]:)?(?:tag(?:\\[[^]]*]|_[^_]*_):)?(.*)",
          Pattern.DOTALL);
  private static final Pattern WITH_PORT = Pattern.compile("(\\[.*]|[^:]*):(\\d{1,5})");

  private ListenAddresses() {}

  /** Every address that the values name; with no value, all of this machine's. */
  static List<ClientAddress> resolve(List<String> values, int defaultPort) {
    Set<ClientAddress> addresses = new LinkedHashSet<>();
    for (String value : values.isEmpty() ? List.of("*") : values) {
      if (!value.isBlank()) {
        addresses.addAll(resolve(value.strip(), defaultPort));
      }
    }
    Require.that(!addresses.isEmpty(), "-l names no address");
    return addresses.stream().map(it -> joinWildcards(it, addresses)).distinct().toList();
  }

  /** Whether the value asks for TLS, which this tells without looking up a name. */
  static boolean needsTls(String value) {
    return value.strip().startsWith("btls:") || isMutual(value);
  }

  static boolean isMutual(String value) {
    return value.strip().startsWith("mtls:");
  }

  private static List<ClientAddress> resolve(String value, int defaultPort) {
    MatchResult prefixes = PREFIXED.matcher(value).results().findFirst().orElseThrow();
    ClientTls tls = tls(prefixes.group(1));
    Binding binding = binding(prefixes.group(2));
    Matcher parts = WITH_PORT.matcher(prefixes.group(3));
    boolean hasPort = parts.matches();
    String host = hasPort ? parts.group(1) : prefixes.group(3);
    int port = hasPort ? Integer.parseInt(parts.group(2)) : defaultPort;
    Require.range("the port in -l", port, 0, 65_535);
    Stream<BindAddress> addresses =
        host.equals("*")
            ? Stream.of(BindAddress.everywhere(port))
            : Arrays.stream(lookUp(host)).map(it -> BindAddress.of(it, port));
    return addresses.map(it -> new ClientAddress(it, binding, tls)).toList();
  }

  /** {@code 0.0.0.0} and {@code ::} together are one socket, which needs neither epoll nor IPv6. */
  private static ClientAddress joinWildcards(ClientAddress one, Set<ClientAddress> all) {
    int port = one.address().port();
    boolean hasBoth =
        Stream.of("0.0.0.0", "::")
            .map(host -> BindAddress.of(InetAddress.ofLiteral(host), port))
            .allMatch(it -> all.contains(new ClientAddress(it, one.binding(), one.tls())));
    return hasBoth && one.address().host().isAnyLocalAddress()
        ? new ClientAddress(BindAddress.everywhere(port), one.binding(), one.tls())
        : one;
  }

  private static @Nullable ClientTls tls(@Nullable String prefix) {
    return switch (prefix) {
      case null -> null;
      case "notls" -> ClientTls.OFF;
      case "btls" -> ClientTls.ON;
      default -> ClientTls.MUTUAL;
    };
  }

  private static @Nullable Binding binding(@Nullable String name) {
    return switch (name) {
      case null -> null;
      case "ascii" -> Binding.ASCII;
      case "binary" -> Binding.BINARY;
      case "negotiating" -> Binding.AUTO;
      default ->
          throw new IllegalArgumentException(
              "-l takes proto[ascii], proto[binary] or proto[negotiating], not proto["
                  + name
                  + "]");
    };
  }

  private static InetAddress[] lookUp(String host) {
    try {
      return InetAddress.getAllByName(host);
    } catch (UnknownHostException e) {
      throw new IllegalArgumentException("-l names an unknown address: " + host, e);
    }
  }
}

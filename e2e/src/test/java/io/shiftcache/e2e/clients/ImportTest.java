package io.shiftcache.e2e.clients;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import io.shiftcache.e2e.fixture.Authority;
import io.shiftcache.e2e.fixture.Authority.KeyFormat;
import io.shiftcache.e2e.fixture.Child;
import io.shiftcache.e2e.fixture.Launcher;
import io.shiftcache.e2e.fixture.LocalCluster;
import io.shiftcache.e2e.fixture.Memcached;
import io.shiftcache.e2e.fixture.Ports;
import io.shiftcache.e2e.fixture.TextClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code shiftcache import} from the real memcached. The tests share a cache, but no keys. */
class ImportTest {
  private static final Pattern TOTALS =
      Pattern.compile("(?m)^copied (\\d+), skipped (\\d+), failed (\\d+)");
  private static final int MIB = 1 << 20;
  private static final int DAY = 86_400;

  private static LocalCluster cache;

  private record Totals(long copied, long skipped, long failed) {
    static Totals of(Child.Result result) {
      Matcher line = TOTALS.matcher(result.output());
      assertThat(line.find()).as(result.output()).isTrue();
      return new Totals(
          Long.parseLong(line.group(1)),
          Long.parseLong(line.group(2)),
          Long.parseLong(line.group(3)));
    }
  }

  @BeforeAll
  static void start() {
    cache = LocalCluster.start(2, "-m", "256", "-I", "8m");
  }

  @AfterAll
  static void stop() {
    cache.close();
  }

  @Test
  void copiesAMillionItemsOfEveryKindFromThreeServers() throws IOException {
    try (Memcached first = Memcached.start("-m", "256", "-I", "8m");
        Memcached second = memcachedOnThePath("-m", "256", "-I", "8m");
        Memcached third = Memcached.start("-m", "256", "-I", "8m")) {
      List<Memcached> sources = List.of(first, second, third);
      for (int i = 0; i < sources.size(); i++) {
        SampleItem.store(sources.get(i).port(), share(i));
      }
      long total = IntStream.range(0, 3).mapToLong(i -> share(i).count()).sum();

      Child.Result result = runImport(from(first.port(), second.port(), third.port()));

      assertThat(Totals.of(result)).isEqualTo(new Totals(total, 0, 0));
      assertThat(result.status()).isZero();
      assertThat(result.output()).containsPattern("\\d+ of " + total + " keys: copied");
      Stream<SampleItem> all = IntStream.range(0, 3).boxed().flatMap(ImportTest::share);
      assertThat(SampleItem.countIn(cache.port(1), all)).isEqualTo(total).isGreaterThan(1_000_000);
    }
  }

  @Test
  void keepsLifetimesAndLeavesNewerValuesAlone() throws IOException {
    try (Memcached source = Memcached.start("-I", "16m", "-m", "128");
        TextClient old = source.connect();
        TextClient now = cache.connect(0)) {
      int inAYear = (int) Instant.now().getEpochSecond() + 365 * DAY;
      String longBinary = "hour" + " ".repeat(246);
      SampleItem.store(
          source.port(),
          Stream.of(
              new SampleItem("for-ever", "v", 0, 0),
              new SampleItem("hour", "v", 0, 3600),
              new SampleItem(longBinary, "v", 0, 3600),
              new SampleItem("year", "v", 0, inAYear),
              new SampleItem("newer", "old", 0, 0),
              new SampleItem("newer-and-smaller", "x".repeat(9 * MIB), 0, 0),
              new SampleItem("huge", "x".repeat(9 * MIB), 0, 0),
              new SampleItem("invalidated", "old", 0, 0)));
      assertThat(old.ask("md invalidated I")).isEqualTo("HD");
      assertThat(old.ask("mg being-filled N600")).contains(" W");
      now.set("newer", "new");
      now.set("newer-and-smaller", "new");

      Child.Result result = runImport(from(source.port()));

      assertThat(Totals.of(result)).isEqualTo(new Totals(4, 4, 1));
      assertThat(result.output()).contains("failed 1: over the cache's largest item, such as huge");
      assertThat(result.status()).isEqualTo(1);
      assertThat(secondsLeft(now, "for-ever")).isEqualTo(-1);
      assertThat(secondsLeft(now, "hour")).isBetween(3400, 3600);
      assertThat(secondsLeft(now, "year")).isBetween(365 * DAY - 200, 365 * DAY + 2);
      assertThat(cache.run("keys", "-l", "hour ")).matches("\\S+ \\d+ 3[456]\\d\\d\n");
      assertThat(now.get(List.of("newer", "newer-and-smaller", "invalidated", "being-filled")))
          .isEqualTo(Map.of("newer", "new", "newer-and-smaller", "new"));
      assertThat(old.ask("mg invalidated")).as("the right to refill it").contains(" W");
      assertThat(old.ask("me hour")).as("the source's LRU").contains("fetch=no");

      now.set("hour", "rewritten");
      old.ask("delete huge");
      old.set("late", "v");
      Child.Result again = runImport(from(source.port()));

      assertThat(Totals.of(again)).isEqualTo(new Totals(1, 8, 0));
      assertThat(again.status()).isZero();
      assertThat(now.get("hour")).isEqualTo("rewritten");
    }
  }

  /** The application acts on both sides after the import has read, and before its write lands. */
  @ParameterizedTest(name = "reply lost: {0}")
  @ValueSource(booleans = {false, true})
  void bringsNoDeletedKeyBack(boolean replyLost) throws IOException {
    String prefix = "race-" + replyLost + ":";
    try (Memcached source = Memcached.start();
        TextClient old = source.connect();
        TextClient now = cache.connect(0);
        Interceptor relay =
            new Interceptor(
                cache.port(0),
                "ms " + prefix,
                importer -> {
                  for (TextClient side : List.of(old, now)) {
                    side.ask("delete " + prefix + "deleted");
                    side.ask("incr " + prefix + "counted 1");
                    side.set(prefix + "rewritten", "2");
                  }
                  if (replyLost) {
                    importer.close();
                  }
                })) {
      List<String> keys =
          Stream.of("deleted", "counted", "rewritten", "quiet").map(prefix::concat).toList();
      SampleItem.store(source.port(), keys.stream().map(key -> new SampleItem(key, "1", 0, 0)));

      Child.Result result =
          Launcher.run("import", from(source.port()), "--to=127.0.0.1:" + relay.port());

      assertThat(relay.wasTriggered()).isTrue();
      assertThat(Totals.of(result)).isEqualTo(new Totals(1, 3, 0));
      assertThat(now.get(keys))
          .containsEntry(prefix + "quiet", "1")
          .doesNotContainKeys(prefix + "deleted", prefix + "counted");
      // With no reply, the import cannot tell the application's value from its own.
      assertThat(now.get(prefix + "rewritten")).isEqualTo(replyLost ? null : "2");
    }
  }

  @Test
  void finishesTheOthersWhenASourceDiesMidway() throws IOException {
    int each = 3000;
    try (Memcached dying = Memcached.start();
        Memcached healthy = memcachedOnThePath()) {
      SampleItem.store(dying.port(), small("dying:", each));
      SampleItem.store(healthy.port(), small("healthy:", each));
      String middle = run("keys -p " + dying.port()).output().lines().toList().get(each / 2);

      Child.Result result;
      try (Interceptor relay =
          new Interceptor(cache.port(0), "ms " + middle + " ", _ -> dying.process().close())) {
        result = runImport(from(dying.port(), healthy.port()), "--to=127.0.0.1:" + relay.port());
      }

      long rescued = SampleItem.countIn(cache.port(0), small("dying:", each));
      assertThat(rescued).isBetween(1L, each - 1L);
      assertThat(SampleItem.countIn(cache.port(0), small("healthy:", each))).isEqualTo(each);
      assertThat(Totals.of(result)).isEqualTo(new Totals(each + rescued, 0, each - rescued));
      assertThat(result.output()).contains("gave up on 127.0.0.1:" + dying.port());
      assertThat(result.status()).isEqualTo(1);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"--rate=100", "--bandwidth=1m"})
  void keepsToItsPaceAndCountsWhatIsLeftWhenStopped(String pace) throws IOException {
    int count = 5000;
    List<SampleItem> items =
        IntStream.range(0, count)
            .mapToObj(i -> new SampleItem(pace + i, "x".repeat(MIB / 100), 0, 0))
            .toList();
    try (Memcached source = Memcached.start("-m", "128")) {
      SampleItem.store(source.port(), items.stream());
      long start = System.nanoTime();
      try (Child running = startImport(from(source.port()), pace)) {
        running.awaitThat(() -> running.output().contains(" keys: copied"));

        Child.signal(running.pid(), "TERM");

        Totals totals = Totals.of(running.awaitExit());
        long seconds = Duration.ofNanos(System.nanoTime() - start).toSeconds();
        long copied = SampleItem.countIn(cache.port(0), items.stream());
        assertThat(totals).isEqualTo(new Totals(copied, 0, count - copied));
        assertThat(copied).isLessThan(100 * (seconds + 3));
      }
    }
  }

  @Test
  void speaksTlsAndLogsInOnBothSides(@TempDir Path folder)
      throws IOException, GeneralSecurityException {
    Authority oldAuthority = Authority.create(folder.resolve("old"));
    Path oldTls = oldAuthority.issue("localhost", KeyFormat.PKCS1_RSA);
    Path newTls = Authority.create(folder.resolve("new")).issue("tokens", KeyFormat.SEC1_EC);
    Path oldUsers = Files.writeString(folder.resolve("old-users"), "ann:sesame\n");
    Path newUsers = Files.writeString(folder.resolve("new-users"), "\r\nbob:pa:ss\r\n", UTF_16);
    String oldFiles = "ssl_chain_cert=%s/tls.crt,ssl_key=%s/tls.key".formatted(oldTls, oldTls);
    try (Memcached secured = Memcached.start("-Z", "-o", oldFiles, "-Y", "" + oldUsers);
        Memcached open = Memcached.start("-Z", "-o", oldFiles);
        LocalCluster tokens =
            LocalCluster.start(
                2, "-Y", "" + newUsers, "--tls-dir=" + newTls, "--tls-clients=mutual")) {
      var sockets = oldAuthority.anonymousClient().getSocketFactory();
      try (TextClient first = new TextClient(sockets.createSocket("localhost", secured.port()));
          TextClient second = new TextClient(sockets.createSocket("localhost", open.port()))) {
        first.set("login", "ann sesame");
        assertThat(first.set("token", "t".repeat(100_000))).isEqualTo("STORED");
        SampleItem.store(second, Stream.of(new SampleItem(" ".repeat(250), "v", 0, 0)));
      }
      String access = " --tls-dir=" + newTls + " --tls-name=tokens --auth-file=" + newUsers;
      String good =
          "import --from=localhost:%d,localhost:%d --from-tls-dir=%s --from-auth-file=%s --to=127.0.0.1:%d%s"
              .formatted(secured.port(), open.port(), oldTls, oldUsers, tokens.port(0), access);

      assertThat(Totals.of(run(good))).isEqualTo(new Totals(2, 0, 0));
      assertThat(run("keys -p " + tokens.port(1) + access).output().lines())
          .containsExactlyInAnyOrder("token", "\\x20".repeat(250));
      expectFailure(good + " --auth-file=" + oldUsers, "refused the login of ann");
      expectFailure(good + " --tls-name=other", "No name matching other");
      expectFailure(good + " --from-tls-dir=" + newTls, "the TLS handshake failed");
      expectFailure(good.replace(" --from-auth-file=" + oldUsers, ""), "it wants a login");
      expectFailure(good.replace(" --from-tls-dir=" + oldTls, ""), "does it want TLS");
    }
  }

  @Test
  void namesASourceThatCannotBeListed() {
    int nobody = Ports.free();
    try (Memcached secretive = Memcached.start("-X")) {
      Child.Result result = runImport(from(secretive.port(), nobody));

      assertThat(result.output())
          .contains(
              secretive.port() + ": it will not list its keys", nobody + ": Connection refused")
          .endsWith("unfinished sources: 2\n");
      assertThat(result.status()).isEqualTo(1);
    }
  }

  /** A third of a million small items, binary keys of every length, and large values. */
  private static Stream<SampleItem> share(int server) {
    Random random = new Random(server);
    List<SampleItem> odd = new ArrayList<>();
    for (int length = 4; length <= 250; length++) {
      String key = noise(random, length - 3) + "\n " + server;
      odd.add(new SampleItem(key, noise(random, length), random.nextInt(), 3600));
    }
    odd.add(new SampleItem(server + "\u00e9".repeat(249), "", 0, 0));
    for (int size : List.of(16 << 10, 100_000, MIB - 200, MIB + 1, 7 * MIB)) {
      odd.add(new SampleItem("large:" + server + ":" + size, noise(random, size), size, 0));
    }
    return Stream.concat(small("item:" + server + ":", 333_334), odd.stream());
  }

  private static Stream<SampleItem> small(String prefix, int count) {
    return IntStream.range(0, count)
        .mapToObj(i -> new SampleItem(prefix + i, "value " + i, i * 31_337, i % 2 * DAY));
  }

  private static String noise(Random random, int length) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    return new String(bytes, ISO_8859_1);
  }

  /** With {@code $MEMCACHED} naming another release, an import meets both at once. */
  private static Memcached memcachedOnThePath(String... flags) {
    return Memcached.startProgram("memcached", flags);
  }

  private static int secondsLeft(TextClient client, String key) throws IOException {
    return Integer.parseInt(client.ask("mg " + key + " t").replace("HD t", ""));
  }

  private static String from(int... ports) {
    return IntStream.of(ports)
        .mapToObj(port -> "127.0.0.1:" + port)
        .collect(Collectors.joining(",", "--from=", ""));
  }

  private static Child startImport(String... flags) {
    List<String> arguments = new ArrayList<>(List.of("import", "--to=127.0.0.1:" + cache.port(0)));
    arguments.addAll(List.of(flags));
    return Launcher.start(arguments, Map.of());
  }

  private static Child.Result runImport(String... flags) {
    try (Child running = startImport(flags)) {
      return running.awaitExit();
    }
  }

  private static Child.Result run(String line) {
    return Launcher.run(line.split(" ", -1));
  }

  private static void expectFailure(String line, String cause) {
    Child.Result result = run(line);
    assertThat(result.output()).contains(cause).doesNotContain("sesame", "pa:ss", "\tat ");
    assertThat(result.status()).isEqualTo(1);
  }
}

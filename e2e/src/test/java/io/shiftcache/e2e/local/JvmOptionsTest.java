package io.shiftcache.e2e.local;

import static org.assertj.core.api.Assertions.assertThat;

import io.shiftcache.e2e.fixture.Child;
import io.shiftcache.e2e.fixture.Launcher;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** What lets one build run on other machines than the one that made it. */
class JvmOptionsTest {
  private static final String JAVA =
      Path.of(System.getProperty("java.home"), "bin", "java").toString();
  private static final String OPTIONS =
      "@" + Launcher.CHECKOUT.resolve("cache-node/src/main/jvm/node.options");

  @Test
  void theAheadOfTimeCacheHoldsClassesButNoMachineCode() {
    // These come after node.options, so the JVM would load any code that the cache had.
    String flags = "-XX:+AOTAdapterCaching -Xlog:aot+codecache+init=info -Xlog:class+load=info";
    try (Child child =
        Launcher.start(List.of("--version"), Map.of("SHIFTCACHE_JAVA_OPTS", flags))) {
      String output = child.awaitExit().output();

      assertThat(output.lines().filter(line -> line.contains("node.cli.Main source")))
          .singleElement()
          .asString()
          .endsWith("shared objects file");
      assertThat(output.lines().filter(line -> line.contains("codecache")))
          .singleElement()
          .asString()
          .contains("AOT Code Cache is empty");
    }
  }

  /** Without glibc, the JVM has a warning with this tag in place of the line that it has here. */
  @Test
  void theJvmSaysNothingAboutTrimmingTheNativeHeap() {
    String log = "-Xlog:trimnative=info";

    assertThat(Child.run(JAVA, OPTIONS, log, "-version").output()).contains("trimnative");
    assertThat(Child.run(JAVA, log, OPTIONS, "-version").output()).doesNotContain("trimnative");
  }
}

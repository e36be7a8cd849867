package io.shiftcache.node;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaPackage;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ThreadLocalRandom;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses NODE =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("io.shiftcache.node");

  /** Each package may use those after it, and none before it. */
  private static final List<String> LAYERS =
      List.of(
          "cli", "admin", "server", "protocol", "cluster", "sizing", "command", "store", "bytes");

  private static final String CLUSTER = "io.shiftcache.node.cluster";

  /** From the top down. Those of one level do not use each other. */
  private static final List<List<String>> ROOMS =
      List.of(
          List.of("routing"),
          List.of("membership", "replication", "hot"),
          List.of("shard"),
          List.of("peer"),
          List.of("runtime"));

  private static final String[] SIMULATED =
      packages(List.of("protocol", "cluster", "sizing", "command", "store", "bytes", "balance"));

  @Test
  void importsFlowTheWayARequestDoes() {
    for (int layer = 1; layer < LAYERS.size(); layer++) {
      noClasses()
          .that()
          .resideInAnyPackage(packages(LAYERS.subList(layer, layer + 1)))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(packages(LAYERS.subList(0, layer)))
          .check(NODE);
    }
  }

  @Test
  void eachRoomOfTheClusterUsesOnlyThoseBelowIt() {
    for (int level = 0; level < ROOMS.size(); level++) {
      for (String room : ROOMS.get(level)) {
        List<String> forbidden = new ArrayList<>(List.of(CLUSTER));
        ROOMS.subList(0, level + 1).stream()
            .flatMap(List::stream)
            .filter(other -> !other.equals(room))
            .forEach(other -> forbidden.add(CLUSTER + "." + other));
        noClasses()
            .that()
            .resideInAPackage(CLUSTER + "." + room)
            .should()
            .dependOnClassesThat()
            .resideInAnyPackage(forbidden.toArray(String[]::new))
            .check(NODE);
      }
    }
  }

  @Test
  void everyPackageOfTheClusterIsAKnownRoom() {
    assertThat(NODE.getPackage(CLUSTER).getSubpackagesInTree())
        .extracting(JavaPackage::getRelativeName)
        .containsExactlyInAnyOrderElementsOf(ROOMS.stream().flatMap(List::stream).toList());
  }

  @Test
  void aNameMeansOneThing() {
    assertThat(NODE.stream().filter(JavaClass::isTopLevelClass).map(JavaClass::getSimpleName))
        .filteredOn(name -> !name.equals("package-info"))
        .doesNotHaveDuplicates();
  }

  @Test
  void noPackagesFormACycle() {
    slices().matching("io.shiftcache.node.(**)").should().beFreeOfCycles().check(NODE);
  }

  @Test
  void theLoadMonitorKnowsNothingOfWhatItBalances() {
    noClasses()
        .that()
        .resideInAPackage("io.shiftcache.node.balance..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(packages(LAYERS))
        .check(NODE);
  }

  @Test
  void eachFrameworkStaysInItsPackages() {
    confine("io.netty..", "server", "admin");
    confine("io.netty.handler.codec.http..", "admin");
    confine("io.micrometer..", "admin");
    confine("picocli..", "cli");
  }

  @Test
  void whatRunsInTheSimulatorTakesItsClockThreadsAndRandomnessAsArguments() {
    noClasses()
        .that()
        .resideInAnyPackage(SIMULATED)
        .should()
        .callMethod(System.class, "nanoTime")
        .orShould()
        .callMethod(System.class, "currentTimeMillis")
        .orShould()
        .callMethod(Instant.class, "now")
        .orShould()
        .callMethod(Thread.class, "start")
        .orShould()
        .dependOnClassesThat()
        .belongToAnyOf(Clock.class, Executors.class, Thread.Builder.class, ThreadLocalRandom.class)
        .check(NODE);
  }

  private static void confine(String framework, String... layers) {
    noClasses()
        .that()
        .resideOutsideOfPackages(packages(List.of(layers)))
        .should()
        .dependOnClassesThat()
        .resideInAPackage(framework)
        .check(NODE);
  }

  private static String[] packages(List<String> names) {
    return names.stream().map(name -> "io.shiftcache.node." + name + "..").toArray(String[]::new);
  }
}

package io.shiftcache.operator;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("io.shiftcache.operator");

  @Test
  void importsFlowOneWay() {
    layeredArchitecture()
        .consideringOnlyDependenciesInLayers()
        .layer("main")
        .definedBy("io.shiftcache.operator")
        .layer("reconcile")
        .definedBy("..operator.reconcile..")
        .layer("control")
        .definedBy("..operator.autoscale.control..")
        .layer("metrics")
        .definedBy("..operator.metrics..")
        .layer("decision")
        .definedBy("..operator.autoscale.decision..")
        .layer("resources")
        .definedBy("..operator.resources..")
        .layer("api")
        .definedBy("..operator.api..")
        .whereLayer("main")
        .mayNotBeAccessedByAnyLayer()
        .whereLayer("reconcile")
        .mayOnlyBeAccessedByLayers("main")
        .whereLayer("control")
        .mayOnlyBeAccessedByLayers("main", "reconcile")
        .whereLayer("metrics")
        .mayOnlyBeAccessedByLayers("main", "reconcile")
        .whereLayer("decision")
        .mayOnlyBeAccessedByLayers("reconcile", "control")
        .whereLayer("resources")
        .mayOnlyBeAccessedByLayers("main", "reconcile")
        .check(CLASSES);
  }

  @Test
  void noPackagesFormACycle() {
    slices().matching("io.shiftcache.operator.(**)").should().beFreeOfCycles().check(CLASSES);
  }

  @Test
  void objectsAreMadeWithoutInputOrOutput() {
    noClasses()
        .that()
        .resideInAnyPackage("..operator.api..", "..operator.resources..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("io.javaoperatorsdk..", "java.net..", "java.nio.file..")
        .orShould()
        .dependOnClassesThat()
        .areAssignableTo(KubernetesClient.class)
        .check(CLASSES);
  }

  @Test
  void theScalingDecisionNeedsNothingButItsArguments() {
    classes()
        .that()
        .resideInAPackage("..operator.autoscale.decision..")
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage(
            "..operator.autoscale.decision..",
            "io.shiftcache.placement",
            "java.lang..",
            "java.time..",
            "java.util..",
            "org.jspecify..")
        .check(CLASSES);
  }

  @Test
  void nothingSleeps() {
    noClasses()
        .should()
        .callMethod(Thread.class, "sleep", long.class)
        .orShould()
        .callMethod(Thread.class, "sleep", Duration.class)
        .check(CLASSES);
  }
}

package dev.malthus.pools;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideOutsideOfPackage;
import static com.tngtech.archunit.core.domain.properties.HasName.Predicates.nameMatching;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noMethods;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.ArchConfiguration;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.library.dependencies.SliceAssignment;
import com.tngtech.archunit.library.dependencies.SliceIdentifier;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

/** Holds the directions in which the library's parts depend on each other. */
class ArchitectureTest {
  private static final String PRIMITIVES = "dev.malthus.primitives";
  private static final String POOLS = "dev.malthus.pools";
  private static final String WAITING = PRIMITIVES + ".internal.waiting";

  private static final JavaClasses LIBRARY = importTheLibrary();

  private static JavaClasses importTheLibrary() {
    // The rules need only the names of other classes, and reading those takes seconds.
    ArchConfiguration.get().setResolveMissingDependenciesFromClassPath(false);
    return new ClassFileImporter()
        .withImportOption(new ImportOption.DoNotIncludeTests())
        .importPackages(PRIMITIVES, POOLS);
  }

  /** Sorts classes into named parts, leaving out those with no name, and looks for a cycle. */
  private static void assertNoCycleAmong(String parts, Function<JavaClass, String> partOf) {
    SliceAssignment assignment =
        new SliceAssignment() {
          @Override
          public SliceIdentifier getIdentifierOf(JavaClass type) {
            String part = partOf.apply(type);
            return part.isEmpty() ? SliceIdentifier.ignore() : SliceIdentifier.of(part);
          }

          @Override
          public String getDescription() {
            return parts;
          }
        };
    slices().assignedFrom(assignment).should().beFreeOfCycles().check(LIBRARY);
  }

  /** The public types that a pool's machinery takes or returns count as a package below it. */
  @Test
  void noPackagesDependOnEachOther() {
    List<Class<?>> passed =
        List.of(
            Lease.class,
            Permit.class,
            PoolStats.class,
            LimiterStats.class,
            CheckedConsumer.class,
            CheckedPredicate.class);
    assertNoCycleAmong(
        "packages",
        type ->
            passed.stream().anyMatch(type::isEquivalentTo)
                ? "the passed types"
                : type.getPackageName());
  }

  @Test
  void noClassesOfTheWaitingEngineDependOnEachOther() {
    assertNoCycleAmong(
        "the engine's source files",
        type ->
            type.getPackageName().equals(WAITING) ? type.getName().replaceAll("\\$.*", "") : "");
  }

  @Test
  void poolsUseOnlyWhatPrimitivesExportToThem() {
    noClasses()
        .that(resideInAPackage(POOLS + ".."))
        .should()
        .dependOnClassesThat(
            resideInAPackage(PRIMITIVES + ".internal..")
                .and(resideOutsideOfPackage(PRIMITIVES + ".internal.runtime")))
        .check(LIBRARY);
  }

  @Test
  void noPrimitiveWrapsALockOfTheJdk() {
    String synchronizers =
        "java\\.util\\.concurrent\\.(locks\\.(AbstractQueued|Reentrant|Stamped).*"
            + "|Semaphore|CountDownLatch|CyclicBarrier|Phaser|Exchanger"
            + "|(Array|Linked|Priority)Blocking.*|(Synchronous|LinkedTransfer|Delay)Queue)";
    noClasses()
        .that(resideInAPackage(PRIMITIVES + ".."))
        .should()
        .dependOnClassesThat(nameMatching(synchronizers))
        .check(LIBRARY);
    noMethods()
        .that()
        .areDeclaredInClassesThat(resideInAPackage(PRIMITIVES + ".."))
        .should()
        .haveModifier(JavaModifier.SYNCHRONIZED)
        .check(LIBRARY);
  }
}

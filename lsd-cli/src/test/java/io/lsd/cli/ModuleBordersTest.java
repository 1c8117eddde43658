package io.lsd.cli;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideOutsideOfPackage;
import static com.tngtech.archunit.core.domain.properties.HasName.Predicates.nameMatching;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaAccess;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ModuleBordersTest {
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .withImportOption(location -> !location.contains("-tests.jar"))
          .withImportOption(location -> !location.contains("/io/lsd/thrift/generated/"))
          .withImportOption(location -> !location.contains("/io/lsd/jmh/"))
          .importPackages("io.lsd");

  /** LongAdder is allowed: users read statistics from their own threads, and it never waits. */
  private static final String THREADS_CLOCKS_AND_IO =
      "java\\.lang\\.Thread.*|java\\.util\\.Timer.*|java\\.time\\.(Clock|InstantSource)"
          + "|java\\.util\\.concurrent\\.(?!TimeUnit|Callable|atomic\\.LongAdder).*"
          + "|java\\.security\\.SecureRandom"
          + "|java\\.net\\..*|java\\.nio\\.(file|channels)\\..*|java\\.io\\.(RandomAccess)?File.*";

  private static final String HIDDEN_TIME_AND_CHANCE =
      "java\\.lang\\.System\\.(nanoTime|currentTimeMillis).*|java\\.time\\..*\\.now\\(.*"
          + "|java\\.lang\\.Math\\.random.*|java\\.util\\.UUID\\.randomUUID.*"
          + "|java\\.util\\.(Date|(Splittable)?Random)\\.<init>\\(\\)"
          + "|.*\\.(wait|parallel|parallelStream)\\(.*";

  @Test
  void everyClassBelongsToAModule() {
    String modules =
        "api internal cc twopc thrift client server raft bench micro tpcc experiments tools verify cli";
    classes().should().resideInAnyPackage(packages(modules)).check(PRODUCT);
  }

  @ParameterizedTest
  @CsvSource({
    "api internal, api internal",
    "cc,           api internal cc org.slf4j",
    "twopc,        api internal cc twopc org.slf4j",
    "thrift,       api internal cc twopc thrift org.slf4j org.apache.thrift",
    "client,       api internal cc twopc thrift client org.slf4j org.apache.thrift",
    "server,       api internal cc twopc thrift client server org.slf4j org.apache.thrift"
        + " org.rocksdb io.micrometer io.prometheus com.sun.net.httpserver com.sun.management",
    "raft,         api internal cc twopc client server raft org.slf4j org.apache.ratis com.fasterxml.jackson",
  })
  void libraryUsesOnlyWhatLiesBelowIt(String module, String allowed) {
    classes()
        .that()
        .resideInAnyPackage(packages(module))
        .should()
        .onlyDependOnClassesThat(
            resideInAnyPackage(packages(allowed))
                .or(resideInAnyPackage("java..", "javax..", "org.jspecify..", "")))
        .check(PRODUCT);
  }

  @Test
  void protocolsTakeTimeChanceAndIoFromOutside() {
    noClasses()
        .that()
        .resideInAnyPackage(packages("cc twopc"))
        .should()
        .dependOnClassesThat(nameMatching(THREADS_CLOCKS_AND_IO))
        .orShould()
        .accessTargetWhere(
            describe(
                "a clock, chance or another thread",
                (JavaAccess<?> access) ->
                    access.getTarget().getFullName().matches(HIDDEN_TIME_AND_CHANCE)))
        .check(PRODUCT);
  }

  @Test
  void workloadsUseThePublicApiAlone() {
    noClasses()
        .that()
        .resideInAnyPackage(packages("bench micro tpcc experiments"))
        .and()
        .resideOutsideOfPackage("io.lsd.experiments.wire")
        .should()
        .dependOnClassesThat(
            resideInAnyPackage(packages("internal cc twopc thrift server org.apache.thrift"))
                .or(resideInAPackage("io.lsd.client.*.."))
                .or(
                    resideInAPackage("io.lsd.tools..")
                        .and(resideOutsideOfPackage("io.lsd.tools.progress"))))
        .check(PRODUCT);
  }

  @Test
  void progressBarsAreMadeInOnePlace() {
    noClasses()
        .that()
        .resideOutsideOfPackage("io.lsd.tools.progress")
        .should()
        .dependOnClassesThat(nameMatching("me\\.tongfei\\.progressbar\\.(?!ProgressBar$).*"))
        .check(PRODUCT);
  }

  @Test
  void onlyExperimentsUseOtherStoresAndCharts() {
    noClasses()
        .that()
        .resideOutsideOfPackages(packages("experiments"))
        .should()
        .dependOnClassesThat(
            resideInAnyPackage(packages("redis.clients org.postgresql org.jfree org.openjdk.jmh")))
        .check(PRODUCT);
  }

  @Test
  void commandLineLeavesStorageAndTheWireToOtherModules() {
    noClasses()
        .that()
        .resideInAnyPackage(packages("cli"))
        .should()
        .dependOnClassesThat(
            resideInAnyPackage(packages("thrift org.apache.thrift org.rocksdb org.apache.ratis")))
        .check(PRODUCT);
  }

  /** A name without a dot is one of ours. */
  private static String[] packages(String names) {
    return Stream.of(names.split(" "))
        .map(name -> (name.contains(".") ? name : "io.lsd." + name) + "..")
        .toArray(String[]::new);
  }
}

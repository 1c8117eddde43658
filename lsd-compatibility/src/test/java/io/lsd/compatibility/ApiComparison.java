package io.lsd.compatibility;

import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.filter.JavadocLikePackageFilter;
import japicmp.model.AccessModifier;
import japicmp.model.JApiClass;
import japicmp.model.JApiCompatibility;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;

/** What japicmp finds between two versions of the supported packages. */
record ApiComparison(List<JApiClass> classes) {
  private static final List<String> PACKAGES =
      List.of("io.lsd.api", "io.lsd.client", "io.lsd.server");

  /** Each list is a whole class path, of which the jars named lsd-* are compared. */
  static ApiComparison of(List<Path> before, List<Path> after) {
    JarArchiveComparatorOptions options = new JarArchiveComparatorOptions();
    options.setAccessModifier(AccessModifier.PROTECTED);
    boolean withoutSubpackages = true;
    PACKAGES.forEach(
        name ->
            options
                .getFilters()
                .getIncludes()
                .add(new JavadocLikePackageFilter(name, withoutSubpackages)));
    options.setClassPathMode(JarArchiveComparatorOptions.ClassPathMode.TWO_SEPARATE_CLASSPATHS);
    options.setOldClassPath(before.stream().map(Path::toString).toList());
    options.setNewClassPath(after.stream().map(Path::toString).toList());
    return new ApiComparison(new JarArchiveComparator(options).compare(ours(before), ours(after)));
  }

  private static List<JApiCmpArchive> ours(List<Path> jars) {
    return jars.stream()
        .filter(jar -> jar.getFileName().toString().startsWith("lsd-"))
        .map(jar -> new JApiCmpArchive(jar.toFile(), "unknown"))
        .toList();
  }

  /** A line for each class that would break a program, be it compiled already or compiled anew. */
  List<String> breaks() {
    return classes.stream().filter(ApiComparison::breaks).map(ApiComparison::describe).toList();
  }

  private static boolean breaks(JApiCompatibility part) {
    return !part.isBinaryCompatible() || !part.isSourceCompatible();
  }

  private static String describe(JApiClass type) {
    List<String> changes = new ArrayList<>();
    BiConsumer<String, JApiCompatibility> add =
        (name, part) ->
            part.getCompatibilityChanges().stream()
                .filter(change -> !change.isBinaryCompatible() || !change.isSourceCompatible())
                .forEach(change -> changes.add(name + " " + change.getType()));
    add.accept("class", type);
    add.accept("superclass", type.getSuperclass());
    type.getInterfaces().forEach(part -> add.accept(part.getFullyQualifiedName(), part));
    type.getFields().forEach(part -> add.accept(part.getName(), part));
    type.getConstructors().forEach(part -> add.accept("constructor", part));
    type.getMethods().forEach(part -> add.accept(part.getName(), part));
    return type.getFullyQualifiedName() + ": " + String.join(", ", changes);
  }
}

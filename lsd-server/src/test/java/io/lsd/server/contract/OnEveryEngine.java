package io.lsd.server.contract;

import io.lsd.api.Database;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.ArgumentsProvider;
import org.junit.jupiter.params.provider.ArgumentsSource;
import org.junit.jupiter.params.support.ParameterDeclarations;

/**
 * Runs a test on each engine, with one partition and with three, giving it a fresh {@link Space}.
 */
@Target(ElementType.METHOD)
@Retention(RetentionPolicy.RUNTIME)
@ParameterizedTest(name = "{0}")
@ArgumentsSource(OnEveryEngine.Spaces.class)
@interface OnEveryEngine {
  /** The stores are opened once, and JUnit closes them after the last test. */
  final class Spaces implements ArgumentsProvider {
    @Override
    public Stream<Arguments> provideArguments(
        ParameterDeclarations parameters, ExtensionContext context) {
      if (Cluster.substitute != null) {
        return substitutes(context);
      }
      ExtensionContext.Store stores =
          context.getStore(
              ExtensionContext.StoreScope.LAUNCHER_SESSION,
              ExtensionContext.Namespace.create(Spaces.class));
      return Layout.all()
          .map(layout -> stores.getOrComputeIfAbsent(layout, SharedStore::new, SharedStore.class))
          .map(store -> Arguments.of(new Space(store.db)));
    }

    /** Servers take longer to start than embedded stores, and go with the outermost test class. */
    private static Stream<Arguments> substitutes(ExtensionContext context) {
      ExtensionContext outermost = context;
      while (outermost.getParent().orElseThrow().getParent().isPresent()) {
        outermost = outermost.getParent().orElseThrow();
      }
      ExtensionContext.Store clusters =
          outermost.getStore(ExtensionContext.Namespace.create(Cluster.class));
      return substituteLayouts()
          .map(layout -> clusters.getOrComputeIfAbsent(layout, Cluster::new, Cluster.class))
          .map(cluster -> Arguments.of(new Space(cluster.space.db)));
    }

    private static Stream<Layout> substituteLayouts() {
      if (Boolean.getBoolean("lsd.everyLayout")) {
        return Layout.all();
      }
      return Stream.of(new Layout("occ-lsd", 3), new Layout("2pl", 3))
          .limit(Boolean.getBoolean("lsd.long") ? 2 : 1);
    }
  }

  /** An embedded store in a directory that goes with it. */
  final class SharedStore implements AutoCloseable {
    private final Scratch directory = new Scratch();
    private final Database db;

    SharedStore(Layout layout) {
      db = layout.open(directory.path());
    }

    @Override
    public void close() {
      db.close();
      directory.close();
    }
  }
}

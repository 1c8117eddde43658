package io.lsd.server.contract;

import io.lsd.api.Database;
import io.lsd.server.EmbeddedLsd;
import io.lsd.server.EmbeddedOptions;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** An engine and a number of partitions. */
record Layout(String engine, int partitions) {
  static final List<String> ENGINES = List.of("occ", "2pl", "occ-lsd", "2pl-lsd");

  static Stream<Layout> all() {
    return Stream.concat(with(1), with(3));
  }

  static Stream<Layout> with(int partitions) {
    return ENGINES.stream().map(engine -> new Layout(engine, partitions));
  }

  boolean isLazy() {
    return engine.endsWith("-lsd");
  }

  boolean locks() {
    return engine.startsWith("2pl");
  }

  Database open(Path directory) {
    return EmbeddedLsd.open(
        directory, EmbeddedOptions.defaults().withEngine(engine).withPartitions(partitions));
  }

  @Override
  public String toString() {
    return engine + " on " + partitions;
  }
}

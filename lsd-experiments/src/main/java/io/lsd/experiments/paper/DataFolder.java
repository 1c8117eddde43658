package io.lsd.experiments.paper;

import io.lsd.tools.progress.Progress;
import io.lsd.tpcc.Dataset;
import io.lsd.tpcc.TpccLoader;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;

/** Where data sets are loaded once, and stay untouched: every engine runs on a copy of its own. */
final class DataFolder {
  private static final String LOADED = "load-seconds";
  private static final long SEED = 1;

  private final Path folder;

  DataFolder(Path folder) {
    this.folder = folder;
  }

  boolean isLoaded(PaperExperiment experiment, int scalePercent) {
    return Files.exists(original(experiment, scalePercent).resolve(LOADED));
  }

  double loadSeconds(PaperExperiment experiment, int scalePercent) throws IOException {
    return Double.parseDouble(Files.readString(original(experiment, scalePercent).resolve(LOADED)));
  }

  /** Does nothing if the data set is there. An interrupted load starts over. */
  void load(PaperExperiment experiment, int scalePercent, PrintWriter progress) throws IOException {
    if (isLoaded(experiment, scalePercent)) {
      return;
    }
    Path original = original(experiment, scalePercent);
    delete(original);
    Dataset dataset = experiment.dataset(scalePercent);
    progress.println("Loading " + dataset + ", for " + experiment);
    progress.flush();
    Duration took;
    try (EngineServers cluster =
        new EngineServers("occ-lsd", experiment.partitions(), original, Duration.ZERO)) {
      took =
          cluster.use(
              database ->
                  new TpccLoader(database, dataset).load(SEED, false, Progress.on(progress)));
      cluster.settle();
    }
    Files.writeString(original.resolve(LOADED), Double.toString(took.toMillis() / 1000.0));
  }

  /** An empty directory for an engine's servers. */
  Path blank(String name) throws IOException {
    Path directory = copies().resolve(name);
    delete(directory);
    return Files.createDirectories(directory);
  }

  /** Table files never change, so a link is as good as a copy, and takes no time or space. */
  Path copy(PaperExperiment experiment, int scalePercent, String name) throws IOException {
    Path original = original(experiment, scalePercent);
    Path copy = blank(name);
    for (Path from : walk(original)) {
      Path to = copy.resolve(original.relativize(from));
      if (Files.isDirectory(from)) {
        Files.createDirectories(to);
      } else if (!from.toString().endsWith(".sst") || !link(from, to)) {
        Files.copy(from, to);
      }
    }
    return copy;
  }

  void deleteCopies() throws IOException {
    delete(copies());
  }

  private Path copies() {
    return folder.resolve("in-use");
  }

  private Path original(PaperExperiment experiment, int scalePercent) {
    return folder.resolve(experiment + "-" + scalePercent);
  }

  private static boolean link(Path from, Path to) {
    try {
      Files.createLink(to, from);
      return true;
    } catch (IOException | UnsupportedOperationException noLinksHere) {
      return false;
    }
  }

  private static void delete(Path directory) throws IOException {
    if (Files.exists(directory)) {
      List<Path> paths = new ArrayList<>(walk(directory));
      Collections.reverse(paths);
      for (Path path : paths) {
        Files.delete(path);
      }
    }
  }

  private static List<Path> walk(Path directory) throws IOException {
    try (Stream<Path> paths = Files.walk(directory)) {
      return paths.toList();
    }
  }
}

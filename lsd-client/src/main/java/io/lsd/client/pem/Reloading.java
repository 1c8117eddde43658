package io.lsd.client.pem;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What was loaded from some files, and is loaded again once they have changed. While they are
 * unusable, as in the middle of a renewal, the last good result stays. Thread-safe.
 */
public final class Reloading<T> {
  private static final Logger LOG = LoggerFactory.getLogger(Reloading.class);

  /** The key tells apart the targets of a link that was moved. */
  private record Stamp(FileTime modified, long bytes, @Nullable Object key) {}

  private final List<Path> files;
  private final Supplier<T> load;
  private List<Optional<Stamp>> loadedFrom;
  private T loaded;
  private String complaint = "";

  /** Loads at once. Unusable files make {@code load} throw {@link IllegalArgumentException}. */
  public Reloading(List<Path> files, Supplier<T> load) {
    this.files = files;
    this.load = load;
    loadedFrom = stamps(files);
    loaded = load.get();
  }

  /** Looks at the files' attributes, and reads them only if those have changed. */
  public synchronized T get() {
    // Taken first, so that a change during the reading is seen next time.
    List<Optional<Stamp>> stamps = stamps(files);
    if (!stamps.equals(loadedFrom)) {
      try {
        loaded = load.get();
        loadedFrom = stamps;
        complaint = "";
      } catch (IllegalArgumentException unusable) {
        String reason = String.valueOf(unusable.getMessage());
        if (!reason.equals(complaint)) {
          complaint = reason;
          LOG.warn("The earlier certificates stay in use, because {}", reason);
        }
      }
    }
    return loaded;
  }

  private static List<Optional<Stamp>> stamps(List<Path> files) {
    return files.stream().map(Reloading::stamp).toList();
  }

  /** A pipe has none, so it is read only once. */
  private static Optional<Stamp> stamp(Path path) {
    try {
      BasicFileAttributes file = Files.readAttributes(path, BasicFileAttributes.class);
      return file.isRegularFile()
          ? Optional.of(new Stamp(file.lastModifiedTime(), file.size(), file.fileKey()))
          : Optional.empty();
    } catch (IOException missing) {
      return Optional.empty();
    }
  }
}

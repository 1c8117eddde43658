package io.lsd.bench;

import java.nio.file.Path;
import java.util.List;

/** Where the servers of {@link ServerProcesses} run. By default that is beside this process. */
public interface Placement {
  /** The words that precede the server's command. They must end by becoming that process. */
  default List<String> launcher(int server) {
    return List.of();
  }

  /** How this process reaches what the server knows by that path. */
  default Path reach(int server, Path path) {
    return path;
  }
}

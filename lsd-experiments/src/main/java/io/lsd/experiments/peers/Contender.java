package io.lsd.experiments.peers;

import io.lsd.bench.Microbenchmark;
import java.util.List;
import java.util.Optional;

/** A store that runs on temporary servers until it is closed. */
interface Contender extends AutoCloseable {
  /** The store's name and version. */
  String describe();

  List<Form> forms();

  /** Its servers. */
  List<ProcessHandle> processes();

  /** What to know beside its figures, such as what it does not guarantee. */
  default Optional<String> caveat() {
    return Optional.empty();
  }

  /** How many times the usual warm-up it needs to reach its speed, in its first form. */
  default int warmupFactor() {
    return 1;
  }

  /** A sale of one hot item in one of those forms, on data of its own. */
  Microbenchmark checkout(Form form);

  @Override
  void close();
}

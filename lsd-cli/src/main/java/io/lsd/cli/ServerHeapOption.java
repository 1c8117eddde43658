package io.lsd.cli;

import picocli.CommandLine.Option;

/** The heap of an experiment's servers, for which each experiment has a default of its own. */
final class ServerHeapOption {
  @Option(
      names = "--server-heap",
      paramLabel = "SIZE",
      converter = Ranges.Heap.class,
      description = "Heap of each server. Default: ${DEFAULT-VALUE}.")
  String size;

  ServerHeapOption(String size) {
    this.size = size;
  }
}

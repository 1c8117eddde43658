package io.lsd.experiments.scenarios;

import io.lsd.bench.ServerProcesses;
import io.lsd.bench.ServerSpec;
import io.lsd.micro.Traffic;
import java.io.PrintWriter;
import java.nio.file.Path;

/** Something that is done to servers under load. It prints what it finds. */
public interface Scenario {
  /** The servers that it needs, given those that the user has asked for. */
  default ServerSpec prepare(ServerSpec servers, Path folder) {
    return servers;
  }

  void run(ServerProcesses servers, Traffic traffic, PrintWriter out, PrintWriter log);
}

package io.lsd.verify.members;

import io.lsd.bench.Child;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** What was done to a cluster and when, and every process that it has had. */
final class Logbook {
  private final List<String> faults = new ArrayList<>();
  private final Map<Integer, List<Child>> processes = new TreeMap<>();

  void note(String fault) {
    faults.add(Instant.now() + " " + fault);
  }

  void started(int member, Child process) {
    processes.computeIfAbsent(member, unused -> new ArrayList<>()).add(process);
  }

  Path save() {
    try {
      Path folder = Files.createTempDirectory("lsd-verify-logs-");
      Files.write(folder.resolve("faults.log"), faults);
      for (Map.Entry<Integer, List<Child>> member : processes.entrySet()) {
        Files.write(
            folder.resolve("member-" + member.getKey() + ".log"),
            member.getValue().stream()
                .map(process -> "--- process " + process.pid() + "\n" + process.output())
                .toList());
      }
      return folder;
    } catch (IOException failure) {
      throw new UncheckedIOException(
          "cannot save the members' logs: " + failure.getMessage(), failure);
    }
  }
}

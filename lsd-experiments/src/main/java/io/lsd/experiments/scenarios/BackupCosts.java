package io.lsd.experiments.scenarios;

import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.bench.Child;
import io.lsd.bench.Scratch;
import io.lsd.bench.ServerProcesses;
import io.lsd.bench.ServerSpec;
import io.lsd.bench.TextTable;
import io.lsd.client.Lsd;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.regex.Pattern;

/** Times {@code lsd backup} and {@code lsd restore} in a small heap, at a size and at its tenth. */
public final class BackupCosts {
  private static final int CHANGES_PER_COMMIT = 100;
  private static final int VALUE_BYTES = 100;
  private static final Pattern AFTER_COLLECTION = Pattern.compile("->(\\d+)M\\(");

  /** The heap is the most that a collection has left; 0 if there was none. */
  private record Cost(double seconds, int heapMib) {}

  private final ServerSpec spec = ServerSpec.of("occ-lsd", 1);
  private final String heap;
  private final PrintWriter log;

  public BackupCosts(String heap, PrintWriter log) {
    this.heap = heap;
    this.log = log;
  }

  /** Returns a table. It throws if a command fails, or a restore differs from its source. */
  public String run(int keys) throws IOException {
    Map<String, Cost> small = measure(keys / 10);
    Map<String, Cost> large = measure(keys);
    TextTable table =
        new TextTable(
            1,
            "Step",
            TextTable.count(keys / 10) + " keys, s",
            TextTable.count(keys) + " keys, s",
            "Ratio",
            "Heap at a tenth, MiB",
            "Heap, MiB");
    small.forEach(
        (step, tenth) -> {
          Cost whole = large.getOrDefault(step, tenth);
          table.row(
              step,
              TextTable.number(tenth.seconds, 1),
              TextTable.number(whole.seconds, 1),
              TextTable.ratio(whole.seconds, tenth.seconds),
              TextTable.count(tenth.heapMib),
              TextTable.count(whole.heapMib));
        });
    return table.toString();
  }

  private Map<String, Cost> measure(int keys) throws IOException {
    Map<String, Cost> costs = new LinkedHashMap<>();
    try (Scratch scratch = new Scratch()) {
      String backup = scratch.folder().resolve("backup").toString();
      Path expected = scratch.folder().resolve("expected.jsonl");
      String actual = scratch.folder().resolve("actual.jsonl").toString();
      String moment;
      try (ServerProcesses source = ServerProcesses.start(spec)) {
        String connect = "--connect=" + source.addresses();
        new FillerKeys(source).growTo(keys, log);
        lsd(scratch, "history", "keep", "1d", "--max-size=1TiB", connect);
        costs.put("Back up the base", lsd(scratch, "backup", backup, connect));
        change(source, keys);
        // A base that the next backup takes is later, so a restore to now replays every change.
        moment = "--to=" + Instant.now();
        costs.put(
            "Back up the changes, and a base if due", lsd(scratch, "backup", backup, connect));
        lsd(scratch, "export", expected.toString(), connect);
      }
      costs.put("Restore to a file", lsd(scratch, "restore", backup, moment, "--file=" + actual));
      compareAndDelete(expected, Path.of(actual));
      try (ServerProcesses target = ServerProcesses.start(spec)) {
        String connect = "--connect=" + target.addresses();
        costs.put("Restore into a server", lsd(scratch, "restore", backup, moment, connect));
        lsd(scratch, "export", actual, connect);
      }
      compareAndDelete(expected, Path.of(actual));
    }
    return costs;
  }

  /** As many changes as there are keys, to random ones. One in ten is a delete. */
  private void change(ServerProcesses servers, int keys) {
    log.println("making " + TextTable.count(keys) + " changes");
    SplittableRandom random = new SplittableRandom(keys);
    try (Database database = Lsd.connect(servers.addresses())) {
      for (int left = keys; left > 0; left -= CHANGES_PER_COMMIT) {
        Map<Key, byte[]> changes = new HashMap<>();
        while (changes.size() < Math.min(left, CHANGES_PER_COMMIT)) {
          byte[] value = new byte[random.nextInt(10) == 0 ? 0 : VALUE_BYTES];
          random.nextBytes(value);
          changes.put(FillerKeys.key(random.nextInt(keys)), value);
        }
        database.execute(
            tx ->
                changes.forEach(
                    (key, value) -> {
                      if (value.length == 0) {
                        tx.delete(key);
                      } else {
                        tx.write(key, value);
                      }
                    }));
      }
    }
  }

  private static void compareAndDelete(Path expected, Path actual) throws IOException {
    if (Files.mismatch(expected, actual) >= 0) {
      throw new IllegalStateException("the restored data differs from an export of its source");
    }
    Files.delete(actual);
  }

  private Cost lsd(Scratch scratch, String... arguments) throws IOException {
    Path collections = scratch.folder().resolve("gc.log");
    ProcessBuilder java =
        new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-Xmx" + heap,
            "-Xlog:gc:file=" + collections,
            "-cp",
            System.getProperty("java.class.path"),
            "io.lsd.cli.Main");
    java.command().addAll(List.of(arguments));
    java.environment().remove("LSD_TOKEN");
    long startNanos = System.nanoTime();
    Child command = scratch.start("lsd " + arguments[0], java, "KILL");
    command.handle().onExit().join();
    double seconds = (System.nanoTime() - startNanos) / 1e9;
    if (command.awaitExit() != 0) {
      throw command.failure("failed");
    }
    log.println(command.output().strip());
    int heapMib =
        AFTER_COLLECTION
            .matcher(Files.readString(collections))
            .results()
            .mapToInt(size -> Integer.parseInt(size.group(1)))
            .max()
            .orElse(0);
    Files.delete(collections);
    return new Cost(seconds, heapMib);
  }
}

package io.lsd.experiments.scenarios;

import io.lsd.bench.Child;
import io.lsd.bench.TextTable;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * The memory and the disk that a member takes.
 *
 * @param heapBytes after a full collection; zero where the JDK has no {@code jcmd} to ask for one
 * @param residentBytes zero where there is no {@code /proc}
 * @param directoryBytes with the Raft logs
 */
record ResourceUse(long heapBytes, long residentBytes, long raftLogBytes, long directoryBytes) {
  private static final Pattern COLLECTED = Pattern.compile("Pause Full.*->(\\d+)M\\(");
  private static final Pattern RESIDENT = Pattern.compile("VmRSS:\\s*(\\d+) kB");

  /** How Ratis names the segments of its log. */
  private static final String SEGMENT_PREFIX = "log_";

  /** Makes a member log its collections in that folder. */
  static String jvmFlag(Path collectorLogs) {
    return "-Xlog:gc:file=\"" + collectorLogs.resolve("gc-%p.log") + "\":none:filecount=0";
  }

  static ResourceUse of(Child member, Path directory, Path collectorLogs) {
    if (!member.isAlive()) {
      throw member.failure("has stopped");
    }
    collect(member);
    return new ResourceUse(
        last(COLLECTED, collectorLogs.resolve("gc-" + member.pid() + ".log")) << 20,
        last(RESIDENT, Path.of("/proc", Long.toString(member.pid()), "status")) << 10,
        bytes(directory.toFile(), name -> name.startsWith(SEGMENT_PREFIX)),
        bytes(directory.toFile(), name -> true));
  }

  /** After a young collection, the heap would still count the garbage among its old objects. */
  private static void collect(Child member) {
    Path jcmd = Path.of(System.getProperty("java.home"), "bin", "jcmd");
    if (!Files.isExecutable(jcmd)) {
      return;
    }
    try {
      new ProcessBuilder(jcmd.toString(), Long.toString(member.pid()), "GC.run")
          .redirectErrorStream(true)
          .redirectOutput(ProcessBuilder.Redirect.DISCARD)
          .start()
          .onExit()
          .join();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  ResourceUse max(ResourceUse other) {
    return new ResourceUse(
        Math.max(heapBytes, other.heapBytes),
        Math.max(residentBytes, other.residentBytes),
        Math.max(raftLogBytes, other.raftLogBytes),
        Math.max(directoryBytes, other.directoryBytes));
  }

  /** A dash stands for what could not be measured. */
  List<String> mebibytes() {
    return LongStream.of(heapBytes, residentBytes, raftLogBytes, directoryBytes)
        .mapToObj(bytes -> bytes == 0 ? "-" : TextTable.number(bytes / 1048576.0, 1))
        .toList();
  }

  private static long last(Pattern number, Path file) {
    try {
      return number
          .matcher(Files.readString(file))
          .results()
          .mapToLong(match -> Long.parseLong(match.group(1)))
          .reduce(0, (earlier, later) -> later);
    } catch (IOException unknown) {
      return 0;
    }
  }

  /** Unlike {@link Files#walk}, this does not mind a file that is deleted meanwhile. */
  static long bytes(File file, Predicate<String> counts) {
    File[] children = file.listFiles();
    if (children == null) {
      return counts.test(file.getName()) ? file.length() : 0;
    }
    return Stream.of(children).mapToLong(child -> bytes(child, counts)).sum();
  }
}

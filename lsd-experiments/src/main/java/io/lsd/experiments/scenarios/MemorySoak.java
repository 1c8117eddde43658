package io.lsd.experiments.scenarios;

import io.lsd.api.Database;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.Transaction;
import io.lsd.api.Value;
import io.lsd.bench.Scratch;
import io.lsd.bench.ServerProcesses;
import io.lsd.bench.ServerSpec;
import io.lsd.bench.TextTable;
import io.lsd.client.Lsd;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;

/**
 * Follows the servers' memory under a fixed load whose data does not grow. Each transaction appends
 * to a log, reads an earlier entry, and stores a hold that expires. Range deletes trim the logs.
 * The heap is resident from the start, so what changes is the memory beside it.
 *
 * @param rate transactions per second
 */
public record MemorySoak(ServerSpec spec, String heap, Duration length, int rate) {
  private static final int SAMPLES = 30;
  private static final int TICKS_PER_SECOND = 10;
  private static final int ENTRY_BYTES = 1000;
  private static final int KEPT_ENTRIES = 10_000;
  private static final Duration HOLD = Duration.ofSeconds(5);
  private static final Duration LONGEST_DRAIN = Duration.ofMinutes(1);

  /** Returns whether each hold expired once, and the logs have what they should. */
  public boolean run(PrintWriter out, PrintWriter log) {
    try (Scratch scratch = new Scratch();
        ServerProcesses servers =
            ServerProcesses.start(
                spec.withHeap(heap)
                    .withJvmFlags(
                        "-Xms" + heap,
                        "-XX:+AlwaysPreTouch",
                        ResourceUse.jvmFlag(scratch.folder())));
        Database database = Lsd.connect(servers.addresses())) {
      int perTick = Math.max(1, rate / TICKS_PER_SECOND / spec.partitions());
      long ticksPerSample = Math.max(1, length.toSeconds() * TICKS_PER_SECOND / SAMPLES);
      TextTable table =
          new TextTable(
              1,
              "after",
              "commits",
              "cores",
              "live heap MiB",
              "resident MiB",
              "Raft logs MiB",
              "directory MiB");
      long startNanos = System.nanoTime();
      long ticks = 0;
      for (int sample = 0; sample < SAMPLES; sample++) {
        long sampleNanos = System.nanoTime();
        Duration cpu = servers.cpuTime();
        for (long end = ticks + ticksPerSample; ticks < end; ticks++) {
          LockSupport.parkNanos(
              startNanos + ticks * 1_000_000_000 / TICKS_PER_SECOND - System.nanoTime());
          tick(database, ticks * perTick, perTick);
        }
        long nowNanos = System.nanoTime();
        List<String> cells = new ArrayList<>();
        cells.add(ScenarioRunner.seconds(Duration.ofNanos(nowNanos - startNanos)));
        cells.add(TextTable.count(ticks * perTick * spec.partitions()));
        cells.add(
            TextTable.number(
                (double) servers.cpuTime().minus(cpu).toNanos() / (nowNanos - sampleNanos), 2));
        cells.addAll(largest(servers, scratch.folder()).mebibytes());
        table.row(cells.toArray(String[]::new));
        log.println(String.join("  ", cells));
      }
      out.printf(
          "Memory and disk of the server that takes most, with a heap of %s; cores of all together.%n%s%n",
          heap, table);
      return verify(database, ticks * perTick, out);
    }
  }

  private void tick(Database database, long first, int count) {
    List<CompletableFuture<?>> calls = new ArrayList<>();
    for (int partition = 0; partition < spec.partitions(); partition++) {
      Group group = Group.pinned(partition);
      for (long number = first; number < first + count; number++) {
        long entry = number;
        calls.add(database.runAsync(tx -> append(tx, group, entry)));
      }
    }
    calls.forEach(CompletableFuture::join);
  }

  private static boolean append(Transaction tx, Group group, long number) {
    SplittableRandom random = new SplittableRandom(number);
    byte[] entry = new byte[ENTRY_BYTES];
    random.nextBytes(entry);
    tx.write(group.key("log", number), entry);
    tx.write(
        group.key("seen"),
        tx.read(group.key("log", number - random.nextInt(KEPT_ENTRIES))).exists());
    Key hold = group.key("hold", Long.reverse(number));
    Key expired = group.key("expired");
    tx.write(hold, 1);
    tx.expire(
        hold,
        HOLD,
        (then, held) -> then.write(expired, then.read(expired).orElse(0).asLong().add(1)));
    if (number >= KEPT_ENTRIES) {
      tx.deleteRange(
          KeyRange.between(group.key("log", 0), group.key("log", number + 1 - KEPT_ENTRIES)));
    }
    return true;
  }

  private static ResourceUse largest(ServerProcesses servers, Path collectorLogs) {
    return servers.members().stream()
        .map(
            member ->
                ResourceUse.of(servers.process(member), servers.directory(member), collectorLogs))
        .reduce(ResourceUse::max)
        .orElseThrow();
  }

  private boolean verify(Database database, long appended, PrintWriter out) {
    boolean right =
        IntStream.range(0, spec.partitions())
            .mapToObj(Group::pinned)
            .allMatch(group -> agrees(database, group, appended));
    out.println(
        right
            ? "Verified: each hold expired once, and the logs are trimmed."
            : "FAILED: the stored data disagrees with the commits.");
    return right;
  }

  private static boolean agrees(Database database, Group group, long appended) {
    long endNanos = System.nanoTime() + LONGEST_DRAIN.toNanos();
    while (count(database, group, "hold") > 0 && System.nanoTime() - endNanos < 0) {
      LockSupport.parkNanos(HOLD.toNanos() / TICKS_PER_SECOND);
    }
    return database.get(group.key("expired")).map(Value::asLong).orElse(0L) == appended
        && count(database, group, "log") == Math.min(appended, KEPT_ENTRIES);
  }

  private static long count(Database database, Group group, String name) {
    return database.snapshot(group, view -> view.stream(KeyRange.prefix(group.key(name))).count());
  }
}
